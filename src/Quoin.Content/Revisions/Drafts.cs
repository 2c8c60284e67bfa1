using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>An entry's unpublished changes.</summary>
/// <param name="Fields">For each changed field's id, the revision that holds its value.</param>
internal sealed record Draft(long Revision, DateTime UpdatedAt, Dictionary<long, long> Fields)
{
    public IEnumerable<Column> ColumnsOf(Collection collection) => collection.Columns.Where(column => Fields.ContainsKey(column.FieldId));
}

/// <summary>
/// Unpublished changes lie on top of an entry, field by field. They point into its revisions instead of holding values,
/// so they follow migrations and their undo the way that history does.
/// </summary>
internal sealed class Drafts(StoreView view)
{
    private const int RowsPerBatch = 100;

    private readonly History history = new(view);

    public async ValueTask<Draft?> FindAsync(string id) => (await FindAsync([id])).GetValueOrDefault(id);

    public async ValueTask<Dictionary<string, Draft>> FindAsync(IEnumerable<string> ids)
    {
        var sql = $"SELECT entry_id, rev, updated_at, fields FROM quoin_drafts WHERE {view.Session.Dialect.InList("entry_id", "$1")}";
        return (await view.Session.ListAsync(rows => (rows.Text(0), Read(rows)), sql, CellList.OfText(ids))).ToDictionary();
    }

    /// <summary>Each entry that has unpublished changes, with them applied.</summary>
    public async IAsyncEnumerable<(Entry Entry, Draft Draft)> AllAsync(Collection collection)
    {
        var entries = await WithDraftsAsync(collection, after: "");
        while (entries.Count > 0)
        {
            var drafts = await FindAsync(entries.Select(entry => entry.Id));
            foreach (var entry in entries)
                yield return (await ApplyAsync(entry, drafts[entry.Id]), drafts[entry.Id]);
            entries = await WithDraftsAsync(collection, after: entries[^1].Id);
        }
    }

    /// <summary>The entry with its unpublished changes.</summary>
    public async ValueTask<Entry> ApplyAsync(Entry entry, Draft? draft)
    {
        if (draft is null)
            return entry;

        var (values, size) = (entry.Values.DeepClone().AsObject(), entry.Size);
        foreach (var columns in draft.ColumnsOf(entry.Collection).GroupBy(column => draft.Fields[column.FieldId]))
        {
            var revision = await history.RequireAsync(entry.Collection, entry.Id, columns.Key);
            foreach (var name in columns.Select(column => column.Field.Name))
            {
                values.Remove(name);
                if (revision.Entry.Values[name] is not { } value)
                    continue;
                values[name] = value.DeepClone();
                size += JsonText.WriteUtf8(value).Length;
            }
        }

        var edited = entry with { Values = values, Size = size };
        return draft.Revision > entry.Revision ? edited with { Revision = draft.Revision, UpdatedAt = draft.UpdatedAt } : edited;
    }

    /// <param name="edited">The entry with all of its unpublished changes, as its latest revision holds it.</param>
    public async ValueTask SaveAsync(Entry published, Entry edited, Draft? draft, IReadOnlyList<Column> changed)
    {
        var fields = new Dictionary<long, long>(draft?.Fields ?? []);
        void Note(Column column, bool isPending)
        {
            if (isPending || !JsonNode.DeepEquals(published.Values[column.Field.Name], edited.Values[column.Field.Name]))
                fields[column.FieldId] = edited.Revision;
            else
                fields.Remove(column.FieldId);
        }

        foreach (var column in changed)
            Note(column, isPending: false);

        // An output waits with its source, or a later write to the published entry would leave the two at odds.
        foreach (var output in edited.Collection.Columns.Where(column => column.Field.Pipe is { RunsOnce: false }))
        {
            if (
                edited.Collection.Find(output.Field.Pipe?.Source ?? "") is { } source
                && (changed.Contains(source) || changed.Contains(output))
            )
                Note(output, isPending: fields.ContainsKey(source.FieldId));
        }

        await RemoveAsync(view.Session, edited.Id);
        await view.Session.EnqueueAsync(
            SystemTables.Drafts.Insert,
            edited.Id,
            edited.Revision,
            edited.UpdatedAt,
            Cell.Json(new JsonObject(fields.Select(pair => KeyValuePair.Create($"{pair.Key}", (JsonNode?)pair.Value))))
        );
    }

    public static ValueTask RemoveAsync(Session session, string id) =>
        session.EnqueueAsync("DELETE FROM quoin_drafts WHERE entry_id = $1", id);

    private static Draft Read(Rows rows)
    {
        var fields = JsonText.Read(rows.Text(3)) as JsonObject ?? [];
        return new Draft(
            rows.Integer(1),
            rows.Timestamp(2),
            fields.ToDictionary(pair => long.Parse(pair.Key), pair => (long)(pair.Value.AsNumber() ?? 0))
        );
    }

    private async Task<List<Entry>> WithDraftsAsync(Collection collection, string after)
    {
        var (entries, _) = await view.Session.ListSomeAsync(
            rows => Entry.Read(rows, collection),
            entry => entry.Size,
            $"""
            SELECT {collection.ColumnList} FROM {collection.Table}
            WHERE id IN (SELECT entry_id FROM quoin_drafts WHERE entry_id > $1) ORDER BY id LIMIT {RowsPerBatch}
            """,
            after
        );
        return entries;
    }
}
