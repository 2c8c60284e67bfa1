using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Quoin.Application.Access;
using Quoin.Application.Hosting;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;

namespace Quoin.Application.Changes;

/// <summary>A node's followers of the change feed. It asks the database once for all of them, and not at all for none.</summary>
internal sealed class ChangeFeed(ChangeLog changes)
{
    private static readonly TimeSpan PollPause = TimeSpan.FromMilliseconds(100);

    /// <summary>Proxies close a stream that says nothing for long.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(15);
    private static readonly Caller Poller = Caller.Operator("feed");

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TaskCompletionSource followed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile RecentChanges recent = Unknown(life: 0);
    private int followers;

    public ChangeLog Log => changes;

    public Task RunAsync(ILogger log, CancellationToken stopping) =>
        BackgroundLoop.RunAsync("Following changes", Pause.Always(PollPause), () => LookAsync(stopping), log, stopping);

    /// <summary>The changes after a position, in batches, for as long as the credential is good. An empty batch is a heartbeat.</summary>
    public async IAsyncEnumerable<IReadOnlyList<Change>> FollowAsync(
        Caller caller,
        Credential credential,
        long after,
        [EnumeratorCancellation] CancellationToken leaving
    )
    {
        CountFollower(1);
        try
        {
            var (follower, beat) = (new Follower(changes, caller, after), recent.Beat);
            while (true)
            {
                var seen = recent;
                var (items, hasMore) = await follower.NextAsync(seen);
                if (items.Count > 0 || seen.Beat != beat)
                {
                    if ((await seen.CallerOfAsync(credential))?.Rights.Previews != caller.Rights.Previews)
                        yield break;
                    beat = seen.Beat;
                    yield return items;
                }

                if (!hasMore)
                    await seen.Outdated.WaitAsync(leaving);
            }
        }
        finally
        {
            CountFollower(-1);
        }
    }

    /// <summary>No position is recent enough for it, so every follower asks the database.</summary>
    private static RecentChanges Unknown(long life) => new(long.MaxValue, [], life, beat: 0);

    private void CountFollower(int change)
    {
        lock (gate)
        {
            followers += change;
            if (followers == 0)
                followed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            else
                followed.TrySetResult();
        }
    }

    /// <summary>True where more changes are waiting.</summary>
    private async Task<bool> LookAsync(CancellationToken stopping)
    {
        if (Volatile.Read(ref followed).Task is { IsCompleted: false } firstFollower)
        {
            Replace(Unknown(recent.Life + 1));
            await firstFollower.WaitAsync(stopping);
        }

        var (last, beat) = (recent, clock.Elapsed.Ticks / Heartbeat.Ticks);
        var isKnown = last.End != long.MaxValue;
        var page = await changes.ReadAsync(Poller, isKnown ? last.End : null, Limits.PageSize);
        if (!isKnown || page.IsLost)
            Replace(new RecentChanges(page.Position, [], last.Life + 1, beat));
        else if (page.Items.Count > 0 || beat != last.Beat)
            Replace(last.With(page.Items, beat));
        return page.Items.Count == Limits.PageSize;
    }

    private void Replace(RecentChanges next)
    {
        var last = recent;
        recent = next;
        last.Outdate();
    }
}
