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
        (string Id, JsonObject Values) Read(Rows rows) =>
            (
                rows.Text(0),
                new JsonObject(
                    columns.Select((column, i) => KeyValuePair.Create(column.Field.Name, rows.Cell(i + 1, column.Type).ToJson()))
                )
            );

        var batch = await session.ListAsync(Read, sql, "");
        while (batch.Count > 0)
        {
            foreach (var row in batch)
                yield return row;
            batch = await session.ListAsync(Read, sql, batch[^1].Id);
        }
    }
}
