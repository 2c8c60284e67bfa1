using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Queries;

/// <summary>One item of the change feed. What it is depends on who asks.</summary>
internal sealed class Change(long position, string? model, string? id, string type, string? publicType)
{
    private byte[]? json;
    private byte[]? publicJson;

    public long Position => position;

    /// <summary>Null where it is nothing to this caller. It is written once, however many follow.</summary>
    public byte[]? ShowTo(Rights rights) =>
        rights.Previews ? json ??= Write(type)
        : publicType is not null ? publicJson ??= Write(publicType)
        : null;

    private byte[] Write(string shownType) =>
        JsonText
            .WriteUtf8(
                new JsonObject
                {
                    ["position"] = position,
                    ["type"] = shownType,
                    ["model"] = model,
                    ["id"] = id,
                }
            )
            .ToArray();
}

/// <param name="Position">Where to go on from.</param>
internal sealed record ChangePage(List<Change> Items, long Position)
{
    /// <summary>The position that was asked for is not in the feed, so its one item is a reset.</summary>
    public bool IsLost { get; init; }
}

/// <summary>Reads the change feed. A caller is given only the positions of what they may know of, and can go on only from those.</summary>
internal sealed class ChangeLog(Database database)
{
    private const string IsPublic = "public_type IS NOT NULL";

    /// <summary>It keeps the last old row that everyone sees, since that is where a follower of a quiet site stands.</summary>
    public static async Task SweepAsync(Database database, DateTime now, CancellationToken cancellation)
    {
        const int RowsPerStep = 5000;
        await database.Dialect.CommitOrder.CatchUpAsync(database, SystemTables.Changes);
        var cutoff = CommitOrder.PositionAt(now - Limits.ChangesKept);
        var last = $"SELECT seq FROM quoin_changes WHERE seq < $1 AND {IsPublic} ORDER BY seq DESC LIMIT 1";
        var kept = await database.ReadAsync(session => session.NumberAsync(last, cutoff));
        var oldest = $"SELECT seq FROM quoin_changes WHERE seq < $1 ORDER BY seq LIMIT {RowsPerStep}";
        while (!cancellation.IsCancellationRequested && await database.ReadAsync(session => session.NumberAsync(oldest, kept)) > 0)
            await database.WriteAsync(session => session.ExecuteAsync($"DELETE FROM quoin_changes WHERE seq IN ({oldest})", kept));
    }

    /// <param name="after">Null for no items, and the present position.</param>
    public async Task<ChangePage> ReadAsync(Caller caller, long? after, int limit)
    {
        var visible = caller.Rights.RequireRead().Previews ? WhereCompiler.Always : IsPublic;
        await database.Dialect.CommitOrder.CatchUpAsync(database, SystemTables.Changes);
        return await database.RunAsync(SessionMode.Read, async session =>
        {
            var sql =
                $"SELECT seq, model, entry_id, type, public_type FROM quoin_changes WHERE seq >= $1 AND {visible} ORDER BY seq LIMIT {limit + 1}";
            if (after is not null && await session.ListAsync(Read, sql, after) is [var first, ..] found && first.Position == after)
                return new ChangePage(found[1..], found[^1].Position);

            var present = await session.NumberAsync($"SELECT seq FROM quoin_changes WHERE {visible} ORDER BY seq DESC LIMIT 1");
            return after is null
                ? new ChangePage([], present)
                : new ChangePage([new Change(present, null, null, ChangeRows.Reset, ChangeRows.Reset)], present) { IsLost = true };
        });
    }

    private static Change Read(Rows rows) => new(rows.Integer(0), rows.TextOrNull(1), rows.TextOrNull(2), rows.Text(3), rows.TextOrNull(4));
}
