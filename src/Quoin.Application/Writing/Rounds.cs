using Quoin.Compose.Pipes;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Values;

namespace Quoin.Application.Writing;

/// <summary>Runs a transaction again until the pipes that it needs have run outside it.</summary>
internal sealed class Rounds(EntryStore entries, FunctionSet functions, Caller caller, CancellationToken cancellation)
{
    /// <summary>Each round learns what some function returns, so only an entry that keeps changing under it needs many.</summary>
    private const int MostRounds = 20;

    public ValueBudget NewBudget() => new() { Weigh = caller.Turn is { } turn ? turn.Weigh : null };

    public Task<T> RunAsync<T>(List<PreparedWrite> writes, Func<EntryWriter, Task<T>> apply) =>
        RunAsync(
            writes,
            async prepare =>
            {
                foreach (var write in writes.Where(write => !write.IsReady))
                    await prepare(write);
            },
            apply
        );

    /// <param name="prepareAgain">Has each write that is not ready prepared.</param>
    public async Task<T> RunAsync<T>(
        List<PreparedWrite> writes,
        Func<Func<PreparedWrite, Task>, Task> prepareAgain,
        Func<EntryWriter, Task<T>> apply
    )
    {
        bool IsRehearsal() => !writes.TrueForAll(write => write.IsReady);
        QuoinException Overtaken() =>
            new(Failure.Conflict, "write_conflict", "The entry kept changing while its pipes ran. Nothing was changed; try again.");
        for (var round = 0; round < MostRounds; round++)
        {
            try
            {
                return await entries.WriteAsync(caller, async writer =>
                {
                    var result = await apply(writer);
                    return IsRehearsal() ? throw Overtaken() : result;
                });
            }
            catch (QuoinException refusal) when (refusal.Failure != Failure.Unavailable && IsRehearsal())
            {
                var budget = NewBudget();
                await prepareAgain(write => write.PrepareAsync(functions, budget, caller.Turn, cancellation));
            }
        }

        throw Overtaken();
    }
}
