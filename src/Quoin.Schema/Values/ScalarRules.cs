using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Values;

/// <summary>The checks on values that have no parts: a scalar's own, and those of literals, references and lists' lengths.</summary>
internal static class ScalarRules
{
    /// <summary>The value as it is stored, or else the flaw that keeps it from being of the type.</summary>
    public static (JsonNode? Value, Flaw? Flaw) Read(JsonNode value, FieldType type)
    {
        var (stored, flaw) = type.Scalar?.Read(value) ?? default;
        if (flaw is not null)
            return (null, flaw);

        var fits = stored is not null && (type is not LiteralType literal || JsonNode.DeepEquals(stored, literal.ToJson()));
        return fits ? (stored, null) : (null, WrongType(value, type));
    }

    /// <summary>The first constraint that a value of the right type breaks. For a list, only its number of items counts.</summary>
    public static Flaw? Breach(JsonNode value, FieldType type, Constraints constraints) =>
        (type, value) switch
        {
            (ListType, JsonArray items) => CountBreach(items.Count, constraints),
            (ScalarType scalar, _) => scalar.Kind.Breach(value, constraints),
            _ => null,
        };

    public static Flaw WrongType(JsonNode? value, FieldType type) =>
        new("wrong_type", $"Expected {Describe(type)}, got {JsonText.Describe(value)}.");

    private static string Describe(FieldType type) =>
        type switch
        {
            ScalarType scalar => scalar.Kind.Expectation,
            ListType => "a list",
            NestedType => $"an object of type {type}",
            ReferenceType => $"the id of an entry of {type}",
            UnionType => List(type.Alternatives.Select(Describe).Distinct()),
            _ => Excerpt(type.ToString()),
        };

    private static Flaw? CountBreach(int items, Constraints constraints)
    {
        if (items < constraints.MinItems)
            return new Flaw("too_few_items", $"Needs at least {Count(constraints.MinItems.Value, "item")}, has {items}.");
        if (items > constraints.MaxItems)
            return new Flaw("too_many_items", $"Takes at most {Count(constraints.MaxItems.Value, "item")}, has {items}.");
        return null;
    }
}
