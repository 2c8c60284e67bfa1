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
            if (member.Scalar?.FromReply(text) is { } value && ScalarRules.Read(value, member).Flaw is null)
                return value;
        }
        return null;
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();
}
