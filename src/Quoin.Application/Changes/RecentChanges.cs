using System.Collections.Concurrent;
using Quoin.Application.Access;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;

namespace Quoin.Application.Changes;

/// <summary>The end of the change feed as one look found it. It is never changed, so followers read it without a lock.</summary>
/// <param name="start">It has every change after this position.</param>
/// <param name="life">Counts the times that the feed has begun anew, after which positions need not be comparable.</param>
/// <param name="beat">Counts the moments at which a silent stream shows that it is alive.</param>
internal sealed class RecentChanges(long start, Change[] items, long life, long beat)
{
    private const int MostKept = 2 * Limits.PageSize;

    private readonly TaskCompletionSource outdated = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, Lazy<Task<Caller?>>> callers = [];

    public long Life => life;

    public long Beat => beat;

    public long End => items is [.., var last] ? last.Position : start;

    /// <summary>Ends when a later look has taken its place.</summary>
    public Task Outdated => outdated.Task;

    /// <summary>Null where some are older than it keeps.</summary>
    public IReadOnlyList<Change>? After(long position)
    {
        if (position < start)
            return null;

        var first = items.Length;
        while (first > 0 && items[first - 1].Position > position)
            first--;
        return new ArraySegment<Change>(items, first, items.Length - first);
    }

    public RecentChanges With(List<Change> more, long nextBeat)
    {
        Change[] all = [.. items, .. more];
        var dropped = Math.Max(0, all.Length - MostKept);
        return new RecentChanges(dropped > 0 ? all[dropped - 1].Position : start, all[dropped..], life, nextBeat);
    }

    public void Outdate() => outdated.SetResult();

    /// <summary>Who holds a credential, as of this look. Followers who share one share the question.</summary>
    public Task<Caller?> CallerOfAsync(Credential credential) =>
        callers.GetOrAdd(credential.Key, static (_, credential) => new(credential.CheckAsync), credential).Value;
}
