using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Conversion;

/// <summary>
/// The value that an undo gives a field: a three-way merge. Whatever still equals what the sync made of the retired
/// value was not edited, and gets the retired value exactly. Whatever differs is converted back. Inside nested values
/// this is decided for each field and list item, so editing one block does not cost the others what they had.
/// </summary>
/// <param name="forward">Repeats the sync that is being undone.</param>
/// <param name="back">Converts from the schema in force to the one that returns.</param>
internal sealed class ValueRestorer(ValueConverter forward, ValueConverter back)
{
    /// <param name="inForce">The field as it is now; null if the sync removed it.</param>
    /// <param name="returning">The field as it was, and will be again.</param>
    public JsonNode? Restore(JsonNode? retired, JsonNode? current, Field? inForce, Field returning)
    {
        if (inForce is null || forward.Correspondence.After(returning) is not { } synced)
            return retired?.DeepClone();

        var untouched = forward.ConvertField(retired, returning, synced);
        if (JsonNode.DeepEquals(untouched, current) || JsonNode.DeepEquals(untouched ?? synced.UnsetValue(), current))
        {
            if (!JsonNode.DeepEquals(retired, current))
            {
                back.Findings.Touch(returning, Aspect.Conversion);
                back.Findings.Touch(returning, Aspect.Rename);
            }
            return retired?.DeepClone();
        }
        return Merge(
            retired,
            current,
            new Types(returning.Type, synced.Type, inForce.Type),
            new Fields(returning, synced),
            returning.Constraints
        ) ?? back.ConvertField(current, inForce, returning);
    }

    /// <summary>Null where the two values have no structure in common.</summary>
    private JsonNode? Merge(JsonNode? retired, JsonNode? current, Types types, Fields fields, Constraints constraints)
    {
        if (retired is null || current is null)
            return null;

        switch (retired, current, UnionChoice.OfStored(retired, types.Returning), UnionChoice.OfStored(current, types.InForce))
        {
            case (JsonObject old, JsonObject edited, NestedType returning, NestedType inForce)
                when back.Correspondence.Continues(inForce, returning):
                return back.ConvertModel(edited, inForce.Model, returning.Model, (value, former, field) =>
                    Restore(ValueConverter.Stored(old, field), value, former, field)
                );
            case (JsonArray old, JsonArray edited, ListType returning, ListType inForce)
                when SyncedItem(returning, types.Synced) is { } synced:
                var items = MergeItems(old, edited, new Types(returning.Item, synced, inForce.Item), fields, constraints.ForItems);
                return back.Check(items, returning, fields.Returning, constraints);
            case (JsonObject, JsonArray { Count: 1 } wrapped, _, ListType inForce) when types.Synced is ListType synced:
                return Merge(retired, wrapped[0], types with { Synced = synced.Item, InForce = inForce.Item }, fields, constraints);
            default:
                return null;
        }
    }

    private FieldType? SyncedItem(ListType returning, FieldType synced) =>
        ((forward.Correspondence.Counterpart(returning, synced) ?? synced) as ListType)?.Item;

    private JsonArray MergeItems(JsonArray retired, JsonArray current, Types types, Fields fields, Constraints constraints)
    {
        var synced = retired
            .Select(item =>
                item is null ? null : forward.ConvertValue(item, types.Returning, types.Synced, fields.Synced, Constraints.None)
            )
            .ToList();
        var origins = ListAlignment.Origins(synced, current);
        var result = new JsonArray();

        // Items that the sync dropped return behind the item that they followed.
        var present = origins.OfType<int>().ToHashSet();
        void AddDroppedAfter(int origin)
        {
            for (var i = origin + 1; i < retired.Count && !present.Contains(i); i++)
            {
                if (synced[i] is null && retired[i] is { } dropped)
                    result.Add(dropped.DeepClone());
            }
        }

        AddDroppedAfter(-1);
        foreach (var (item, origin) in current.Zip(origins))
        {
            JsonNode? restored = null;
            if (origin is { } i)
            {
                var isUnchanged = JsonNode.DeepEquals(synced[i], item);
                restored = isUnchanged ? retired[i]?.DeepClone() : Merge(retired[i], item, types, fields, constraints);
            }
            restored ??= item is null ? null : back.ConvertValue(item, types.InForce, types.Returning, fields.Returning, constraints);
            if (restored is not null || (item is null && UnionChoice.JsonMember(types.Returning) is not null))
                result.Add(restored);
            if (origin is not null)
                AddDroppedAfter(origin.Value);
        }
        return result;
    }

    /// <summary>The synced schema and the one in force are alike, but are separate objects after an earlier undo.</summary>
    private readonly record struct Types(FieldType Returning, FieldType Synced, FieldType InForce);

    private readonly record struct Fields(Field Returning, Field Synced);
}
