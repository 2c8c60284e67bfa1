using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;

namespace Quoin.Application.Changes;

/// <summary>One caller's place in the change feed. It catches up from the database, and then keeps up from the node's memory.</summary>
/// <param name="position">Of the last change that they were given.</param>
internal sealed class Follower(ChangeLog changes, Caller caller, long position)
{
    private long? life;

    /// <summary>Nothing up to here is still to be given. It runs ahead of the position over what the caller may not see.</summary>
    private long scanned;

    public async ValueTask<(IReadOnlyList<Change> Items, bool HasMore)> NextAsync(RecentChanges recent)
    {
        if (life == recent.Life && recent.After(scanned) is { } known)
        {
            List<Change> visible = [.. known.Where(change => change.ShowTo(caller.Rights) is not null)];
            (position, scanned) = (visible is [.., var last] ? last.Position : position, Math.Max(scanned, recent.End));
            return (visible, false);
        }

        var page = await changes.ReadAsync(caller, position, Limits.PageSize);
        var hasMore = page.Items.Count == Limits.PageSize;
        position = page.Position;
        (life, scanned) = (hasMore ? null : recent.Life, Math.Max(position, recent.End));
        return (page.Items, hasMore);
    }
}
