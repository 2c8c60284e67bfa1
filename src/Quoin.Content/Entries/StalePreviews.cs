using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>The entries that a transaction has written, whose previewed rows are made anew at its end, once each.</summary>
internal sealed class StalePreviews(StoreView view)
{
    private const int MostUnsifted = 1000;

    private readonly HashSet<(Collection Collection, string Id)> written = [];
    private readonly HashSet<(Collection Collection, string Id)> stale = [];

    public async ValueTask AddAsync(Collection collection, string id)
    {
        if (written.Count >= MostUnsifted)
            await SiftAsync();
        written.Add((collection, id));
    }

    public async Task RefreshAsync()
    {
        if (written.Count == 0)
            return;

        await SiftAsync();
        var previews = new PreviewRows(view);
        foreach (var (collection, id) in stale)
            await previews.RefreshAsync(collection, id);
    }

    /// <summary>Most entries have no previewed row and need none, and an import writes more of them than memory holds.</summary>
    private async Task SiftAsync()
    {
        foreach (var ids in written.GroupBy(entry => entry.Collection, entry => entry.Id))
        {
            var sql = $"""
                SELECT value FROM ({view.Session.Dialect.Items("$1")}) AS given WHERE coalesce(
                    (SELECT rev FROM {ids.Key.Preview.Name} WHERE id = value LIMIT 1),
                    (SELECT rev FROM quoin_drafts WHERE entry_id = value),
                    (SELECT rev FROM quoin_autosaves WHERE entry_id = value),
                    (SELECT rev FROM quoin_pins WHERE entry_id = value AND result_rev = 0 LIMIT 1)
                ) IS NOT NULL
                """;
            stale.UnionWith(await view.Session.ListAsync(rows => (ids.Key, rows.Text(0)), sql, CellList.OfText(ids)));
        }

        written.Clear();
    }
}
