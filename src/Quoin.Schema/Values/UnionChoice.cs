using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Values;

/// <summary>Decides which member of a union a value is.</summary>
internal static class UnionChoice
{
    /// <summary>The member that a valid, stored value is. Stored objects carry their tag.</summary>
    public static FieldType? OfStored(JsonNode value, FieldType type)
    {
        if (type is not UnionType)
            return type;
        return value switch
        {
            JsonObject item => Tagged(item[SystemFields.TypeTag].AsText(), type),
            JsonArray items => OfList(items, type),
            _ => OfPrimitive(value, type),
        } ?? JsonMember(type);
    }

    public static FieldType? JsonMember(FieldType type) => type.Alternatives.Contains(ScalarType.Json) ? ScalarType.Json : null;

    public static NestedType? Tagged(string? tag, FieldType type, StringComparison comparison = StringComparison.Ordinal) =>
        type.Alternatives.OfType<NestedType>().FirstOrDefault(member => member.Model.Name.Equals(tag, comparison));

    /// <summary>A literal is the most exact match; after that, the order of declaration decides among those whose form it has.</summary>
    public static FieldType? OfPrimitive(JsonNode value, FieldType type)
    {
        var text = value.AsText();
        FieldType? first = null,
            misshapen = null;
        foreach (var member in type.Alternatives)
        {
            if (member is LiteralType literal)
            {
                if (literal.Value is string word ? word == text : ScalarRules.Read(value, member).Flaw is null)
                    return member;
            }
            else if (text is not null && member.Scalar is CheckedTextScalar form && !form.HasForm(text))
            {
                misshapen ??= member;
            }
            else if (first is null && member.Primitive is not null && ScalarRules.Read(value, member).Flaw is null)
            {
                first = member;
            }
        }
        return first ?? misshapen;
    }

    public static FieldType? OfList(JsonArray items, FieldType type)
    {
        var lists = type.Alternatives.OfType<ListType>().ToList();
        return lists.Count == 1 ? lists[0] : lists.Find(list => items.All(item => Resembles(item, list.Item))) ?? lists.FirstOrDefault();
    }

    /// <summary>
    /// The models that an untagged object fits best: all that tie, in the order of declaration. It looks only at the
    /// object's own keys, so that recursive unions cost one pass and not one per member and level.
    /// </summary>
    public static (List<NestedType> Members, int Misfits) BestFit(JsonObject value, FieldType type)
    {
        var ranked = type
            .Alternatives.OfType<NestedType>()
            .GroupBy(member =>
                (Misfits: Misfits(value, member.Model), Unused: member.Model.Fields.Count(field => value[field.Name] is null))
            )
            .OrderBy(group => group.Key)
            .FirstOrDefault();
        return ranked is null ? ([], 0) : ([.. ranked], ranked.Key.Misfits);
    }

    /// <summary>The models that an untagged object could be without any complaint about its keys.</summary>
    public static List<NestedType> Fitting(JsonObject value, FieldType type) =>
        [.. type.Alternatives.OfType<NestedType>().Where(member => Misfits(value, member.Model) == 0)];

    private static int Misfits(JsonObject value, Model model) =>
        value.Count(property =>
            model.Find(property.Key) is { } field
                ? property.Value is not null && !Resembles(property.Value, field.Type, looksInside: false)
                : property.Key != SystemFields.TypeTag
        ) + model.Fields.Count(field => field is { IsMandatory: true, Pipe: null } && value[field.Name] is null);

    private static bool Resembles(JsonNode? value, FieldType type, bool looksInside = true) =>
        JsonMember(type) is not null
        || value switch
        {
            null => false,
            JsonArray => type.Alternatives.Any(member => member is ListType),
            JsonObject item when looksInside => item[SystemFields.TypeTag].AsText() is { } tag
                ? Tagged(tag, type) is not null
                : Fitting(item, type).Count > 0,
            JsonObject => type.Alternatives.Any(member => member is NestedType),
            _ => OfPrimitive(value, type) is not null,
        };
}
