using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema.Models;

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
    private readonly Dictionary<(long From, long To), List<Step>> routes = [];
    private Dictionary<long, SyncRecord>? history;

    /// <param name="stored">The fields that were set, as <paramref name="version"/> named them. It is not to be used afterwards.</param>
    /// <param name="target">By default the version in force.</param>
    public async ValueTask<ConvertedValues> ConvertAsync(JsonObject stored, long tableId, long version, long? target = null)
    {
        var cells = RetiredCells.TakeFrom(stored);
        var way = (version, target ?? view.Schema.Version);
        if (!routes.TryGetValue(way, out var route))
            route = routes[way] = await RouteAsync(way.version, way.Item2);

        var (values, retired) = (stored, new JsonObject());
        var writtenNames = route.Count == 0 ? [] : stored.ToDictionary(pair => pair.Key, pair => pair.Key);
        var earlier = new Dictionary<long, JsonObject>();
        foreach (var step in route)
        {
            earlier[step.FromVersion] = values;
            (values, var harmed) = step.Apply(values, tableId, cells);
            foreach (
                var name in step.Revive(values, tableId, earlier, cells).Where(name => JsonNode.DeepEquals(values[name], retired[name]))
            )
                retired.Remove(name);
            foreach (var name in harmed.Select(writtenNames.GetValueOrDefault).OfType<string>())
                retired[name] = stored[name]?.DeepClone();
            writtenNames = step.Rename(writtenNames, tableId);
        }
        return new ConvertedValues(values, retired);
    }

    private async Task<List<Step>> RouteAsync(long version, long target)
    {
        if (version == target)
            return [];

        history ??= (await SyncLog.ListAsync(view.Session)).ToDictionary(sync => sync.Version);
        var (from, to) = (SyncRecord.Lineage(version, history), SyncRecord.Lineage(target, history));
        var route = new List<Step>();
        foreach (var undone in from.Except(to))
            route.Add(new Step(await view.SchemaAtAsync(undone), await view.SchemaAtAsync(undone - 1)));
        foreach (var sync in to.Except(from).Reverse())
        {
            var (synced, revives) = (await view.SchemaAtAsync(sync), new List<StoredSchema>());
            foreach (var past in Reviver.VersionsFor(synced))
                revives.Add(await view.SchemaAtAsync(past));
            route.Add(new Step(await view.SchemaAtAsync(sync - 1), synced) { Revives = revives });
        }
        return route;
    }

    /// <summary>One sync, or its undo.</summary>
    private sealed class Step(StoredSchema from, StoredSchema to)
    {
        private readonly ValueConverter converter = new(
            new Correspondence(from, to, isUndo: to.Version < from.Version),
            new Findings(),
            to.AppliedAt
        )
        {
            LeavesGaps = to.Version < from.Version,
        };

        public long FromVersion => from.Version;

        /// <summary>The schemas that it revives fields from, latest first.</summary>
        public List<StoredSchema> Revives { get; init; } = [];

        private List<Reviver> Revivers => field ??= Revives.ConvertAll(past => new Reviver(past, converter));

        private ValueRestorer Restorer =>
            field ??= new(new ValueConverter(new Correspondence(to, from), new Findings(), from.AppliedAt), converter);

        /// <summary>Also returns the names, before this step, of the fields that it took something from.</summary>
        public (JsonObject Values, List<string> Harmed) Apply(JsonObject values, long tableId, RetiredCells? cells)
        {
            var formerColumns = (from.Find(tableId)?.Columns ?? []).ToDictionary(column => column.FieldId);
            var returning = to.Version < from.Version && cells?.Born < from.Version ? cells.Cells : null;
            var (converted, harmed) = (new JsonObject(), new List<string>());
            if (to.Find(tableId) is not { Model: var model } collection)
                return (converted, [.. formerColumns.Values.Select(removed => removed.Field.Name)]);

            JsonNode? Given(Field field) => values[field.Name];
            var members = new MemberConverter(converter, model, Given);
            foreach (var column in collection.Columns)
            {
                formerColumns.Remove(column.FieldId, out var former);
                var losses = converter.Findings.Losses;
                var value =
                    returning is not null && column.Id != former?.Id
                        ? Restorer.Restore(model, column.Field, returning[column.Name], Given)
                        : members.ValueOf(column.Field);
                if (value is not null)
                    converted[column.Field.Name] = value;
                if (converter.Findings.Losses > losses)
                    harmed.AddRange(SourcesOf(column.Field, model).Select(source => source.Name));
            }
            var removed = formerColumns
                .Values.Select(column => column.Field)
                .Where(field => !converter.Correspondence.Moves.Empties(null, field));
            return (converted, [.. harmed, .. removed.Select(field => field.Name)]);
        }

        /// <summary>Adds to this step's result what the revision had under the schemas that it revives from, and names the fields.</summary>
        /// <param name="earlier">The revision under each version that it has come through.</param>
        public List<string> Revive(JsonObject values, long tableId, Dictionary<long, JsonObject> earlier, RetiredCells? cells)
        {
            var names = new List<string>();
            if (Revives is [] || to.Find(tableId) is not { } collection)
                return names;

            foreach (var (past, reviver) in Revives.Zip(Revivers))
            {
                foreach (var column in collection.Columns)
                {
                    if (Reviver.SourceOf(past, converter.Correspondence, collection, column) is not { } source)
                        continue;
                    var retired = earlier.TryGetValue(past.Version, out var then) ? then[source.Field.Name] : cells?.Cells[source.Name];
                    if (retired is null && then is null)
                        continue;

                    values.Remove(column.Field.Name, out var present);
                    if (reviver.Apply(present, retired, source.Field, column.Field) is { } value)
                        values[column.Field.Name] = value;
                    names.Add(column.Field.Name);
                }
            }

            return names;
        }

        /// <summary>The same values, under the names that their fields have after this step.</summary>
        public Dictionary<string, string> Rename(Dictionary<string, string> byName, long tableId)
        {
            var renamed = new Dictionary<string, string>();
            var model = to.Find(tableId)?.Model;
            foreach (var field in model?.Fields ?? [])
            {
                if (
                    SourcesOf(field, model).Select(source => byName.GetValueOrDefault(source.Name)).OfType<string>().FirstOrDefault() is
                    { } value
                )
                    renamed[field.Name] = value;
            }
            return renamed;
        }

        /// <summary>The fields before this step that a field's value is made from.</summary>
        private IEnumerable<Field> SourcesOf(Field field, Model? owner)
        {
            var moves = owner is null ? [] : converter.Correspondence.Moves.In(owner);
            return moves
                .Where(move => move.To.Top == field)
                .Select(move => move.From.Top)
                .Prepend(converter.Correspondence.Before(field))
                .OfType<Field>();
        }
    }
}
