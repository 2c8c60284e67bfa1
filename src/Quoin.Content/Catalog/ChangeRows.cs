using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>Writes to the change feed, in the transaction of what it tells of.</summary>
internal static class ChangeRows
{
    public const string Changed = "changed";
    public const string Removed = "removed";
    public const string Reset = "reset";

    /// <summary>It starts with a reset, so that there is always a position to follow it from.</summary>
    public static async Task CreateAsync(Session session)
    {
        await session.Dialect.CommitOrder.CreateAsync(session, SystemTables.Changes);
        await ResetAsync(session);
    }

    /// <summary>Everything may read differently from here on.</summary>
    public static ValueTask ResetAsync(Session session) =>
        AppendAsync(
            session,
            [
                [null, null, Reset, Reset],
            ]
        );

    /// <param name="rows">Each a model, an id, a type, and the type for readers.</param>
    public static ValueTask AppendAsync(Session session, List<object?[]> rows) =>
        session.Dialect.CommitOrder.AppendAsync(session, SystemTables.Changes, rows);
}
