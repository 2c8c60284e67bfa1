using System.Runtime.CompilerServices;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

internal static class WriteAction
{
    public const string Create = "create";
    public const string Update = "update";
    public const string Publish = "publish";
    public const string Delete = "delete";
}

/// <summary>Stores valid entries, each together with its revision.</summary>
internal sealed class EntryRows(Session session, StoredSchema schema, string actor)
{
    private static readonly ConditionalWeakTable<Collection, string> Inserts = [];
    private static readonly string InsertRevision = SystemTables.Revisions.Insert;

    public async ValueTask<Entry?> LockAsync(Collection collection, string id) => !Ids.IsUsable(id) ? null : await session.FirstAsync(
        rows => Entry.Read(rows, collection), $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1{session.Dialect.ForUpdate}", id);

    public async Task InsertAsync(Entry entry, string action)
    {
        var collection = entry.Collection;
        object?[] cells =
        [
            .. collection.Columns.Select(column => CellOf(entry, column)),
            entry.Id, entry.CreatedAt, entry.UpdatedAt, entry.Status, entry.Revision, schema.Version,
        ];
        if (await session.ExecuteAsync(Inserts.GetValue(collection, InsertInto), cells) == 0)
        {
            await RefuseTakenValuesAsync(entry, collection.Columns);
            throw new QuoinException(Failure.Conflict, "write_conflict", $"Another {collection.Name} has the id {entry.Id}, or had one of its unique values.");
        }
        await RecordAsync(entry, action);
    }

    public async Task UpdateAsync(Entry entry, IReadOnlyList<Column> changed, string action)
    {
        await RefuseTakenValuesAsync(entry, changed);
        var arguments = new Arguments();
        var assignments = string.Concat(changed.Select(column => $"{column.Name} = {arguments.Add(CellOf(entry, column))}, "));
        await session.EnqueueAsync($"""
            UPDATE {entry.Collection.Table}
            SET {assignments}updated_at = {arguments.Add(entry.UpdatedAt)}, status = {arguments.Add(entry.Status)}, rev = {arguments.Add(entry.Revision)}
            WHERE id = {arguments.Add(entry.Id)}
            """, arguments.ToArray());
        await RecordAsync(entry, action);
    }

    public async Task DeleteAsync(Entry entry)
    {
        await session.EnqueueAsync($"DELETE FROM {entry.Collection.Table} WHERE id = $1", entry.Id);
        await RecordAsync(entry, WriteAction.Delete);
    }

    private static Cell CellOf(Entry entry, Column column) => Cell.From(entry.Values[column.Field.Name], column.Type);

    /// <summary>A conflict must not abort the transaction, which is still needed to find out which value is taken.</summary>
    private static string InsertInto(Collection collection) =>
        $"INSERT INTO {collection.Table} ({collection.ColumnList}, born) "
        + $"VALUES ({string.Join(", ", Enumerable.Range(1, collection.AllColumns.Count + 1).Select(i => $"${i}"))}) ON CONFLICT DO NOTHING";

    private ValueTask RecordAsync(Entry entry, string action) => session.EnqueueAsync(InsertRevision,
        entry.Id, entry.Revision, entry.Collection.TableId, schema.Version, action, actor, entry.UpdatedAt, entry.CreatedAt, entry.Status, Cell.Json(entry.Values));

    private async Task RefuseTakenValuesAsync(Entry entry, IEnumerable<Column> columns)
    {
        var errors = new List<ValueError>();
        foreach (var column in columns.Where(column => column.Field.IsUnique && FieldIndexes.CanCollide(column.Field, CellOf(entry, column))))
        {
            var arguments = new Arguments();
            var sameValue = new ColumnKey(column, session.Dialect).Compare("=", CellOf(entry, column), arguments);
            var sql = $"SELECT id FROM {entry.Collection.Table} WHERE {sameValue} AND {FieldIndexes.IsSet(column)} AND id <> {arguments.Add(entry.Id)}";
            if (await session.FirstAsync(rows => rows.Text(0), sql, arguments.ToArray()) is not null)
            {
                var value = Wording.Excerpt(JsonText.Write(entry.Values[column.Field.Name]));
                errors.Add(new ValueError(column.Field.Name, "not_unique", $"Another {entry.Collection.Name} has the value {value}. Choose a different one."));
            }
        }
        if (errors.Count > 0)
            throw new QuoinException(Failure.Conflict, "not_unique", ValueError.Summarize(errors)) { Errors = errors };
    }
}
