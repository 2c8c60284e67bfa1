using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Conversion;

/// <summary>
/// Reads a revision under the schema in force. A sync leaves revisions as they were written, so they are converted on
/// the way out, along the syncs that lie between. A sync and its undo cancel, and the old values show again exactly.
/// </summary>
internal sealed class RevisionConverter(StoreView view)
{
    private readonly Session session = view.Session;
    private readonly StoredSchema schema = view.Schema;
    private readonly Dictionary<long, List<ValueConverter>> routes = [];
    private Dictionary<long, SyncRecord>? history;

    /// <param name="values">The fields that were set, as <paramref name="version"/> named them.</param>
    public async ValueTask<JsonObject> ConvertAsync(JsonObject values, long tableId, long version)
    {
        if (version == schema.Version)
            return values;
        if (!routes.TryGetValue(version, out var route))
            route = routes[version] = await RouteFromAsync(version);

        foreach (var converter in route)
        {
            var converted = new JsonObject();
            foreach (var field in converter.Correspondence.To.Find(tableId)?.Model.Fields ?? [])
            {
                var old = converter.Correspondence.Before(field);
                if (converter.ConvertField(old is null ? null : values[old.Name], old, field) is { } value)
                    converted[field.Name] = value;
            }
            values = converted;
        }
        return values;
    }

    private async Task<List<ValueConverter>> RouteFromAsync(long version)
    {
        history ??= (await SyncLog.ListAsync(session)).ToDictionary(sync => sync.Version);
        var (from, to) = (Lineage(version, history), Lineage(schema.Version, history));
        var fork = from.First(to.Contains);
        List<long> stops = [.. from.TakeWhile(stop => stop != fork), fork, .. to.TakeWhile(stop => stop != fork).Reverse()];

        var route = new List<ValueConverter>();
        foreach (var (start, end) in stops.Zip(stops.Skip(1)))
        {
            var target = await view.Store.SchemaAsync(session, end);
            route.Add(
                new ValueConverter(
                    new Correspondence(await view.Store.SchemaAsync(session, start), target),
                    new Findings(),
                    target.AppliedAt
                )
                {
                    LeavesGaps = end < start,
                }
            );
        }
        return route;
    }

    /// <summary>The syncs that a version's schema came by, latest first, without those that were undone.</summary>
    private static List<long> Lineage(long version, Dictionary<long, SyncRecord> history)
    {
        var lineage = new List<long>();
        while (version > 0)
        {
            if (history[version].Kind == SyncRecord.Undo && history[version - 1].UndoTarget is { } reverted)
                version = reverted - 1;
            else
                lineage.Add(version--);
        }
        return lineage;
    }
}
