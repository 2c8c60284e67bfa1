using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Content.Conversion;

/// <summary>Makes a slot's new value from its old one.</summary>
/// <param name="from">Null where it had no place in the old schema.</param>
internal delegate JsonNode? Carry(JsonNode? value, Slot? from, Slot to);

/// <summary>Works out the fields of one entry or nested value, which may take their values from other places in it.</summary>
/// <param name="owner">Its model in the next schema.</param>
internal sealed class MemberConverter(ValueConverter converter, Model owner, FieldValues old)
{
    private readonly List<Move> moves = converter.Correspondence.Moves.In(owner);

    /// <summary>The old values are a nested value's, where an unset field shows as a zero.</summary>
    public bool IsNested { get; init; }

    /// <param name="restore">For an undo, in place of converting. It has an answer even where there is no value now.</param>
    public JsonNode? ValueOf(Field next, Carry? restore = null)
    {
        var source = converter.Correspondence.Before(next) is { } former ? new Slot(null, former) : null;
        var slot = new Slot(null, next);
        if (moves.Count == 0)
            return Take(source, slot, restore);

        source = moves.Find(move => move.To == slot)?.From ?? source;
        var arriving = moves.FindAll(move => move.To.Holder == next);
        if (arriving.Count == 0 || next.Type is not NestedType { Model: var model })
            return Take(source, slot, restore);

        var isNeeded = next.IsRequired || arriving.Exists(move => move.From.In(old) is not null);
        var holder = restore is null && source?.In(old) is null && isNeeded ? null : Take(source, slot, restore) as JsonObject;
        if (holder is null && !isNeeded)
            return null;

        var moved = arriving.ToDictionary(move => move.To.Field, move => Take(move.From, move.To, restore));
        if (holder is null && !next.IsRequired && moved.Values.All(value => value is null))
            return null;

        var result = new JsonObject { [SystemFields.TypeTag] = model.Name };
        foreach (var field in model.Fields)
        {
            if (moved.TryGetValue(field, out var value))
                field.Show(result, value);
            else if (holder is null)
                field.Show(result, converter.ConvertField(null, null, field));
            else if (holder.ContainsKey(field.Name) || !field.IsRequired)
                field.Show(result, holder[field.Name]?.DeepClone());
        }

        converter.ApplyChecks(model, result);
        return result;
    }

    private JsonNode? Take(Slot? from, Slot to, Carry? restore)
    {
        var value = from?.In(old);

        // A zero that only the new constraints forbid may well be an unset field, which they do not apply to.
        if (from is { Field.IsRequired: false } && (IsNested || from.Holder is not null) && ValueValidator.IsForbiddenZero(value, to.Field))
            value = null;
        if (value is not null && from?.Holder != to.Holder)
            converter.Findings.Touch(to, Aspect.Move);
        if (restore is not null)
            return restore(value, from, to);

        // Out of a nested value, a zero may be an unset field too, and reads the same as one.
        if (
            from is { Holder: not null, Field.IsRequired: false }
            && !to.Field.IsRequired
            && JsonNode.DeepEquals(value, to.Field.UnsetValue())
        )
            value = null;

        // A required field has no value to give where its holder is unset.
        var lacksHolder = value is null && from?.Holder is not null && to.Field.IsRequired;

        return converter.ConvertField(value, lacksHolder ? null : from?.Field, to.Field);
    }
}
