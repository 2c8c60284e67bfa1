using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>Keeps the table of who refers to whom. Rows of retired columns stay, and count again after an undo.</summary>
internal static class Links
{
    private const int RowsPerBatch = 500;

    public static IEnumerable<string> TargetsIn(Column column, JsonObject values) =>
        ReferenceTargets.In(values[column.Field.Name], column.Field).Select(found => found.Id).Distinct();

    public static ValueTask AddAsync(Session session, Column column, IEnumerable<(string Id, JsonObject Values)> sources) =>
        session.InsertAsync(
            SystemTables.Links,
            [
                .. from source in sources
                from target in TargetsIn(column, source.Values)
                select new object?[] { target, column.Id, source.Id },
            ]
        );

    public static async ValueTask ReplaceAsync(Session session, string source, Column column, JsonObject values)
    {
        await session.EnqueueAsync("DELETE FROM quoin_links WHERE source_id = $1 AND column_id = $2", source, column.Id);
        await AddAsync(session, column, [(source, values)]);
    }

    public static ValueTask RemoveAsync(Session session, string source) =>
        session.EnqueueAsync("DELETE FROM quoin_links WHERE source_id = $1", source);

    public static async Task RebuildAsync(Session session, Collection collection, Column column)
    {
        await session.ExecuteAsync("DELETE FROM quoin_links WHERE column_id = $1", column.Id);
        await foreach (var source in TableScan.ReadAsync(session, collection, [column], RowsPerBatch))
            await AddAsync(session, column, [source]);
    }

    /// <summary>The entries whose column refers to the target, read as they are needed.</summary>
    public static async IAsyncEnumerable<string> SourcesAsync(Session session, string target, Column column)
    {
        var sql =
            $"SELECT source_id FROM quoin_links WHERE target_id = $1 AND column_id = $2 AND source_id > $3 ORDER BY source_id LIMIT {RowsPerBatch}";
        var after = "";
        while (after is not null)
        {
            var batch = await session.ListAsync(rows => rows.Text(0), sql, target, column.Id, after);
            foreach (var source in batch)
                yield return source;
            after = batch.Count == RowsPerBatch ? batch[^1] : null;
        }
    }
}
