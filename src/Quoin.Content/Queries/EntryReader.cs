using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Releases;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Queries;

/// <summary>Reads entries for one caller. Every statement here carries the condition for what that caller may see.</summary>
internal sealed class EntryReader(StoreView view, Rights rights)
{
    private const string DraftOption = "?draft=true";
    private const string IncompleteOption = "?incomplete=true";
    private const string UsesOption = "A list of uses";

    private readonly Session session = view.Session;
    private readonly Rights rights = rights.RequireRead();

    public StoredSchema Schema => view.Schema;

    public HistoryReader History => new(view, rights);

    public ReleaseRows Releases => new(session, rights);

    public AssetRows Assets
    {
        get
        {
            rights.Require(Scopes.ContentWrite);
            return new(session);
        }
    }

    public Uses UsesOfAsset(string name)
    {
        rights.RequireUnpublished(UsesOption);
        return Uses.OfAsset(view, name);
    }

    public async Task<Uses> UsesOfAsync(Collection collection, string id)
    {
        rights.RequireUnpublished(UsesOption);
        var found = await session.NumberAsync($"SELECT count(*) FROM {collection.Table} WHERE id = $1", Ids.IsUsable(id) ? id : null);
        return found > 0 ? Uses.OfEntry(view, id) : throw Entry.NotFound(collection.Name, id);
    }

    /// <summary>Reads the first part of a page.</summary>
    public async Task<PageWriter> BeginListAsync(Collection collection, EntryQuery query, Utf8JsonWriter writer)
    {
        var page = new PageWriter(collection, query, writer);
        await page.ReadFirstPartAsync(view, rights);
        return page;
    }

    public async Task<PageWriter> ContinueListAsync(PageWriter page)
    {
        await page.ReadNextPartAsync(view, rights);
        return page;
    }

    /// <summary>A page of entries as their rows have them. Entries can be large, so only what the caller takes from each is kept.</summary>
    public async Task<Page<T>> PageAsync<T>(Collection collection, EntryQuery query, Func<Entry, T> take)
    {
        var items = new List<T>();
        var columns = (Projection.For(collection, AnswerShape.Parse(collection.Model, query)).EntryColumnList, collection.AllColumns.Count);
        var nextCursor = await new PageScan(session, await ScopeOfAsync(collection, query), query).ReadAsync(columns, rows =>
            items.Add(take(Entry.Read(rows, collection)))
        );
        return new Page<T>(items, nextCursor);
    }

    public async Task<long> CountAsync(Collection collection, EntryQuery query) =>
        await new Selection(await ScopeOfAsync(collection, query with { IsDraft = false }), query).CountAsync(session);

    /// <summary>Writes one entry and returns its revision.</summary>
    public async Task<long> GetAsync(Collection collection, string id, EntryQuery query, Utf8JsonWriter writer)
    {
        if (query is { IsIncomplete: true, Preview: not null })
            throw BadQuery.At("incomplete", "conflicting_parameters", "Give either incomplete or preview.");

        var lens = await Lens.ForAsync(session, rights, query);
        var shape = AnswerShape.Parse(collection.Model, query);
        var projection = Projection.For(collection, shape);
        var appliesDraft = query.IsDraft && !lens.IsPreview;
        if (shape.Inner.Count > 0 || appliesDraft || query.IsIncomplete || query.ResolvesLinks)
        {
            var entry = await (query.IsIncomplete ? WorkingCopyAsync(collection, id) : FindAsync(lens, collection, id, appliesDraft))
                ?? throw Entry.NotFound(collection.Name, id);
            var shown = projection.Of(entry);
            await new Includer(session, Schema, lens, new AnswerBudget(), query).ExpandAsync([shown], collection.Model, shape);
            JsonText.Write(writer, shown);
            return entry.Revision;
        }

        await using var rows = await session.QueryAsync(
            lens.Select(collection, $"{projection.ColumnList}, rev", "id = $1"),
            Ids.IsUsable(id) ? id : null
        );
        if (!await rows.NextAsync())
            throw Entry.NotFound(collection.Name, id);
        projection.Write(writer, rows);
        return rows.Integer(projection.Columns.Count);
    }

    public Task<Entry?> FindAsync(Collection collection, string id, bool isDraft = false) =>
        FindAsync(Lens.Plain(session, rights), collection, id, isDraft);

    private async Task<Entry?> FindAsync(Lens lens, Collection collection, string id, bool isDraft)
    {
        if (isDraft)
            rights.RequireUnpublished(DraftOption);

        var found = await session.FirstAsync(
            rows => Entry.Read(rows, collection),
            lens.Select(collection, collection.ColumnList, "id = $1"),
            Ids.IsUsable(id) ? id : null
        );
        if (found is null || !isDraft)
            return found;

        var drafts = new Drafts(view);
        return await drafts.ApplyAsync(found, await drafts.FindAsync(id));
    }

    /// <summary>The entry as its editors left it, with its problems.</summary>
    private async Task<Entry?> WorkingCopyAsync(Collection collection, string id)
    {
        rights.RequireUnpublished(IncompleteOption);
        var sql = $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1";
        if (await session.FirstAsync(rows => Entry.Read(rows, collection), sql, Ids.IsUsable(id) ? id : null) is not { } row)
            return null;

        var drafts = new Drafts(view);
        var layers = await drafts.LayersOfAsync(row);
        var working = await drafts.WorkingCopyAsync(layers);
        return working with
        {
            Problems = await new EntryProblems(working, layers.IncompleteColumns).AllAsync(
                view,
                await drafts.ApplyAsync(row, layers.Draft)
            ),
        };
    }

    /// <summary>The id of a singleton's entry; null where it has none that the caller may know of.</summary>
    public async Task<string?> SingletonIdAsync(Collection collection, EntryQuery query)
    {
        if (!collection.Model.IsSingleton)
        {
            var message = $"{collection.Name} is no @singleton. Its entries are at /api/content/{collection.Name}.";
            throw new QuoinException(Failure.NotFound, "not_a_singleton", message);
        }

        if (query.IsIncomplete)
            rights.RequireUnpublished(IncompleteOption);
        var sql = query.IsIncomplete
            ? $"SELECT id FROM {collection.Table}"
            : (await Lens.ForAsync(session, rights, query)).Select(collection, "id", WhereCompiler.Always);
        return await session.FirstAsync(rows => rows.Text(0), sql);
    }

    /// <summary>An entry of any collection. Its latest revision says which.</summary>
    public async Task<Entry?> FindAsync(string id, EntryQuery? query = null)
    {
        var lens = await Lens.ForAsync(session, rights, query ?? EntryQuery.All);
        var (table, _) = await Revisions.History.LatestAsync(session, id);
        return Schema.Find(table) is { } collection ? await FindAsync(lens, collection, id, isDraft: false) : null;
    }

    /// <inheritdoc cref="Rights.MayEditAt"/>
    public async Task<bool> MayEditAsync(string id) => rights.MayEditAt(id, (await Revisions.History.LatestAsync(session, id)).Revision);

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
    public Task<List<ValueError>> TakenValuesAsync(Collection collection, string? id, JsonObject values, IEnumerable<UniqueRule> rules)
    {
        rights.RequireEdit(id, isDraft: true);

        return new UniqueValues(session, collection, id ?? "", values).ErrorsAsync(rules);
    }

    private async ValueTask<QueryScope> ScopeOfAsync(Collection collection, EntryQuery query) =>
        QueryScope.Of(view, collection, await Lens.ForAsync(session, rights, query));
}
