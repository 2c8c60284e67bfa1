using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using static Quoin.Schema.Text.Wording;

namespace Quoin.Schema.Values;

/// <summary>The checks on values that have no parts.</summary>
internal static class ScalarRules
{
    public const long LargestInt = (1L << 53) - 1;

    /// <summary>The value as it is stored, or else the flaw that keeps it from being of the type.</summary>
    public static (JsonNode? Value, Flaw? Flaw) Read(JsonNode value, FieldType type)
    {
        switch (type.Primitive)
        {
            case Scalar.String when value.GetValueKind() == JsonValueKind.String:
                var text = value.AsText();
                if ((text is null ? TextRules.LoneSurrogate : TextRules.Flaw(text)) is { } flaw)
                    return (null, new Flaw("invalid_text", $"Holds {flaw}, which cannot be stored as text."));
                return Accept(text);
            case Scalar.DateTime when value.AsText() is { } written:
                return Timestamps.Parse(written) is { } time
                    ? Accept(Timestamps.Format(time))
                    : (
                        null,
                        new Flaw("invalid_date", $"Expected an ISO 8601 date such as \"{Timestamps.Example}\", got {Quote(written)}.")
                    );
            case Scalar.Int when value.AsNumber() is { } number && Math.Floor(number) == number:
                return Math.Abs(number) <= LargestInt
                    ? Accept((long)number)
                    : (null, new Flaw("out_of_range", $"Whole numbers go up to ±{LargestInt}."));
            case Scalar.Float when value.AsNumber() is { } number:
                // Adding zero turns -0 into 0, which the engines would otherwise disagree about.
                return double.IsFinite(number) ? Accept(number + 0.0) : (null, new Flaw("out_of_range", "The number is too large."));
            case Scalar.Boolean when value.AsBoolean() is { } flag:
                return Accept(flag);
            default:
                return (null, WrongType(value, type));
        }

        (JsonNode?, Flaw?) Accept(JsonNode? stored) =>
            type is LiteralType literal && !JsonNode.DeepEquals(stored, literal.ToJson()) ? (null, WrongType(value, type)) : (stored, null);
    }

    /// <summary>The first constraint that a value of the right type breaks. For a list, only its number of items counts.</summary>
    public static Flaw? Breach(JsonNode value, FieldType type, Constraints constraints)
    {
        if (value is JsonArray { Count: var items } && type is ListType)
        {
            return items < constraints.MinItems
                    ? new Flaw("too_few_items", $"Needs at least {Count(constraints.MinItems.Value, "item")}, has {items}.")
                : items > constraints.MaxItems
                    ? new Flaw("too_many_items", $"Takes at most {Count(constraints.MaxItems.Value, "item")}, has {items}.")
                : null;
        }
        if (type.IsNumber && value.AsNumber() is { } number)
        {
            return number < constraints.Min ? new Flaw("too_small", $"Must be at least {constraints.Min}, is {number}.")
                : number > constraints.Max ? new Flaw("too_large", $"Must be at most {constraints.Max}, is {number}.")
                : null;
        }
        return type.IsText && value.AsText() is { } text ? TextBreach(text, constraints) : null;
    }

    public static Flaw WrongType(JsonNode? value, FieldType type) =>
        new("wrong_type", $"Expected {Describe(type)}, got {JsonText.Describe(value)}.");

    public static string Describe(FieldType type) =>
        type switch
        {
            { IsText: true } => "a string",
            ScalarType { Kind: Scalar.Int } => "a whole number",
            ScalarType { Kind: Scalar.Float } => "a number",
            ScalarType { Kind: Scalar.Boolean } => "true or false",
            ScalarType { Kind: Scalar.DateTime } => "an ISO 8601 date",
            ScalarType => "a JSON value",
            ListType => "a list",
            NestedType => $"an object of type {type}",
            ReferenceType => $"the id of an entry of {type}",
            UnionType => List(type.Alternatives.Select(Describe).Distinct()),
            _ => Excerpt(type.ToString()),
        };

    private static Flaw? TextBreach(string text, Constraints constraints)
    {
        var length = constraints is { MinLength: null, MaxLength: null } ? 0 : TextRules.CodePoints(text);
        if (length < constraints.MinLength)
            return new Flaw("too_short", $"Needs at least {Count(constraints.MinLength.Value, "character")}, has {length:N0}.");
        if (length > constraints.MaxLength)
            return new Flaw("too_long", $"Takes at most {Count(constraints.MaxLength.Value, "character")}, has {length:N0}.");
        return constraints.Pattern is not { } pattern
            ? null
            : pattern.IsMatch(text) switch
            {
                true => null,
                false => new Flaw("pattern_mismatch", $"Must match the pattern /{Excerpt(pattern.Source, 200)}/."),
                null => new Flaw(
                    "pattern_timeout",
                    $"The pattern /{Excerpt(pattern.Source, 200)}/ took too long on this value. Simplify the pattern."
                ),
            };
    }
}
