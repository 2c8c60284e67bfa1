namespace Quoin.Content.Entries;

/// <summary>Checks that wait for the end of a batch, since a later write may put right what an earlier one broke.</summary>
internal sealed class Deferrals
{
    private readonly PriorityQueue<(long Step, Func<Task> Check), (Phase, long)> waiting = new();
    private long added;

    /// <summary>In the order in which they are settled. Each may rely on those before it.</summary>
    public enum Phase
    {
        /// <summary>First, so that a write that refers to what is gone is refused, and not cleared or deleted in silence.</summary>
        References,
        Cascades,
        Restrictions,
        Unsets,
        UniqueValues,
        UnpublishedUniqueValues,
    }

    /// <summary>The write at hand, as the batch counts. When a check fails, it is the write that the check was for.</summary>
    public long Step { get; set; }

    public LaterWrites LaterWrites => field ??= new LaterWrites(this);

    /// <summary>The entries that lost a reference as the checks were settled.</summary>
    public HashSet<string> Cleared { get; } = [];

    public void Add(Phase phase, Func<Task> check) => waiting.Enqueue((Step, check), (phase, added++));

    /// <summary>After a refusal, calling it again goes on with the next check.</summary>
    public async Task SettleAsync()
    {
        while (waiting.TryDequeue(out var next, out _))
        {
            Step = next.Step;
            await next.Check();
        }
    }
}
