using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Search;
using Quoin.Content.Storage;

namespace Quoin.Content.Migrations;

/// <summary>Makes anew what follows from entries and their revisions.</summary>
internal static class DerivedTables
{
    /// <summary>For a store of an older format, which has no previewed rows, no details or uses of assets, and words that were made by other rules.</summary>
    public static async Task RebuildAllAsync(Store store, Session session)
    {
        await CompleteAssetsAsync(session);
        var schema = await store.SchemaAsync(session);
        foreach (var collection in schema.Collections)
            await SearchIndex.RebuildAsync(session, collection);
        await new PreviewRows(new StoreView(store, session, schema)).RebuildAsync(schema.Collections);
    }

    public static async Task CompleteAssetsAsync(Session session)
    {
        await new AssetRows(session).AddDetailsAsync();
        await Links.AddAllMentionsAsync(session);
    }

    /// <param name="after">Under the migration's result.</param>
    public static Task FollowAsync(Migration migration, StoreView after)
    {
        static IEnumerable<string> Signature(Collection collection) =>
            collection.Columns.Select(column =>
                $"{column.Id} {column.IsIndexed} {column.Field.IsNaturallyIndexed} {column.Field.IsStamp} {column.Field.SlugSource}"
            );
        bool IsAsBefore(Collection planned, Collection result) =>
            migration.From.Find(result.TableId) is { } before
            && Signature(before).SequenceEqual(Signature(result))
            && SearchIndex.IsAlike(before, result)
            && migration.ChangesOf(planned) is [];
        var changed = migration.To.Collections.Zip(after.Schema.Collections).Where(pair => !IsAsBefore(pair.First, pair.Second));
        return new PreviewRows(after).RebuildAsync(changed.Select(pair => pair.Second));
    }
}
