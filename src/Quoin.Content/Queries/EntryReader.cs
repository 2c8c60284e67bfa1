using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <summary>Reads entries for one caller. Every statement here carries the condition for what that caller may see.</summary>
internal sealed class EntryReader(StoreView view, bool seesDrafts)
{
    private readonly Session session = view.Session;
    private readonly string visible = seesDrafts
        ? WhereCompiler.Always
        : view.Session.Dialect.Likely($"status = '{EntryStatus.Published}'");

    public StoredSchema Schema => view.Schema;

    public History History => seesDrafts ? new History(view) : throw Forbidden("History");

    /// <summary>Writes <c>{items, nextCursor}</c>, and calls <paramref name="flush"/> after each entry.</summary>
    public async Task ListAsync(Collection collection, EntryQuery query, Utf8JsonWriter writer, Func<Task>? flush = null)
    {
        Task FlushAsync() => flush?.Invoke() ?? Task.CompletedTask;

        var (includes, projection) = Shape(collection, query);
        writer.WriteStartObject();
        writer.WriteStartArray("items");
        if (includes.Fields.Count == 0 && !query.IsDraft)
        {
            var nextCursor = await ReadPageAsync(collection, query, projection, rows =>
            {
                projection.Write(writer, rows);
                return FlushAsync();
            });
            writer.WriteEndArray();
            writer.WriteString("nextCursor", nextCursor);
            writer.WriteEndObject();
            return;
        }

        var page = await PageAsync(collection, query);
        var (entries, unpublished) = await WithDraftsAsync(page.Items, query.IsDraft);
        foreach (var entry in await PresentAsync(collection, entries, includes, projection))
        {
            entry.WriteTo(writer);
            await FlushAsync();
        }
        writer.WriteEndArray();
        writer.WriteString("nextCursor", page.NextCursor);
        if (query.IsDraft)
        {
            writer.WritePropertyName("unpublished");
            new JsonArray([.. unpublished.Select(id => (JsonNode)id)]).WriteTo(writer);
        }
        writer.WriteEndObject();
    }

    /// <summary>Whole entries as they are published, whatever the query selects.</summary>
    public async Task<Page<Entry>> PageAsync(Collection collection, EntryQuery query)
    {
        var entries = new List<Entry>();
        return new Page<Entry>(entries, await ReadPageAsync(collection, query, new Projection(collection, collection.AllColumns), rows =>
            {
                entries.Add(Entry.Read(rows, collection));
                return Task.CompletedTask;
            }));
    }

    public async Task<long> CountAsync(Collection collection, EntryQuery query)
    {
        var selection = new Selection(collection, query, visible, session.Dialect);
        return await session.NumberAsync(
            $"SELECT count(*) FROM {selection.From} WHERE {selection.Condition}",
            selection.Arguments.ToArray()
        );
    }

    /// <summary>Writes one entry and returns its revision.</summary>
    public async Task<long> GetAsync(Collection collection, string id, EntryQuery query, Utf8JsonWriter writer)
    {
        var (includes, projection) = Shape(collection, query);
        if (includes.Fields.Count > 0 || query.IsDraft)
        {
            var entry = await FindAsync(collection, id, query.IsDraft) ?? throw Entry.NotFound(collection.Name, id);
            (await PresentAsync(collection, [entry], includes, projection))[0].WriteTo(writer);
            return entry.Revision;
        }

        await using var rows = await session.QueryAsync(
            $"SELECT {projection.ColumnList}, rev FROM {collection.Table} WHERE id = $1 AND {visible}",
            Ids.IsUsable(id) ? id : null
        );
        if (!await rows.NextAsync())
            throw Entry.NotFound(collection.Name, id);
        projection.Write(writer, rows);
        return rows.Integer(projection.Columns.Count);
    }

    public async Task<Entry?> FindAsync(Collection collection, string id, bool isDraft = false)
    {
        var found = await session.ListAsync(
            rows => Entry.Read(rows, collection),
            $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1 AND {visible}",
            Ids.IsUsable(id) ? id : null
        );
        return (await WithDraftsAsync(found, isDraft)).Entries.FirstOrDefault();
    }

