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

    public async Task<EntryLayers> LayersOfAsync(Entry row) =>
        new(row, await FindAsync(row.Id), await Autosave.FindAsync(view.Session, row.Id));

    /// <summary>Each entry that has unpublished changes or incomplete saves.</summary>
    public async IAsyncEnumerable<EntryLayers> AllAsync(Collection collection)
    {
        var entries = await WithDraftsAsync(collection, after: "");
        while (entries.Count > 0)
        {
            foreach (var entry in entries)
                yield return await LayersOfAsync(entry);
            entries = await WithDraftsAsync(collection, after: entries[^1].Id);
        }
    }

    /// <summary>The entry as its editors left it, valid or not.</summary>
    public async ValueTask<Entry> WorkingCopyAsync(EntryLayers layers)
    {
        var working = await ApplyAsync(await ApplyAsync(layers.Row, layers.Draft), layers.Incomplete);
        return working.IsPlaceholder ? working with { Status = EntryStatus.Draft } : working;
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
        var fields = FieldsAfter(published, edited, draft?.Fields, changed);

        // An output waits with its source, or a later write to the published entry would leave the two at odds.
        foreach (var output in edited.Collection.Columns.Where(column => column.Field.Pipe is { RunsOnce: false }))
        {
            if (
                edited.Collection.Find(output.Field.Pipe?.Source ?? "") is { } source
                && (changed.Contains(source) || changed.Contains(output))
            )
            {
                fields = FieldsAfter(published, edited, fields, [output]);
                if (fields.ContainsKey(source.FieldId))
                    fields[output.FieldId] = edited.Revision;
            }
        }

        await PutAsync(edited.Id, new Draft(edited.Revision, edited.UpdatedAt, fields));
    }

    public async ValueTask PutAsync(string id, Draft draft)
    {
        await RemoveAsync(view.Session, id);
        await view.Session.EnqueueAsync(
            SystemTables.Drafts.Insert,
            id,
            draft.Revision,
            draft.UpdatedAt,
            FieldRevisions.ToCell(draft.Fields)
        );
    }

    /// <summary>A layer's fields after a write. One that is set back to the value beneath is no longer among them.</summary>
    public static Dictionary<long, long> FieldsAfter(
        Entry beneath,
        Entry edited,
        Dictionary<long, long>? before,
        IEnumerable<Column> changed
    )
    {
        var fields = new Dictionary<long, long>(before ?? []);
        foreach (var column in changed)
        {
            if (JsonNode.DeepEquals(beneath.Values[column.Field.Name], edited.Values[column.Field.Name]))
                fields.Remove(column.FieldId);
            else
                fields[column.FieldId] = edited.Revision;
        }

        return fields;
    }

    public static ValueTask RemoveAsync(Session session, string id) =>
        session.EnqueueAsync("DELETE FROM quoin_drafts WHERE entry_id = $1", id);

    private static Draft Read(Rows rows) => new(rows.Integer(1), rows.Timestamp(2), FieldRevisions.Read(rows.Text(3)));

    private async Task<List<Entry>> WithDraftsAsync(Collection collection, string after)
    {
        var (entries, _) = await view.Session.ListSomeAsync(
            rows => Entry.Read(rows, collection),
            entry => entry.Size,
            $"""
            SELECT {collection.ColumnList} FROM {collection.Table}
            WHERE id IN (SELECT entry_id FROM quoin_drafts WHERE entry_id > $1 UNION SELECT entry_id FROM quoin_autosaves WHERE entry_id > $1)
            ORDER BY id LIMIT {RowsPerBatch}
            """,
            after
        );
        return entries;
    }
}
