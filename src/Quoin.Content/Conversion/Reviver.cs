using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Conversion;

/// <summary>Gives the fields that a sync revives the values that they had under one earlier schema.</summary>
internal sealed class Reviver
{
    private readonly Correspondence correspondence;
    private readonly Moves moves;
    private readonly ValueConverter converter;

    /// <summary>For what is only compared, and must not count as lost or invalid.</summary>
    private readonly ValueConverter quiet;

    /// <param name="sync">The converter of the sync itself.</param>
    public Reviver(StoredSchema past, ValueConverter sync)
    {
        (correspondence, moves) = (new Correspondence(past, sync.Correspondence.To), sync.Correspondence.Moves);
        converter = new ValueConverter(correspondence, sync.Findings, correspondence.To.AppliedAt)
        {
            LeavesGaps = true,
            Exists = sync.Exists,
        };
        quiet = new ValueConverter(correspondence, new Findings(), correspondence.To.AppliedAt) { LeavesGaps = true };
    }

    public long Version => correspondence.From.Version;

    /// <summary>The schemas that a sync revives from, latest first, since an older one may add to what a later one brings.</summary>
    public static IEnumerable<long> VersionsFor(StoredSchema synced) => (synced.Ids.Revived?.Values.Distinct() ?? []).OrderDescending();

    /// <summary>The column that had values for this one, or for a field nested in it; null if there is nothing to bring back.</summary>
    public static Column? SourceOf(StoredSchema past, Correspondence sync, Collection collection, Column target)
    {
        var nested = target.Field.Type.Reachable().OfType<NestedType>().SelectMany(type => type.Model.Fields);
        return nested.Prepend(target.Field).Any(field => sync.RevivedFrom(field) == past.Version)
            ? past.Find(collection.TableId)?.Columns.FirstOrDefault(column => column.FieldId == target.FieldId)
            : null;
    }

    /// <param name="present">What the sync gives the field without this.</param>
    /// <param name="past">What <paramref name="old"/> held.</param>
    /// <param name="holder">The field whose nested value has this one.</param>
    public JsonNode? Apply(JsonNode? present, JsonNode? past, Field old, Field next, Field? holder = null)
    {
        // What the sync moves here is newer than what was retired.
        if (moves.Fills(null, next) || moves.Fills(holder, next))
            return present;
        if (correspondence.RevivedFrom(next) != Version)
            return Graft(present, past, next.Type, old.Type, next);

        if (past is not null)
            converter.Findings.Touch(next, Aspect.Revival);
        var revived = converter.ConvertField(past, old, next);
        var moved = (next.Type as NestedType)?.Model.Fields.Where(inner => moves.Fills(next, inner)).ToList() ?? [];
        if (moved is [] || revived is not JsonObject nested)
            return moved is [] ? revived : present;

        moved.ForEach(inner => inner.Replace(nested, present?[inner.Name]?.DeepClone()));

        return nested;
    }

    /// <summary>Puts the revived fields into a value that may have been edited since.</summary>
    private JsonNode? Graft(JsonNode? present, JsonNode? past, FieldType nextType, FieldType oldType, Field field)
    {
        if (present is null || past is null)
            return present;

        switch (present, past, UnionChoice.OfStored(present, nextType), UnionChoice.OfStored(past, oldType))
        {
            case (JsonObject edited, JsonObject retired, NestedType next, NestedType old) when correspondence.Continues(old, next):
                return GraftModel(edited, retired, next.Model, field);
            case (JsonArray edited, JsonArray retired, ListType next, ListType old):
                var origins = ListAlignment.Origins([.. retired.Select(item => AsLeftByRemoval(item, old.Item, next.Item, field))], edited);
                return new JsonArray([
                    .. edited.Zip(origins, (item, origin) =>
                        Graft(item?.DeepClone(), origin is { } i ? retired[i] : null, next.Item, old.Item, field)
                    ),
                ]);
            default:
                return present;
        }
    }

    private JsonObject GraftModel(JsonObject edited, JsonObject retired, Model model, Field holder)
    {
        var result = new JsonObject { [SystemFields.TypeTag] = model.Name };
        foreach (var field in model.Fields)
        {
            var present = edited[field.Name]?.DeepClone();
            field.Show(
                result,
                correspondence.Before(field) is { } old ? Apply(present, ValueConverter.Stored(retired, old), old, field, holder) : present
            );
        }

        return result;
    }

    /// <summary>A retired item as it would read now, had nobody edited it.</summary>
    private JsonNode? AsLeftByRemoval(JsonNode? item, FieldType oldType, FieldType nextType, Field field)
    {
        var converted = item is null ? null : quiet.ConvertValue(item, oldType, nextType, field, Constraints.None);
        foreach (var part in ValueWalker.Parts(converted, nextType, field, ValuePath.Root))
        {
            if (part is not { Value: JsonObject owner, Type: NestedType { Model: var model } })
                continue;
            foreach (var revived in model.Fields.Where(member => correspondence.RevivedFrom(member) is not null))
            {
                revived.Replace(owner, quiet.ConvertField(null, null, revived));
            }
        }

        return converted;
    }
}
