using System.Buffers;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Assets;

/// <summary>Reads every text in the database for the names of assets, without knowing what any table means. So a new table cannot be forgotten.</summary>
internal sealed class AssetScan(Store store, Caller caller, Action<Progress>? progress)
{
    private const int HashLength = 40;
    private const int RowsPerReport = 10_000;

    private static readonly SearchValues<char> Hex = SearchValues.Create("0123456789abcdef");

    /// <summary>The assets whose names stand nowhere, oldest first.</summary>
    public Task<List<Asset>> UnusedAsync()
    {
        caller.Rights.Require(Scopes.Admin);
        return store.Database.RunAsync(SessionMode.Snapshot, async session =>
        {
            var assets = await new AssetRows(session).AllAsync();
            var unseen = assets.Select(HashOf).ToHashSet();
            var entryTables = (await EntryTables.ListAsync(session)).Select(table => table.Definition);
            var read = 0L;
            foreach (var table in entryTables.Concat(store.Tables.Where(MayHoldUses)).TakeWhile(_ => unseen.Count > 0))
                read = await CrossOffAsync(session, table, unseen, read);
            return assets.FindAll(asset => unseen.Contains(HashOf(asset)));
        });
    }

    /// <summary>What a backup leaves out is derived from the rest, or is a cache.</summary>
    private static bool MayHoldUses(TableDefinition table) =>
        table.InBackups != InBackups.LeftOut && table != AssetTables.Assets && table != AssetTables.Details;

    private static string HashOf(Asset asset) => AssetNames.StemOf(asset.Name)[^HashLength..];

    /// <summary>It tries every place in a run of digits, since an escape such as %2f may run into the name.</summary>
    private static void CrossOff(ReadOnlySpan<char> text, HashSet<string> unseen)
    {
        var lookup = unseen.GetAlternateLookup<ReadOnlySpan<char>>();
        while (text.IndexOfAny(Hex) is >= 0 and var start)
        {
            text = text[start..];
            var length = text.IndexOfAnyExcept(Hex) is >= 0 and var end ? end : text.Length;
            for (var i = 0; i + HashLength <= length; i++)
                lookup.Remove(text.Slice(i, HashLength));
            text = text[length..];
        }
    }

    /// <summary>Returns the number of rows read so far.</summary>
    private async Task<long> CrossOffAsync(Session session, TableDefinition table, HashSet<string> unseen, long read)
    {
        var texts = table.Columns.Where(column => column.Type is ColumnType.Text or ColumnType.Json).ToList();
        await using var rows = await session.QueryAsync(
            $"SELECT {string.Join(", ", texts.Select(column => column.Name))} FROM {table.Name}"
        );
        while (await rows.NextAsync())
        {
            for (var i = 0; i < texts.Count; i++)
                CrossOff(rows.TextOrNull(i), unseen);
            if (++read % RowsPerReport == 0)
                progress?.Invoke(new Progress("Looking for uses", read));
        }

        return read;
    }
}
