using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Revisions;

/// <summary>What incomplete saves have left for an entry's next complete write to settle.</summary>
/// <param name="Author">Whose next save may take the last one's place in history; empty for nobody's.</param>
/// <param name="StartedAt">The first of the saves that the last one stands for.</param>
internal sealed record Autosave(long Revision, DateTime UpdatedAt, string Author, DateTime StartedAt)
{
    /// <summary>The values that only preview shows, on top of the unpublished changes; null while there is no problem.</summary>
    public Dictionary<long, long>? Incomplete { get; init; }

    /// <summary>For each changed field that a pipe reads or writes, the revision with its value from before; 0 for none.</summary>
    public Dictionary<long, long> Unpiped { get; init; } = [];

    public static ValueTask<Autosave?> FindAsync(Session session, string id) =>
        session.FirstAsync(
            rows => new Autosave(rows.Integer(0), rows.Timestamp(1), rows.Text(2), rows.Timestamp(3))
            {
                Incomplete = rows.TextOrNull(4) is { } fields ? FieldRevisions.Read(fields) : null,
                Unpiped = FieldRevisions.Read(rows.Text(5)),
            },
            "SELECT rev, updated_at, author, started_at, incomplete, unpiped FROM quoin_autosaves WHERE entry_id = $1",
            id
        );

    public static ValueTask RemoveAsync(Session session, string id) =>
        session.EnqueueAsync("DELETE FROM quoin_autosaves WHERE entry_id = $1", id);

    public async ValueTask SaveAsync(Session session, string id)
    {
        await RemoveAsync(session, id);
        await session.EnqueueAsync(
            SystemTables.Autosaves.Insert,
            id,
            Revision,
            UpdatedAt,
            Author,
            StartedAt,
            FieldRevisions.ToCell(Incomplete),
            FieldRevisions.ToCell(Unpiped)
        );
    }

    /// <summary>No sync fills a placeholder's row, so the fields that syncs have added come from the last revision.</summary>
    public Draft? LayerOn(Entry row)
    {
        if (Incomplete is null)
            return null;

        var fields = new Dictionary<long, long>(Incomplete);
        foreach (var column in row.IsPlaceholder ? row.Collection.Columns : [])
            fields.TryAdd(column.FieldId, Revision);
        return new Draft(Revision, UpdatedAt, fields);
    }
}
