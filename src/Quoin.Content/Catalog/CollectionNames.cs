using System.Runtime.CompilerServices;
using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>For settings that name collections, and are not there when one is renamed. A name that is free still means the last to have it.</summary>
internal sealed class CollectionNames(StoredSchema schema, Dictionary<string, long> formerNames)
{
    private static readonly ConditionalWeakTable<StoredSchema, CollectionNames> Known = [];

    public static async ValueTask<CollectionNames> OfAsync(Session session, StoredSchema inForce)
    {
        if (!Known.TryGetValue(inForce, out var names))
            Known.AddOrUpdate(inForce, names = new CollectionNames(inForce, await SyncLog.NamesAsync(session)));
        return names;
    }

    public IEnumerable<string> Present => schema.Collections.Select(collection => collection.Name);

    public Collection? Find(string name) => schema.Find(name) ?? schema.Find(formerNames.GetValueOrDefault(name));

    /// <summary>As they would be after a sync.</summary>
    public CollectionNames Under(StoredSchema next) => new(next, formerNames);

    /// <summary>Whether one of the collections has one of these names, or had it last.</summary>
    public static async ValueTask<bool> NameAnyAsync(StoreView view, IReadOnlyList<string> models, IReadOnlyList<Collection> collections)
    {
        if (models.All(name => view.Schema.Find(name) is not null))
            return collections.Any(collection => models.Contains(collection.Name));

        var names = await OfAsync(view.Session, view.Schema);
        return models.Any(name => collections.Contains(names.Find(name)));
    }
}
