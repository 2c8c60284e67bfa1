using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>The entries that a transaction has written, whose previewed rows are made anew at its end, once each.</summary>
internal sealed class StalePreviews(StoreView view)
{
    private const int MostUnsifted = 1000;

    private readonly HashSet<(Collection Collection, string Id)> written = [];
    private readonly HashSet<(Collection Collection, string Id)> created = [];
    private readonly HashSet<(Collection Collection, string Id)> stale = [];
    private readonly Dictionary<Collection, int> rowCounts = [];

    public async ValueTask AddNewAsync(Entry entry)
    {
        var table = entry.Collection.Preview;
        if (table.Borrows(entry))
        {
            await new PreviewRows(view).AddNewAsync(entry);
            CountRowOf(entry.Collection);
        }

        if (table.LentSlugs is [])
            return;
        if (created.Count >= MostUnsifted)
            await SiftAsync();
        created.Add((entry.Collection, entry.Id));
    }

    public async ValueTask AddAsync(Collection collection, string id)
    {
        if (written.Count >= MostUnsifted)
            await SiftAsync();
        written.Add((collection, id));
    }

    public async Task RefreshAsync()
    {
        if (written.Count + created.Count + rowCounts.Count == 0)
            return;

        await SiftAsync();
        var previews = new PreviewRows(view);
        foreach (var (collection, id) in stale)
        {
            await previews.RefreshAsync(collection, id);
            CountRowOf(collection);
        }

        foreach (var (collection, count) in rowCounts)
            await previews.TellPlannerAsync(collection, count);
    }

    private void CountRowOf(Collection collection) => rowCounts[collection] = rowCounts.GetValueOrDefault(collection) + 1;

    /// <summary>Most entries have no previewed row and need none, and an import writes more of them than memory holds.</summary>
    private async Task SiftAsync()
    {
        foreach (var ids in written.GroupBy(entry => entry.Collection, entry => entry.Id))
        {
            var sql = $"""
                SELECT value FROM ({view.Session.Dialect.Items("$1")}) AS given WHERE coalesce(
                    (SELECT rev FROM {ids.Key.Preview.Name} WHERE id = value LIMIT 1),
                    (SELECT rev FROM {ids.Key.Table} WHERE id = value AND {ids.Key.Preview.Borrowers}),
                    (SELECT rev FROM quoin_drafts WHERE entry_id = value),
                    (SELECT rev FROM quoin_autosaves WHERE entry_id = value),
                    (SELECT rev FROM quoin_pins WHERE entry_id = value AND result_rev = 0 LIMIT 1)
                ) IS NOT NULL
                """;
            stale.UnionWith(await view.Session.ListAsync(rows => (ids.Key, rows.Text(0)), sql, CellList.OfText(ids)));
        }

        foreach (var ids in written.Concat(created).GroupBy(entry => entry.Collection, entry => entry.Id))
        {
            foreach (var slug in ids.Key.Preview.LentSlugs)
                stale.UnionWith(await LosersOfAsync(ids.Key, slug, CellList.OfText(ids)));
        }

        written.Clear();
        created.Clear();
    }

    /// <summary>Locks the entries that were lent a slug which one of these now has.</summary>
    private ValueTask<List<(Collection, string)>> LosersOfAsync(Collection collection, Column slug, CellList ids)
    {
        var dialect = view.Session.Dialect;
        var key = new ColumnKey(slug, dialect).Indexed;
        var taken = $"SELECT {key} FROM {collection.Table} WHERE {dialect.InList("id", "$1")} AND {slug.Name} IS NOT NULL";
        var sharing = $"SELECT id FROM {collection.Preview.Name} WHERE layer = '{PreviewTable.Everything}' AND {key} IN ({taken})";
        var sql =
            $"SELECT id FROM {collection.Table} WHERE id IN ({sharing}) AND {dialect.Likely($"{slug.Name} IS NULL")}{dialect.ForUpdate}";
        return view.Session.ListAsync(rows => (collection, rows.Text(0)), sql, ids);
    }
}
