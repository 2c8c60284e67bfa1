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
    /// <summary>A field of an entry.</summary>
    /// <param name="owner">Its model in the schema that returns.</param>
    /// <param name="retired">What the field had before the sync.</param>
    public JsonNode? Restore(Model owner, Field returning, JsonNode? retired, FieldValues current) =>
        new MemberConverter(back, owner, current).ValueOf(returning, CarryFrom(owner, _ => retired));

    private Carry CarryFrom(Model owner, FieldValues retired) =>
        (current, from, to) =>
        {
            var syncedOwner = forward.Correspondence.After(owner);
            var moves = syncedOwner is null ? [] : forward.Correspondence.Moves.In(syncedOwner);
            var synced = moves.Find(move => move.From == to && !move.IsCopy)?.To.Field ?? forward.Correspondence.After(to.Field);
            var restored = Restore(to.In(retired), current, from?.Field, synced, to.Field);

            var wasMadeByMove =
                restored is JsonObject && to.In(retired) is null && synced is not null && moves.Exists(move => move.To.Holder == synced);
            return wasMadeByMove && IsBlank(restored, to.Field) ? null : restored;
        };

    /// <summary>Whether a nested value has nothing but what the sync gave it in order to move something in.</summary>
    private bool IsBlank(JsonNode? value, Field returning) =>
        (value, returning.Type) is (JsonObject nested, NestedType { Model: var model })
        && model.Fields.All(field =>
            forward.Correspondence.After(field) is not { } next
            || JsonNode.DeepEquals(nested[field.Name] ?? field.UnsetValue(), forward.ConvertField(null, null, next) ?? field.UnsetValue())
        );

    /// <param name="inForce">The field as it is now; null if the sync removed it.</param>
    /// <param name="synced">The same, in the schema that the sync made.</param>
    /// <param name="returning">The field as it was, and will be again.</param>
    private JsonNode? Restore(JsonNode? retired, JsonNode? current, Field? inForce, Field? synced, Field returning)
    {
        if (inForce is null || synced is null)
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
                return back.ConvertModel(
                    edited,
                    inForce.Model,
                    returning.Model,
                    fields.Returning,
                    CarryFrom(returning.Model, field => ValueConverter.Stored(old, field))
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
