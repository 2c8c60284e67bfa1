using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Content.Webhooks;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Entries;

internal static class WriteAction
{
    public const string Create = "create";
    public const string Import = "import";
    public const string Update = "update";
    public const string Draft = "draft";
    public const string Discard = "discard";
    public const string Publish = "publish";
    public const string Restore = "restore";
    public const string Delete = "delete";
}

/// <summary>Stores valid entries, each together with its revision, its links, its words and its outgoing events.</summary>
internal sealed class EntryRows(StoreView view, string actor)
{
    private readonly Session session = view.Session;

    public static QuoinException Taken(List<ValueError> errors) =>
        new(Failure.Conflict, "not_unique", ValueError.Summarize(errors)) { Errors = errors };

    /// <summary>An error for each of these columns whose unique value another entry has.</summary>
    public static async Task<List<ValueError>> TakenValuesAsync(
        Session session,
        Collection collection,
        string id,
        JsonObject values,
        IEnumerable<Column> columns
    )
    {
        var errors = new List<ValueError>();
        foreach (var column in columns.Where(column => column.Field.IsUnique))
        {
            var value = values[column.Field.Name];
            if (Cell.From(value, column.Type) is var cell && !FieldIndexes.CanCollide(column.Field, cell))
                continue;

            var arguments = new Arguments();
            var sameValue = new ColumnKey(column, session.Dialect).Compare("=", cell, arguments);
            var sql = $"SELECT id FROM {collection.Table} WHERE {sameValue} AND {FieldIndexes.IsSet(column)} AND id <> {arguments.Add(id)}";
            if (await session.FirstAsync(rows => rows.Text(0), sql, arguments.ToArray()) is not null)
                errors.Add(
                    new ValueError(
                        column.Field.Name,
                        "not_unique",
                        $"Another {collection.Name} has the value {Wording.Excerpt(JsonText.Write(value))}. Choose a different one."
                    )
                );
        }
        return errors;
    }

    public async ValueTask<Entry?> LockAsync(Collection collection, string id) =>
        !Ids.IsUsable(id)
            ? null
            : await session.FirstAsync(
                rows => Entry.Read(rows, collection),
                $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1{session.Dialect.ForUpdate}",
                id
            );

    public async Task InsertAsync(Entry entry, string action)
    {
        if (await InsertUnlessTakenAsync([entry], action) is [false])
            throw Taken(await ExplainCollisionAsync(entry));
    }

    /// <summary>Says for each of some entries of one collection whether its id and unique values were free.</summary>
    public async Task<bool[]> InsertUnlessTakenAsync(List<Entry> entries, string action)
    {
        if (entries is not [{ Collection: var collection }, ..])
            return [];
        var isInserted = await session.InsertUnlessTakenAsync(collection.NewRow, entries.ConvertAll(RowOf));
        List<Entry> inserted = [.. entries.Where((_, i) => isInserted[i])];
        await session.InsertAsync(SystemTables.Revisions, inserted.ConvertAll(entry => RevisionOf(entry, action, values: null)));

        foreach (var column in collection.Columns.Where(column => column.HoldsReferences))
            await Links.AddAsync(session, column, inserted.Select(entry => (entry.Id, entry.Values)));
        foreach (var entry in inserted)
        {
            if (collection.IsSearchable)
                await IndexAsync(entry);
            await AnnounceAsync(entry, entry.Status == EntryStatus.Published ? [Webhook.Created, Webhook.Published] : [Webhook.Created]);
        }
        return isInserted;
    }

    /// <summary>The values that kept an entry from being inserted.</summary>
    public async Task<List<ValueError>> ExplainCollisionAsync(Entry entry) =>
        await TakenValuesAsync(session, entry.Collection, entry.Id, entry.Values, entry.Collection.Columns) is [_, ..] errors
            ? errors
            : throw new QuoinException(
                Failure.Conflict,
                "write_conflict",
                $"Another write took the id {entry.Id}, or held one of its unique values. Try again."
            );

