using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <summary>Reads entries for one caller. Every statement here carries the condition for what that caller may see.</summary>
internal sealed class EntryReader(StoreView view, Rights rights)
{
    private const string DraftOption = "?draft=true";

    private readonly Session session = view.Session;

    public StoredSchema Schema => view.Schema;

    public HistoryReader History => new(view, rights);

    /// <summary>Writes <c>{items, nextCursor}</c>, and calls <paramref name="flush"/> after each entry.</summary>
    public async Task ListAsync(Collection collection, EntryQuery query, Utf8JsonWriter writer, Func<Task>? flush = null)
    {
        Task FlushAsync() => flush?.Invoke() ?? Task.CompletedTask;

        var (includes, projection) = Shape(collection, query);
        writer.WriteStartObject();
        writer.WriteStartArray("items");
        if (includes.Fields.Count == 0 && !query.IsDraft)
        {
            var nextCursor = await new PageScan(session, rights, collection, query).ReadAsync(projection, rows =>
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
        var nextCursor = await new PageScan(session, rights, collection, query).ReadAsync(
            new Projection(collection, collection.AllColumns),
            rows =>
            {
                entries.Add(Entry.Read(rows, collection));
                return Task.CompletedTask;
            }
        );
        return new Page<Entry>(entries, nextCursor);
    }

    public async Task<long> CountAsync(Collection collection, EntryQuery query)
    {
        var selection = new Selection(collection, query, rights.VisibleRows(session.Dialect), session.Dialect);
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
            $"SELECT {projection.ColumnList}, rev FROM {collection.Table} WHERE id = $1 AND {rights.VisibleRows(session.Dialect, id)}",
            Ids.IsUsable(id) ? id : null
        );
        if (!await rows.NextAsync())
            throw Entry.NotFound(collection.Name, id);
        projection.Write(writer, rows);
        return rows.Integer(projection.Columns.Count);
    }

    public async Task<Entry?> FindAsync(Collection collection, string id, bool isDraft = false)
    {
        if (isDraft)
            rights.RequireUnpublished(DraftOption, id);

        var found = await session.ListAsync(
            rows => Entry.Read(rows, collection),
            $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1 AND {rights.VisibleRows(session.Dialect, id)}",
            Ids.IsUsable(id) ? id : null
        );
        return (await WithDraftsAsync(found, isDraft)).Entries.FirstOrDefault();
    }

    /// <summary>An entry of any collection. Its latest revision says which.</summary>
    public async Task<Entry?> FindAsync(string id) =>
        Schema.Find((await Revisions.History.LatestAsync(session, id)).TableId) is { } collection ? await FindAsync(collection, id) : null;

    /// <summary>Every row for an export, oldest first, with the collection's <see cref="Collection.AllColumns"/>.</summary>
    public ValueTask<Rows> ScanAsync(Collection collection)
    {
        rights.RequireUnpublished("An export");
        return session.QueryAsync(
            $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE {rights.VisibleRows(session.Dialect)} ORDER BY created_at, id"
        );
    }

    /// <summary>What writing these unique values would be refused for.</summary>
    /// <param name="id">The entry that is to get them; null for a new one.</param>
    public Task<List<ValueError>> TakenValuesAsync(Collection collection, string? id, JsonObject values, IEnumerable<Column> columns)
    {
        rights.RequireEdit(id, isDraft: true);
        return UniqueValues.TakenAsync(session, collection, id ?? "", values, columns);
    }

    private (IncludeTree, Projection) Shape(Collection collection, EntryQuery query)
    {
        if (query.IsDraft)
            rights.RequireUnpublished(DraftOption);
        var includes = IncludeTree.Parse(collection.Model, query.Include);
        return (includes, Projection.Parse(collection, query.Select, includes.Fields.Keys));
    }

    private async Task<(List<Entry> Entries, List<string> Unpublished)> WithDraftsAsync(List<Entry> entries, bool isDraft)
    {
        if (!isDraft)
            return (entries, []);

        var drafts = new Drafts(view);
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
        await new Includer(session, Schema, rights).ExpandAsync(shown, collection.Model, includes);
        return shown;
    }
}
