using System.Globalization;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Migrations.Converting;

/// <summary>Conversions between single values. None guesses: "1,5" is no number, and 2 is no Boolean.</summary>
internal static class ScalarCasts
{
    /// <summary>The value as one of the type's members, or null. It is not exact when digits were dropped.</summary>
    public static (JsonNode? Value, FieldType? Member, bool IsExact) Cast(JsonNode value, FieldType type)
    {
        if (UnionChoice.OfPrimitive(value, type) is { } fitting)
            return (ScalarRules.Read(value, fitting).Value, fitting, true);

        foreach (var member in type.Alternatives)
        {
            if (Reword(value, member.Primitive) is ({ } reworded, var isExact) && ScalarRules.Read(reworded, member).Value is { } cast)
                return (cast, member, isExact);
        }
        return default;
    }

    private static (JsonNode? Value, bool IsExact) Reword(JsonNode value, Scalar? kind)
    {
        var text = value.AsText()?.Trim();
        return kind switch
        {
            Scalar.String => (text ?? JsonText.Write(value), true),
            Scalar.DateTime => (text, true),
            Scalar.Int when value.AsNumber() is { } number => (Math.Truncate(number), Math.Truncate(number) == number),
            Scalar.Int or Scalar.Float when value.AsBoolean() is { } flag => (flag ? 1.0 : 0.0, true),
            Scalar.Int
            or Scalar.Float
                when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) && double.IsFinite(parsed) => (
                parsed,
                KeepsDigits(text, parsed)
            ),
            Scalar.Boolean => (
                (text?.ToLowerInvariant() ?? JsonText.Write(value)) switch
                {
                    "true" or "1" => true,
                    "false" or "0" => false,
                    _ => (JsonNode?)null,
                },
                true
            ),
            _ => default,
        };
    }

    /// <summary>A double holds about 17 digits, so a long account number does not survive as one.</summary>
    private static bool KeepsDigits(string text, double parsed) =>
        Digits(text) == Digits(parsed.ToString("R", CultureInfo.InvariantCulture));

    private static string Digits(string number) => string.Concat(number.Split('e', 'E')[0].Where(char.IsAsciiDigit)).Trim('0');
}
