using System.Text.Json.Nodes;
using Quoin.Schema.Models;

namespace Quoin.Schema.Values;

/// <summary>A part of a value, with the innermost field that holds it. <paramref name="Type"/> is never a union.</summary>
internal readonly record struct ValuePart(JsonNode Value, FieldType Type, FieldType Declared, Field? Field, ValuePath Path);

internal static class ValueWalker
{
    /// <summary>Every part of a valid value, parents first.</summary>
    public static List<ValuePart> Parts(JsonNode? value, FieldType type, Field? field, ValuePath path)
    {
        var parts = new List<ValuePart>();
        Collect(value, type, field, path, parts);
        return parts;
    }

    public static List<ValuePart> Parts(JsonNode? value, Field field) => Parts(value, field.Type, field, ValuePath.Root.Field(field.Name));

    public static List<ValuePart> Parts(JsonObject value, Model model) => Parts(value, new NestedType(model), null, ValuePath.Root);

    private static void Collect(JsonNode? value, FieldType declared, Field? field, ValuePath path, List<ValuePart> parts)
    {
        if (value is null || UnionChoice.OfStored(value, declared) is not { } type)
            return;

        parts.Add(new ValuePart(value, type, declared, field, path));
        if (type is ListType list && value is JsonArray items)
        {
            for (var i = 0; i < items.Count; i++)
                Collect(items[i], list.Item, field, path.Item(i), parts);
        }
        else if (type is NestedType nested && value is JsonObject item)
        {
            foreach (var member in nested.Model.Fields)
                Collect(item[member.Name], member.Type, member, path.Field(member.Name), parts);
        }
    }
}