    /// <summary>An entry of any collection. Its latest revision says which.</summary>
    public async Task<Entry?> FindAsync(string id) =>
        Schema.Find((await History.LatestAsync(session, id)).TableId) is { } collection ? await FindAsync(collection, id) : null;

    private static QuoinException Forbidden(string what) =>
        new(Failure.Forbidden, "forbidden", $"{what} can show what is not published, so it needs a token with the scope content:write.");

    private (IncludeTree, Projection) Shape(Collection collection, EntryQuery query)
    {
        if (query.IsDraft && !seesDrafts)
            throw Forbidden("?draft=true");
        var includes = IncludeTree.Parse(collection.Model, query.Include);
        return (includes, Projection.Parse(collection, query.Select, includes.Fields.Keys));
    }

    private async Task<(List<Entry> Entries, List<string> Unpublished)> WithDraftsAsync(List<Entry> entries, bool isDraft)
    {
        if (!isDraft)
            return (entries, []);

        var drafts = seesDrafts ? new Drafts(view) : throw Forbidden("?draft=true");
        var found = await drafts.FindAsync(entries.Select(entry => entry.Id));
        var edited = new List<Entry>();
        foreach (var entry in entries)
            edited.Add(await drafts.ApplyAsync(entry, found.GetValueOrDefault(entry.Id)));
        return (
            edited,
            [
                .. entries
                    .Where(entry => found.GetValueOrDefault(entry.Id)?.ColumnsOf(entry.Collection).Any() == true)
                    .Select(entry => entry.Id),
            ]
        );
    }

    private async Task<List<JsonObject>> PresentAsync(
        Collection collection,
        List<Entry> entries,
        IncludeTree includes,
        Projection projection
    )
    {
        var shown = entries.ConvertAll(projection.Of);
        await new Includer(session, Schema, visible).ExpandAsync(shown, collection.Model, includes);
        return shown;
    }

    /// <summary>Returns the next page's cursor. One row more than the page says whether there is one, without counting.</summary>
    private async Task<string?> ReadPageAsync(Collection collection, EntryQuery query, Projection projection, Func<Rows, Task> take)
    {
        var ordering = new Ordering(collection, query.OrderBy, session.Dialect);
        var selection = new Selection(collection, query, visible, session.Dialect);
        var isRanked = selection.IsScored && string.IsNullOrWhiteSpace(query.OrderBy);
        var offset = query.Offset + (isRanked && query.Cursor is not null ? Selection.OffsetOf(query.Cursor) : 0);
        List<Stretch> stretches =
            isRanked ? [new Stretch(_ => WhereCompiler.Always, $"score, {ordering.Sql}")]
            : query.Cursor is null ? [ordering.Start]
            : await ordering.AfterAsync(query.Cursor, visible, session);

        var (count, cursor) = (0, (string?)null);
        var keys = string.Join(", ", ordering.Columns.Select(column => $"{column.Name} AS {column.Name}_key"));
        foreach (var stretch in stretches.Count == 1 || (ordering.IsIndexed && offset == 0) ? stretches : [ordering.Join(stretches)])
        {
            var arguments = selection.Arguments.Copy();
            var page =
                $"FROM {selection.From} WHERE {selection.Condition} AND {stretch.Condition(arguments)} "
                + $"ORDER BY {stretch.Order} LIMIT {query.Limit + 1}{(offset > 0 ? $" OFFSET {arguments.Add(offset)}" : "")}";

            // Where the whole table has to be sorted, sorting only its keys is several times quicker.
            if (!ordering.IsIndexed)
                page = $"FROM {collection.Table} WHERE id IN (SELECT id {page}) ORDER BY {stretch.Order}";
            await using var rows = await session.QueryAsync($"SELECT {projection.ColumnList}, {keys} {page}", arguments.ToArray());
            while (await rows.NextAsync())
            {
                if (++count > query.Limit)
                    return cursor;
                if (count == query.Limit)
                    cursor = isRanked
                        ? Selection.RankedCursor(offset + count)
                        : ordering.CursorOf(ordering.Columns.Select((column, i) => rows.Cell(projection.Columns.Count + i, column.Type)));
                await take(rows);
            }
        }
        return null;
    }
}
