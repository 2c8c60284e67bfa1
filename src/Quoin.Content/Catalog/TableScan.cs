using System.Text.Json.Nodes;
using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

internal static class TableScan
{
    /// <summary>Some columns of every entry. No statement is open between rows, so the caller may write as it goes.</summary>
    public static async IAsyncEnumerable<(string Id, JsonObject Values)> ReadAsync(
        Session session,
        Collection collection,
        IReadOnlyList<Column> columns,
        int batchSize
    )
    {
        var sql =
            $"SELECT id, {string.Join(", ", columns.Select(column => column.Name))} FROM {collection.Table} WHERE id > $1 ORDER BY id LIMIT {batchSize}";
        (string Id, Cell[] Cells) Read(Rows rows) => (rows.Text(0), [.. columns.Select((column, i) => rows.Cell(i + 1, column.Type))]);

        var after = "";
        while (true)
        {
            var (batch, _) = await session.ListSomeAsync(Read, row => row.Cells.Sum(cell => cell.Size), sql, after);
            if (batch.Count == 0)
                yield break;

            foreach (var (id, cells) in batch)
                yield return (
                    id,
                    new JsonObject(columns.Zip(cells, (column, cell) => KeyValuePair.Create(column.Field.Name, cell.ToJson())))
                );
            after = batch[^1].Id;
        }
    }
}
