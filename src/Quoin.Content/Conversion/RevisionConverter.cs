using System.Text.Json.Nodes;
using Quoin.Content.Catalog;

namespace Quoin.Content.Conversion;

/// <param name="Values">The fields that are set.</param>
/// <param name="Retired">The fields that lost something on the way, with their names and values as they were written.</param>
internal readonly record struct ConvertedValues(JsonObject Values, JsonObject Retired);

/// <summary>
/// Reads a revision under another schema. A sync leaves revisions as they were written, so they are converted on
/// the way out, along the syncs that lie between. A sync and its undo cancel, and the old values show again exactly.
/// </summary>
internal sealed class RevisionConverter(StoreView view)
{
    private readonly Dictionary<(long From, long To), List<RevisionStep>> routes = [];
    private Dictionary<long, SyncRecord>? history;

    /// <param name="stored">The fields that were set, as <paramref name="version"/> named them. It is not to be used afterwards.</param>
    /// <param name="target">By default the version in force.</param>
    public async ValueTask<ConvertedValues> ConvertAsync(JsonObject stored, long tableId, long version, long? target = null)
    {
        var cells = RetiredCells.TakeFrom(stored);
        var goal = target ?? view.Schema.Version;
        return version == goal ? new ConvertedValues(stored, []) : await ConvertAsync(new Written(stored, tableId, version, cells), goal);
    }

    private async Task<ConvertedValues> ConvertAsync(Written written, long target)
    {
        var way = (written.Version, target);
        if (!routes.TryGetValue(way, out var route))
            route = routes[way] = await RouteAsync(written.Version, target);

        var (values, retired) = (written.Values, new JsonObject());
        var writtenNames = values.ToDictionary(pair => pair.Key, pair => pair.Key);
        var dropped = new Dictionary<long, JsonNode?>();
        foreach (var step in route)
        {
            written.Under.TryAdd(step.From.Version, values);
            (values, var harmed) = step.Apply(values, written.TableId, written.Cells, dropped);

            // A schema that is revived from need not lie on this way: it may have been undone.
            foreach (var past in step.Revives.Where(past => past.Version >= written.Version && !written.Under.ContainsKey(past.Version)))
                written.Under[past.Version] = (await ConvertAsync(written, past.Version)).Values;
            step.Revive(values, written.TableId, written.Under, written.Cells);

            foreach (var name in harmed.Select(writtenNames.GetValueOrDefault).OfType<string>())
                retired[name] = written.Values[name]?.DeepClone();
            writtenNames = step.Rename(writtenNames, written.TableId);
        }

        long? IdIn(StoredSchema schema, string name) => schema.Find(written.TableId)?.Find(name)?.FieldId;
        bool HasReturned(string name) =>
            IdIn(route[0].From, name) == IdIn(route[^1].To, name) && JsonNode.DeepEquals(values[name], retired[name]);
        foreach (var name in retired.Select(pair => pair.Key).Where(HasReturned).ToList())
            retired.Remove(name);
        return new ConvertedValues(values, retired);
    }

    private async Task<List<RevisionStep>> RouteAsync(long version, long target)
    {
        if (version == target)
            return [];

        history ??= (await SyncLog.ListAsync(view.Session)).ToDictionary(sync => sync.Version);
        var (from, to) = (SyncRecord.Lineage(version, history), SyncRecord.Lineage(target, history));
        var route = new List<RevisionStep>();
        foreach (var undone in from.Except(to))
            route.Add(new RevisionStep(await view.SchemaAtAsync(undone), await view.SchemaAtAsync(undone - 1)));
        foreach (var sync in to.Except(from).Reverse())
        {
            var (synced, revives) = (await view.SchemaAtAsync(sync), new List<StoredSchema>());
            foreach (var past in Reviver.VersionsFor(synced))
                revives.Add(await view.SchemaAtAsync(past));
            route.Add(new RevisionStep(await view.SchemaAtAsync(sync - 1), synced) { Revives = revives });
        }
        return route;
    }

    /// <summary>A revision as it was written.</summary>
    private sealed record Written(JsonObject Values, long TableId, long Version, RetiredCells? Cells)
    {
        /// <summary>Its values under the versions that it has been converted to so far.</summary>
        public Dictionary<long, JsonObject> Under { get; } = [];
    }
}