    public async Task UpdateAsync(Entry before, Entry entry, IReadOnlyList<Column> changed, string action)
    {
        await RefuseTakenValuesAsync(entry, changed);
        await RowRevisions.CopyOutAsync(view, before);
        var arguments = new Arguments();
        var assignments = string.Concat(changed.Select(column => $"{column.Name} = {arguments.Add(CellOf(entry, column))}, "));
        await session.EnqueueAsync(
            $"UPDATE {entry.Collection.Table} SET {assignments}updated_at = {arguments.Add(entry.UpdatedAt)}, "
                + $"status = {arguments.Add(entry.Status)}, rev = {arguments.Add(entry.Revision)} WHERE id = {arguments.Add(entry.Id)}",
            arguments.ToArray()
        );

        foreach (var column in changed.Where(column => column.HoldsReferences))
            await Links.ReplaceAsync(session, entry.Id, column, entry.Values);
        if (changed.Any(column => column.SearchedFields.Count > 0))
            await IndexAsync(entry);

        var (was, isNow) = (before.Status == EntryStatus.Published, entry.Status == EntryStatus.Published);
        await RecordAsync(
            entry,
            action,
            action == WriteAction.Discard ? [Webhook.Drafted]
                : action == WriteAction.Publish || (isNow && !was) ? [Webhook.Published, Webhook.Updated]
                : was && !isNow ? [Webhook.Unpublished, Webhook.Updated]
                : [Webhook.Updated]
        );
    }

    /// <summary>Unpublished changes leave the row alone. Their unique values are checked now for the editor's sake, and again on publishing.</summary>
    public async Task RecordUnpublishedAsync(Entry entry, IReadOnlyList<Column> changed)
    {
        await RefuseTakenValuesAsync(entry, changed);
        await RecordAsync(entry, WriteAction.Draft, [Webhook.Drafted]);
    }

    public async Task DeleteAsync(Entry before, Entry entry)
    {
        await RowRevisions.CopyOutAsync(view, before);
        if (entry.Collection.IsSearchable)
            await session.Dialect.Search.RemoveAsync(session, entry.Collection, entry.Id);
        await session.EnqueueAsync($"DELETE FROM {entry.Collection.Table} WHERE id = $1", entry.Id);
        await Links.RemoveAsync(session, entry.Id);
        await Drafts.RemoveAsync(session, entry.Id);
        await RecordAsync(entry, WriteAction.Delete, [Webhook.Deleted]);
    }

    private static Cell CellOf(Entry entry, Column column) => Cell.From(entry.Values[column.Field.Name], column.Type);

    private object?[] RowOf(Entry entry) =>
        [
            .. entry.Collection.Columns.Select(object (column) => CellOf(entry, column)),
            entry.Id,
            entry.CreatedAt,
            entry.UpdatedAt,
            entry.Status,
            entry.Revision,
            view.Schema.Version,
        ];

    private object?[] RevisionOf(Entry entry, string action, JsonObject? values) =>
        [
            entry.Id,
            entry.Revision,
            entry.Collection.TableId,
            view.Schema.Version,
            action,
            actor,
            entry.UpdatedAt,
            entry.CreatedAt,
            entry.Status,
            Cell.Json(values),
        ];

    private ValueTask IndexAsync(Entry entry) =>
        session.Dialect.Search.PutAsync(session, entry.Collection, SearchIndex.DocumentOf(entry.Collection, entry.Id, entry.Values));

    private async ValueTask RecordAsync(Entry entry, string action, string[] events)
    {
        await session.EnqueueAsync(SystemTables.Revisions.Insert, RevisionOf(entry, action, entry.Values));
        await AnnounceAsync(entry, events);
    }

    private async ValueTask AnnounceAsync(Entry entry, string[] events)
    {
        foreach (var webhook in view.Store.Webhooks)
            await Outbox.AddAsync(session, webhook, events, entry);
    }

    private async Task RefuseTakenValuesAsync(Entry entry, IEnumerable<Column> columns)
    {
        if (await TakenValuesAsync(session, entry.Collection, entry.Id, entry.Values, columns) is [_, ..] errors)
            throw Taken(errors);
    }
}
