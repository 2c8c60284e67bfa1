using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Queries;

/// <summary>Narrows nested values, and replaces references by their entries, with one query for each collection on a level.</summary>
internal sealed class Includer(Session session, StoredSchema schema, Lens lens, AnswerBudget budget, EntryQuery query)
{
    private readonly LinkResolver? links = query.ResolvesLinks ? new(session, schema, lens, budget, query.Origin) : null;
    private readonly List<Slot> assets = [];

    /// <summary>Those that the entries of the level before still lack.</summary>
    private readonly List<InverseSlot> inverses = [];

    public async Task ExpandAsync(IEnumerable<JsonObject> entries, Model model, AnswerShape shape)
    {
        var level = new List<Slot>();
        foreach (var entry in entries)
            CollectEntry(entry, model, shape, level);

        while (level.Count + inverses.Count > 0)
        {
            budget.Include(level.Count);
            await ListInversesAsync(level);

            var found = await LoadAsync(level);
            var (next, swaps) = (new List<Slot>(), new NodeSwaps());
            foreach (var slot in level)
                swaps.Add(slot.Node, Show(slot, found.GetValueOrDefault(slot.Id), next));
            swaps.Apply();
            level = next;
        }

        await FillAssetsAsync();
        if (links is not null)
            await links.ResolveAsync();
    }

    /// <summary>One query serves all levels.</summary>
    private async Task FillAssetsAsync()
    {
        string? NameIn(string address) =>
            AssetNames.InPath(address.StartsWith(query.Origin, StringComparison.Ordinal) ? address[query.Origin.Length..] : address);
        budget.Include(assets.Count);
        var found = await new AssetRows(session).FindAsync(assets.Select(slot => NameIn(slot.Id)).OfType<string>());
        var swaps = new NodeSwaps();
        foreach (var (node, address, _, shape) in assets)
        {
            var asset = found.GetValueOrDefault(NameIn(address) ?? "");
            budget.Spend((asset?.Alt.Length ?? 0) + (asset?.Measures?.Placeholder?.Length ?? 0));
            var json = asset?.ToJson(asset.Fetchable(address)) ?? new JsonObject { ["url"] = address };
            shape.Narrow(json, alwaysShown: "url");
            swaps.Add(node, address is "" ? null : json);
        }

        swaps.Apply();
    }

    /// <summary>Gives each its list of ids, in one query for each inverse. From there on it is a list of references like any other.</summary>
    private async Task ListInversesAsync(List<Slot> level)
    {
        foreach (var alike in inverses.GroupBy(slot => slot.Inverse))
        {
            var (inverse, owners) = (alike.Key, alike.ToLookup(slot => slot.Owner[SystemFields.Id].AsText() ?? ""));
            var referrers = new Referrers(schema, inverse);
            var scope = new QueryScope(schema, referrers.Source, session.Dialect, lens);
            await using var rows = await session.QueryAsync(
                $"SELECT owner.value, {referrers.FirstIds("owner.value", scope)} FROM ({session.Dialect.Items("$1")}) AS owner",
                CellList.OfText(owners.Select(owner => owner.Key))
            );
            while (await rows.NextAsync())
            {
                var (id, ids) = (rows.Text(0), rows.Text(1));
                foreach (var (owner, _, shape) in owners[id])
                {
                    var before = level.Count;
                    Collect(owner[inverse.Name] = JsonText.Read(ids), inverse.Field.Type, shape, level);
                    budget.Include(level.Count - before);
                }
            }
        }

        inverses.Clear();
    }

    private async Task<Dictionary<string, Entry>> LoadAsync(List<Slot> slots)
    {
        var found = new Dictionary<string, Entry>();
        var uses = slots.CountBy(slot => slot.Id).ToDictionary();
        var wanted = slots.SelectMany(slot => schema.TargetsOf(slot.Type).Select(target => (target, slot.Id))).Distinct();
        var shapes = slots.Select(slot => slot.Shape).ToHashSet();

        foreach (var ids in wanted.GroupBy(pair => pair.target, pair => pair.Id))
        {
            var sql = lens.Select(ids.Key, Projection.For(ids.Key, shapes).EntryColumnList, session.Dialect.InList("id", "$1"));
            await using var rows = await session.QueryAsync(sql, CellList.OfText(ids));
            while (await rows.NextAsync())
            {
                var entry = Entry.Read(rows, ids.Key);
                budget.Spend(entry.Size * uses[entry.Id]);
                session.Turn?.Weigh(entry.Size * (uses[entry.Id] - 1));
                found[entry.Id] = entry;
            }
        }
        return found;
    }

    /// <summary>An entry that is gone or hidden becomes null, or leaves its list.</summary>
    private JsonObject? Show(Slot slot, Entry? entry, List<Slot> next)
    {
        var json = entry?.ToJson();
        if (entry is not null && json is not null)
        {
            if (slot.Type is UnionType)
                json.Insert(0, SystemFields.TypeTag, entry.Collection.Name);
            slot.Shape.Narrow(json, alwaysShown: SystemFields.Id);
            CollectEntry(json, entry.Collection.Model, slot.Shape, next);
        }

        return json;
    }

    private void CollectEntry(JsonObject entry, Model model, AnswerShape shape, List<Slot> slots)
    {
        links?.Add(entry, model);
        CollectFields(entry, model, shape, slots);
    }

    private void CollectFields(JsonObject value, Model model, AnswerShape shape, List<Slot> slots)
    {
        foreach (var (name, inner) in shape.Inner)
        {
            if (model.Find(name) is { } field)
                Collect(value[name], field.Type, inner, slots);
            else if (model.FindInverse(name) is { } inverse)
                inverses.Add(new InverseSlot(value, inverse, inner));
        }
    }

    private void Collect(JsonNode? value, FieldType type, AnswerShape shape, List<Slot> slots)
    {
        switch (value, value is null ? null : UnionChoice.OfStored(value, type))
        {
            case (JsonArray items, ListType list):
                foreach (var item in items)
                    Collect(item, list.Item, shape, slots);
                break;
            case (JsonObject item, NestedType nested):
                shape.Narrow(item);
                CollectFields(item, nested.Model, shape, slots);
                break;
            case (JsonValue id, ReferenceType):
                slots.Add(new Slot(id, id.AsText() ?? "", type, shape));
                break;
            case (JsonValue address, ScalarType { Kind.IsAsset: true }) when shape.ExpandsAssets:
                assets.Add(new Slot(address, address.AsText() ?? "", type, shape));
                break;
        }
    }

    /// <param name="Id">An entry's id, or an asset's address.</param>
    private sealed record Slot(JsonNode Node, string Id, FieldType Type, AnswerShape Shape);

    private sealed record InverseSlot(JsonObject Owner, Inverse Inverse, AnswerShape Shape);
}
