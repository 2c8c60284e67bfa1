using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Entries;

/// <summary>Keeps the table of who refers to whom, <see cref="Mentions"/> included. Rows of retired columns stay, and count again after an undo.</summary>
internal static class Links
{
    private const int RowsPerBatch = 500;

    public static IEnumerable<string> TargetsIn(Column column, JsonObject values)
    {
        var value = values[column.Field.Name];
        return column.HoldsReferences
            ? ReferenceTargets.In(value, column.Field).Select(found => found.Id).Where(Ids.IsUsable).Union(Mentions.In(value))
            : Mentions.In(value);
    }

    public static ValueTask AddAsync(Session session, Column column, IEnumerable<(string Id, JsonObject Values)> sources)
    {
        var links = new List<object?[]>();
        foreach (var (id, values) in sources)
        {
            foreach (var target in TargetsIn(column, values))
                links.Add([target, column.Id, id]);
        }

        return links is [] ? ValueTask.CompletedTask : session.InsertAsync(SystemTables.Links, links);
    }

    public static async ValueTask ReplaceAsync(Session session, Column column, Entry before, Entry after)
    {
        if (column.HoldsReferences || Mentions.In(before.Values[column.Field.Name]).Count > 0)
            await session.EnqueueAsync("DELETE FROM quoin_links WHERE source_id = $1 AND column_id = $2", after.Id, column.Id);
        await AddAsync(session, column, [(after.Id, after.Values)]);
    }

    public static ValueTask RemoveAsync(Session session, string source) =>
        session.EnqueueAsync("DELETE FROM quoin_links WHERE source_id = $1", source);

    public static async Task RebuildAsync(Session session, Collection collection, Column column)
    {
        await session.ExecuteAsync("DELETE FROM quoin_links WHERE column_id = $1", column.Id);
        if (!column.HoldsReferences)
        {
            await AddMentionsAsync(session, new PhysicalColumn(column.Id, collection.TableId, column.Type, column.Field.Name));
            return;
        }

        await foreach (var source in TableScan.ReadAsync(session, collection, [column], RowsPerBatch))
            await AddAsync(session, column, [source]);
    }

    /// <summary>For a store of an older format, which has links for references alone.</summary>
    public static async Task AddAllMentionsAsync(Session session)
    {
        foreach (var column in (await EntryTables.ListAsync(session)).SelectMany(table => table.Columns))
        {
            if (column.Type is ColumnType.Text or ColumnType.Json)
                await AddMentionsAsync(session, column);
        }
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

    /// <summary>Few values mention anything, so the database picks those that may.</summary>
    private static async Task AddMentionsAsync(Session session, PhysicalColumn column)
    {
        var text = session.Dialect.Comparable(column.Name, column.Type);
        var mayMention = $"{session.Dialect.Position(text, "$2")} > 0 OR {session.Dialect.Position(text, "$3")} > 0";
        var sql =
            $"SELECT id, {column.Name} FROM {Collection.TableOf(column.TableId)} WHERE id > $1 AND ({mayMention}) ORDER BY id LIMIT {RowsPerBatch}";
        var after = "";
        while (after is not null)
        {
            var (batch, isCut) = await session.ListSomeAsync(
                rows => (Id: rows.Text(0), Cell: rows.Cell(1, column.Type)),
                row => row.Cell.Size,
                sql,
                after,
                AssetNames.UrlPrefix,
                Mentions.EntryScheme
            );
            foreach (var (id, cell) in batch)
            {
                foreach (var target in Mentions.In(cell.ToJson()))
                    await session.EnqueueAsync(SystemTables.Links.InsertUnlessTaken, target, column.Id, id);
            }
            after = isCut || batch.Count == RowsPerBatch ? batch[^1].Id : null;
        }
    }
}
