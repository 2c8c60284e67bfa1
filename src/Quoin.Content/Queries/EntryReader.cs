using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>A read, in the spelling of the API's query string.</summary>
internal sealed record EntryQuery
{
    public static readonly EntryQuery All = new();

    public JsonNode? Where { get; init; }

    public string? Select { get; init; }

    public string? Include { get; init; }

    public string? OrderBy { get; init; }

    public int Limit { get; init; } = Limits.DefaultPageSize;

    public long Offset { get; init; }

    public string? Cursor { get; init; }
}

/// <summary>Reads entries for one caller. Every statement here carries the condition for what that caller may see.</summary>
internal sealed class EntryReader(Session session, StoredSchema schema, bool seesDrafts)
{
    private const int FlushedBytes = 256 * 1024;

    private readonly string visible = seesDrafts ? WhereCompiler.Always : session.Dialect.Likely($"status = '{EntryStatus.Published}'");

    /// <summary>Writes <c>{items, nextCursor}</c>, and calls <paramref name="flush"/> whenever much is waiting in the writer.</summary>
    public async Task ListAsync(Collection collection, EntryQuery query, Utf8JsonWriter writer, Func<Task>? flush = null)
    {
        var includes = IncludeTree.Parse(collection.Model, query.Include);
        var projection = Projection.Parse(collection, query.Select, includes.Fields.Keys);
        var ordering = new Ordering(collection, query.OrderBy, session.Dialect);
        var arguments = new Arguments();
        var condition = Condition(collection, query, arguments);
        if (query.Cursor is not null)
            condition += $" AND {await ordering.AfterAsync(query.Cursor, visible, session, arguments)}";

        // One row more than the page says whether another page follows, without counting.
        var sql = $"SELECT {projection.ColumnList}, {string.Join(", ", ordering.Columns.Select(column => column.Name))} FROM {collection.Table} "
            + $"WHERE {condition} ORDER BY {ordering.Sql} LIMIT {query.Limit + 1}{(query.Offset > 0 ? $" OFFSET {arguments.Add(query.Offset)}" : "")}";

        var buffered = new List<JsonObject>();
        string? lastCursor = null, nextCursor = null;
        writer.WriteStartObject();
        writer.WriteStartArray("items");
        await using (var rows = await session.QueryAsync(sql, arguments.ToArray()))
        {
            for (var count = 1; await rows.NextAsync(); count++)
            {
                if (count > query.Limit)
                {
                    nextCursor = lastCursor;
                    break;
                }

                if (includes.Fields.Count > 0)
                    buffered.Add(ToObject(projection, rows));
                else
                    projection.Write(writer, rows);
                if (count == query.Limit)
                    lastCursor = ordering.CursorOf(ordering.Columns.Select((column, i) => rows.Cell(projection.Columns.Count + i, column.Type)));
                await FlushIfFullAsync(writer, flush);
            }
        }

        await new Includer(session, schema, visible).ExpandAsync(buffered, collection.Model, includes);
        foreach (var entry in buffered)
        {
            entry.WriteTo(writer);
            await FlushIfFullAsync(writer, flush);
        }
        writer.WriteEndArray();
        writer.WriteString("nextCursor", nextCursor);
        writer.WriteEndObject();
    }

    public async Task<long> CountAsync(Collection collection, EntryQuery query)
    {
        var arguments = new Arguments();
        return await session.NumberAsync($"SELECT count(*) FROM {collection.Table} WHERE {Condition(collection, query, arguments)}", arguments.ToArray());
    }

    /// <summary>Writes one entry and returns its revision.</summary>
    public async Task<long> GetAsync(Collection collection, string id, EntryQuery query, Utf8JsonWriter writer)
    {
        var includes = IncludeTree.Parse(collection.Model, query.Include);
        var projection = Projection.Parse(collection, query.Select, includes.Fields.Keys);
        JsonObject entry;
        long revision;
        await using (var rows = await session.QueryAsync(
            $"SELECT {projection.ColumnList}, rev FROM {collection.Table} WHERE id = $1 AND {visible}", Ids.IsUsable(id) ? id : null))
        {
            if (!await rows.NextAsync())
                throw Entry.NotFound(collection.Name, id);
            revision = rows.Integer(projection.Columns.Count);
            if (includes.Fields.Count == 0)
            {
                projection.Write(writer, rows);
                return revision;
            }
            entry = ToObject(projection, rows);
        }

        await new Includer(session, schema, visible).ExpandAsync([entry], collection.Model, includes);
        entry.WriteTo(writer);
        return revision;
    }

    public async Task<Entry?> FindAsync(Collection collection, string id) => !Ids.IsUsable(id) ? null
        : await session.FirstAsync(rows => Entry.Read(rows, collection), $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1 AND {visible}", id);

    /// <summary>An entry of any collection. Its latest revision says which.</summary>
    public async Task<Entry?> FindAsync(string id) => Ids.IsUsable(id)
        && schema.Find(await session.NumberAsync("SELECT table_id FROM quoin_revisions WHERE entry_id = $1 ORDER BY rev DESC LIMIT 1", id)) is { } collection
        ? await FindAsync(collection, id)
        : null;

    private string Condition(Collection collection, EntryQuery query, Arguments arguments) =>
        query.Where is null ? visible : $"{new WhereCompiler(collection, session.Dialect, arguments).Compile(query.Where)} AND {visible}";

    private static Task FlushIfFullAsync(Utf8JsonWriter writer, Func<Task>? flush) =>
        flush is not null && writer.BytesPending > FlushedBytes ? flush() : Task.CompletedTask;

    private static JsonObject ToObject(Projection projection, Rows rows)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, JsonText.WriterOptions))
            projection.Write(writer, rows);
        return JsonNode.Parse(buffer.WrittenSpan, documentOptions: JsonText.DocumentOptions) as JsonObject ?? [];
    }
}
