using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Values;

namespace Quoin.Content.Conversion;

/// <summary>
/// Carries values from one schema to another, with the same rules at the top of an entry and at any depth inside it.
/// Given the same value it always gives the same result, which is what lets an undo tell whether a value was edited.
/// </summary>
internal sealed class ValueConverter(Correspondence correspondence, Findings findings, DateTime now)
{
    private readonly Dictionary<Field, bool> isConverted = [];

    /// <summary>Where no valid fill value exists, leave the field unset instead of blocking. Nobody can edit a retired field first.</summary>
    public bool LeavesGaps { get; init; }

    /// <summary>Whether an id names an entry that a reference of this type can point at.</summary>
    public Func<string, FieldType, bool> Exists { get; init; } = (_, _) => true;

    public Correspondence Correspondence => correspondence;

    public Findings Findings => findings;

    public static bool HasFillValue(Field field) =>
        field.Default is not null || field.Type.Zero() is not null || field.Type.TakesNullAsZero;

    /// <summary>The value of a field of the new schema. <paramref name="old"/> is null for a field that is new.</summary>
    public JsonNode? ConvertField(JsonNode? value, Field? old, Field next)
    {
        if (old is null)
            return next.IsRequired || next.Default is not null ? Fill(next, Aspect.Fill) : null;
        if (value is null)
            return next.IsRequired && !old.IsRequired ? Fill(next, Aspect.Fill) : null;

        if (IsConverted(old, next))
            findings.Touch(next, Aspect.Conversion);
        var isBlank =
            value.AsText() is ""
            && (
                next.TakesEmptyAsUnset
                || !next.Type.Alternatives.Any(member => member.IsText || member == ScalarType.Json || member is LiteralType { Value: "" })
            );
        var result = isBlank ? null : ConvertValue(value, old.Type, next.Type, next, next.Constraints);
        if (next.TakesEmptyAsUnset && result.AsText() is "")
            return null;
        return result is null && next.IsRequired ? Fill(next, Aspect.Conversion) : result;
    }

    /// <summary>Nested values are stored as they read, so an unset field there shows as a zero.</summary>
    public static JsonNode? Stored(JsonObject owner, Field field) =>
        owner[field.Name] is { } value
        && !(field.TakesEmptyAsUnset && value.AsText() is "")
        && !ValueValidator.IsForbiddenZero(value, field)
            ? value
            : null;

    /// <summary>A nested value.</summary>
    /// <param name="holder">The field of the next schema that it goes into.</param>
    /// <param name="restore">Gives each field's value, in place of converting it.</param>
    public JsonObject ConvertModel(JsonObject value, Model old, Model next, Field holder, Carry? restore = null)
    {
        var (result, moves) = (new JsonObject { [SystemFields.TypeTag] = next.Name }, correspondence.Moves);
        var members = new MemberConverter(this, next, field => Stored(value, field)) { IsNested = true };
        foreach (var field in next.Fields)
        {
            var converted = moves.Fills(holder, field) ? null : members.ValueOf(field, restore);
            if (converted is not null || !StaysMissing(value, field))
                field.Show(result, converted);
        }

        foreach (var removed in old.Fields.Where(field => correspondence.After(field) is null))
        {
            var isMoved = moves.Empties(null, removed) || moves.Empties(correspondence.Before(holder), removed);
            if (
                !isMoved
                && Stored(value, removed) is { } lost
                && !JsonNode.DeepEquals(lost, removed.IsRequired ? null : removed.UnsetValue())
            )
                findings.Lose(removed, Aspect.Removal, lost);
        }

        // One that its owner is about to fill is checked after that.
        if (next.Checks.Count > 0 && !next.Fields.Any(field => moves.Fills(holder, field)))
            ApplyChecks(next, result);
        return result;
    }

    /// <param name="isRevived">Revived fields have their values, so the checks that read them need wait no longer.</param>
    public void ApplyChecks(Model model, JsonObject value, bool isRevived = false)
    {
        bool Waits(Check check) =>
            !isRevived && check.FieldsIn(model).Except(SystemFields.Fields).Any(field => correspondence.RevivedFrom(field) is not null);

        foreach (var check in model.Checks.Where(check => new CheckedValue(model, value).Breaks(check) && !Waits(check)))
            findings.Break(check, check.Flaw, value);
    }

