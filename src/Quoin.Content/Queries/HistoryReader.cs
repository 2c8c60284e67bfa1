using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Revisions;
using Quoin.Schema.Models;

namespace Quoin.Content.Queries;

/// <summary>History as one caller may see it.</summary>
internal sealed class HistoryReader(StoreView view, Rights rights)
{
    /// <inheritdoc cref="History.ListAsync"/>
    public Task<Page<Revision>> ListAsync(Collection collection, string id, int limit, string? cursor) =>
        All.ListAsync(collection, id, limit, cursor);

    /// <inheritdoc cref="History.ListDeletedAsync"/>
    public Task<Page<Revision>> ListDeletedAsync(Collection collection, int limit, string? cursor) =>
        All.ListDeletedAsync(collection, limit, cursor);

    /// <summary>A copy of an entry that the caller holds already, as it would read now. Null if it is of another collection.</summary>
    /// <param name="version">The schema that it was read under; null to go by <paramref name="readAt"/>.</param>
    public async Task<JsonObject?> ConvertAsync(Collection collection, JsonObject copy, long? version, DateTime readAt)
    {
        var then = await view.SchemaAtAsync(version ?? await SyncLog.VersionAtAsync(view.Session, readAt));
        if (then.Find(collection.TableId) is not { } former)
            return null;

        var set = former.Model.Fields.Where(field =>
            copy[field.Name] is { } value && (field.IsRequired || !JsonNode.DeepEquals(value, field.UnsetValue()))
        );
        var stored = new JsonObject(set.Select(field => KeyValuePair.Create(field.Name, copy[field.Name]?.DeepClone())));
        var (values, _) = await new RevisionConverter(view).ConvertAsync(stored, collection.TableId, then.Version);

        var converted = collection.Show(values);
        foreach (var name in SystemFields.All.Where(copy.ContainsKey))
            converted[name] = copy[name]?.DeepClone();
        return converted;
    }

    /// <summary>The revision that a copy of an entry shows, as it reads now. Null where that is gone.</summary>
    public async Task<Entry?> FindAsync(string id, long number)
    {
        rights.RequireRevision(id, number);
        var collection = view.Schema.Find((await History.LatestAsync(view.Session, id)).TableId);
        return collection is null ? null : (await new History(view).FindAsync(collection, id, number))?.Entry;
    }

    private History All
    {
        get
        {
            rights.RequireUnpublished("History");
            return new History(view);
        }
    }
}
