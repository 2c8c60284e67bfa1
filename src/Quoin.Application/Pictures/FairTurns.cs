namespace Quoin.Application.Pictures;

/// <summary>A number of turns. No asker has more than that number in line, so one who asks for many keeps nobody waiting behind them all.</summary>
internal sealed class FairTurns(int count) : IDisposable
{
    private readonly SemaphoreSlim turns = new(count);
    private readonly Dictionary<string, (SemaphoreSlim Line, int Wishes)> askers = [];

    public async Task<T> RunAsync<T>(string asker, Func<Task<T>> work, CancellationToken waiting)
    {
        var line = Count(asker, 1);
        try
        {
            return await WithinAsync(line, () => WithinAsync(turns, work, waiting), waiting);
        }
        finally
        {
            Count(asker, -1);
        }
    }

    public void Dispose() => turns.Dispose();

    private static async Task<T> WithinAsync<T>(SemaphoreSlim gate, Func<Task<T>> work, CancellationToken waiting)
    {
        await gate.WaitAsync(waiting);
        try
        {
            return await work();
        }
        finally
        {
            gate.Release();
        }
    }

    private SemaphoreSlim Count(string asker, int change)
    {
        lock (askers)
        {
            var (line, wishes) = askers.Remove(asker, out var known) ? known : (new SemaphoreSlim(count), 0);
            if (wishes + change > 0)
                askers[asker] = (line, wishes + change);
            return line;
        }
    }
}