    /// <summary>Null, after counting it as lost, where the value does not convert.</summary>
    public JsonNode? ConvertValue(
        JsonNode value,
        FieldType oldType,
        FieldType nextType,
        Field field,
        Constraints constraints,
        int depth = 0
    )
    {
        if (RenamedWord(value, oldType, nextType) is { } renamed)
        {
            findings.Touch(field, Aspect.Rename);
            return renamed;
        }

        var from = UnionChoice.OfStored(value, oldType) ?? ScalarType.Json;
        var to = correspondence.Counterpart(from, nextType);
        switch (value, from, to)
        {
            case (JsonObject item, NestedType old, NestedType next):
                return ConvertModel(item, old.Model, next.Model, field);
            case (JsonArray items, ListType old, _)
                when (to ?? (oldType is UnionType ? null : nextType.Alternatives.FirstOrDefault(member => member is ListType)))
                    is ListType next:
                return Check(ConvertItems(items, old.Item, next, field, constraints), next, field, constraints);
            case (_, ReferenceType, _) when nextType.Alternatives.Any(member => member is ReferenceType):
                var keepsTargets = oldType
                    .Alternatives.OfType<ReferenceType>()
                    .All(target => correspondence.Counterpart(target, nextType) is not null);
                return keepsTargets || Exists(value.AsText() ?? "", nextType) ? value.DeepClone() : Lose(field, value);
            case (_, _, not null):
                return Check(value.DeepClone(), to, field, constraints);
            case (_, ScalarType { Kind: JsonScalar }, _) when value is not JsonValue:
                return Revalidate(value, nextType, field, constraints);
            case (_, _, _) when nextType is ListType list && depth < Limits.SchemaNesting:
                return ConvertValue(value, oldType, list.Item, field, constraints.ForItems, depth + 1) is { } only
                    ? Check(new JsonArray(only), list, field, constraints)
                    : null;
            case (_, _, _) when UnionChoice.JsonMember(nextType) is not null:
                return value.DeepClone();
            case (JsonArray { Count: <= 1 } items, ListType old, _) when oldType is not UnionType:
                return items.FirstOrDefault() is { } single ? ConvertValue(single, old.Item, nextType, field, constraints) : null;
            case (JsonObject item, NestedType, _) when oldType is not UnionType:
                var untagged = item.DeepClone().AsObject();
                untagged.Remove(SystemFields.TypeTag);
                return Revalidate(untagged, nextType, field, constraints);
            case (JsonValue, _, _)
                when oldType is not UnionType || nextType is not UnionType || UnionChoice.OfPrimitive(value, nextType) is not null:
                return Cast(value, nextType, field, constraints);
            default:
                return Lose(field, value);
        }
    }

    /// <summary>Reports the constraint that a converted value breaks, if any.</summary>
    public JsonNode Check(JsonNode value, FieldType type, Field field, Constraints constraints)
    {
        if (!(field.TakesEmptyAsUnset && value.AsText() is "") && ScalarRules.Breach(value, type, constraints) is { } flaw)
            findings.Break(field, flaw, value);
        return value;
    }

    /// <summary>Only an incomplete draft lacks a required field. A zero in its place would pass for a value.</summary>
    private bool StaysMissing(JsonObject value, Field next) =>
        next.IsRequired
        && correspondence.Before(next) is { IsRequired: true, UnsetReads: not UnsetReading.LeftOut } former
        && !value.ContainsKey(former.Name);

    private string? RenamedWord(JsonNode value, FieldType old, FieldType next) =>
        (old is UnionType || next is UnionType)
        && correspondence.RenamedWords(old, next) is { Count: > 0 } words
        && value.AsText() is { } word
            ? words.GetValueOrDefault(word)
            : null;

    private JsonArray ConvertItems(JsonArray items, FieldType oldItem, ListType next, Field field, Constraints constraints)
    {
        var result = new JsonArray();
        foreach (var item in items)
        {
            // Only a list of Json can hold null.
            var converted = item is null ? null : ConvertValue(item, oldItem, next.Item, field, constraints.ForItems);
            if (converted is not null || (item is null && UnionChoice.JsonMember(next.Item) is not null))
                result.Add(converted);
        }
        return result;
    }

    private JsonNode? Cast(JsonNode value, FieldType type, Field field, Constraints constraints)
    {
        if (
            ScalarCasts.Cast(value, type) is not ({ } cast, { } member, var isExact)
            || (member is ReferenceType && !Exists(cast.AsText() ?? "", type))
        )
            return Lose(field, value);
        if (!isExact)
            findings.Lose(field, Aspect.Conversion, value);
        return Check(cast, member, field, constraints);
    }

    /// <summary>Free JSON, or a value of another model, converts if it could have been written to the new field.</summary>
    private JsonNode? Revalidate(JsonNode value, FieldType type, Field field, Constraints constraints)
    {
        var validator = new ValueValidator(now) { ForgivesNestedZeros = true, Budget = null };
        var result = validator.Value(value, type, Constraints.None, ValuePath.Root);
        if (result is null || validator.Errors.Count > 0)
            return Lose(field, value);
        var dangling = ValueWalker
            .Parts(result, type, field, ValuePath.Root)
            .FindAll(part => part.Type is ReferenceType && !Exists(part.Value.AsText() ?? "", part.Declared));
        if (dangling.Count > 0)
            return Lose(field, value);

        validator.Value(result, type, constraints, ValuePath.Root);
        if (validator.Errors is [var error, ..])
            findings.Break(field, new Flaw(error.Code, error.Message), result);
        return result;
    }

    private JsonNode? Lose(Field field, JsonNode value)
    {
        findings.Lose(field, Aspect.Conversion, value);
        return null;
    }

    private JsonNode? Fill(Field field, Aspect aspect)
    {
        findings.Touch(field, aspect);
        var value = field.DefaultAt(now) ?? field.Type.Zero();
        if (field.TakesEmptyAsUnset && value.AsText() is "")
            return null;

        var flaw = FlawOfFill(field, value);
        if (LeavesGaps || correspondence.RevivedFrom(field) is not null)
            return flaw is null && !field.IsUnique ? value : null;
        if (flaw is not null)
            findings.Break(field, flaw.Value, value, isFill: true);
        return value;
    }

    private static Flaw? FlawOfFill(Field field, JsonNode? value)
    {
        if (!HasFillValue(field))
            return new Flaw(
                "no_fill_value",
                $"It is required, and a {field.Type} has no value to fill in. Make it optional, give those entries a value, then make it required."
            );
        return value is null ? null : ScalarRules.Breach(value, field.Type, field.Constraints);
    }

    private bool IsConverted(Field old, Field next) =>
        isConverted.TryGetValue(next, out var known)
            ? known
            : isConverted[next] = new TypeChange(old.Type, next.Type, correspondence).Conversion is not null;
}
