using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>Carries a row's retired columns across its deletion, so that an undo finds a restored entry as if it had never been away.</summary>
internal sealed class RetiredColumns(StoreView view)
{
    private List<PhysicalTable>? tables;

    public async Task<RetiredCells> ReadAsync(Entry entry)
    {
        var columns = await OfAsync(entry.Collection);
        RetiredCells Read(Rows rows) =>
            new(
                rows.Integer(0),
                new JsonObject(
                    columns
                        .Select((column, i) => KeyValuePair.Create(column.Name, rows.Cell(i + 1, column.Type).ToJson()))
                        .Where(cell => cell.Value is not null)
                )
            );

        var sql = $"SELECT born{string.Concat(columns.Select(column => $", {column.Name}"))} FROM {entry.Collection.Table} WHERE id = $1";
        return await view.Session.FirstAsync(Read, sql, entry.Id) ?? throw new InvalidOperationException("A locked entry has a row.");
    }

    /// <summary>Fills the columns that were retired before the delete, and those that syncs have retired since.</summary>
    /// <param name="deletedAt">The revision of the delete.</param>
    public async Task RefillAsync(Entry restored, long deletedAt)
    {
        var (version, data) = await History.StoredAsync(view.Session, restored.Id, deletedAt);
        JsonObject Deleted() => JsonText.Read(data ?? "{}") as JsonObject ?? [];

        var (born, cells) = RetiredCells.TakeFrom(Deleted()) ?? new RetiredCells(version, []);
        var (converter, table) = (new RevisionConverter(view), restored.Collection.TableId);
        for (var missed = version; missed < view.Schema.Version; missed++)
        {
            var (values, _) = await converter.ConvertAsync(Deleted(), table, version, missed);
            foreach (var column in (await view.SchemaAtAsync(missed)).Find(table)?.Columns ?? [])
                cells[column.Name] = values[column.Field.Name]?.DeepClone();
        }

        var arguments = new Arguments();
        var assignments = (await OfAsync(restored.Collection))
            .Select(column => $"{column.Name} = {arguments.Add(Cell.From(cells[column.Name], column.Type))}")
            .Append($"born = {arguments.Add(born)}");
        var sql = $"UPDATE {restored.Collection.Table} SET {string.Join(", ", assignments)} WHERE id = {arguments.Add(restored.Id)}";
        await view.Session.EnqueueAsync(sql, arguments.ToArray());
    }

    private async Task<List<PhysicalColumn>> OfAsync(Collection collection)
    {
        tables ??= await EntryTables.ListAsync(view.Session);
        var live = collection.Columns.Select(column => column.Id).ToHashSet();
        return [.. tables.First(table => table.Id == collection.TableId).Columns.Where(column => !live.Contains(column.Id))];
    }
}
