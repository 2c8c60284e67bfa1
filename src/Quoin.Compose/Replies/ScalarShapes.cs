using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Compose.Replies;

/// <summary>Gives a single value the type that the schema wants, where it has only one reading.</summary>
internal static partial class ScalarShapes
{
    /// <summary>The value as JSON would have it.</summary>
    public static JsonNode? AsWritten(RawText raw) =>
        raw switch
        {
            { IsQuoted: true } => raw.Text,
            { IsNull: true } => null,
            { Text: "true" or "True" or "TRUE" } => true,
            { Text: "false" or "False" or "FALSE" } => false,
            _ => JsonNumber().IsMatch(raw.Text) ? JsonText.Read(raw.Text) : raw.Text,
        };

    /// <summary>Null where no member of the type can take it.</summary>
    public static JsonNode? Coerce(RawText raw, FieldType type)
    {
        var text = raw.Text.Trim();
        var literals = type
            .Alternatives.OfType<LiteralType>()
            .Where(literal => literal.Value is string word && Vocabulary.Fold(word) == Vocabulary.Fold(text))
            .ToList();
        if (literals is [var only])
            return only.ToJson();

        foreach (var member in type.Alternatives)
        {
            JsonNode? value = member.Primitive switch
            {
                Scalar.Int or Scalar.Float => Number(text),
                Scalar.Boolean => text.ToLowerInvariant() switch
                {
                    "true" or "yes" => true,
                    "false" or "no" => false,
                    _ => (bool?)null,
                },
                Scalar.String or Scalar.DateTime => text,
                _ => null,
            };
            if (value is not null && ScalarRules.Read(value, member).Flaw is null)
                return value;
        }
        return null;
    }

    /// <summary>"1,000" is left alone: it is a thousand in English and one in German.</summary>
    private static double? Number(string text)
    {
        if (Fraction().Match(text) is { Success: true } fraction)
        {
            double Part(string name) =>
                fraction.Groups[name].Success ? double.Parse(fraction.Groups[name].Value, CultureInfo.InvariantCulture) : 0;
            return Part("below") == 0 ? null : (text[0] == '-' ? -1 : 1) * (Part("whole") + (Part("above") / Part("below")));
        }
        var digits = Grouped().IsMatch(text) ? text.Replace(",", "") : text;
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();

    [GeneratedRegex(@"^-?((?<whole>[0-9]{1,9}) )?(?<above>[0-9]{1,9}) ?/ ?(?<below>[0-9]{1,9})\z")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^-?[0-9]{1,3}((,[0-9]{3}){2,}(\.[0-9]+)?|,[0-9]{3}\.[0-9]+)\z")]
    private static partial Regex Grouped();
}
