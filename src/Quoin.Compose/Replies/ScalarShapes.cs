using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Compose.Parsing;
using Quoin.Schema.Models;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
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
            _ when RawWords.AsBoolean(raw.Text) is { } flag => flag,
            _ => JsonNumber().IsMatch(raw.Text) ? JsonText.Read(raw.Text) : raw.Text,
        };

    /// <summary>Null where no member of the type can take it.</summary>
    public static JsonNode? Coerce(RawText raw, FieldType type, bool mayBeSeveral)
    {
        var text = raw.Text.Trim();
        var meant = FoldLiteral(Undecorated(text));
        var literals = type
            .Alternatives.OfType<LiteralType>()
            .Where(literal => literal.Value is string word && FoldLiteral(word) == meant)
            .ToList();
        if (literals is [var only] && meant.Length > 0)
            return only.ToJson();

        // Among numbers, "000" is what is left of "1,000".
        if (mayBeSeveral && raw is { IsQuoted: false, Text: ['0', >= '0' and <= '9', ..] })
            return null;

        var commaMayMeanMore = mayBeSeveral || type.Alternatives.Any(member => member.Scalar is NumberScalar and not IntScalar);
        foreach (var member in type.Alternatives)
        {
            if (member.Scalar is IntScalar && commaMayMeanMore && ReplyNumbers.HasDoubtfulComma(text))
                continue;
            if (member.Scalar?.FromReply(text) is { } value && ScalarRules.Read(value, member).Flaw is null)
                return value;
        }
        return null;
    }

    /// <summary>Without emphasis, quotes or a sentence's end. Other signs stay, since "C++" is not "C".</summary>
    private static string Undecorated(string text)
    {
        const string Openers = "*_`'\"([“";
        const string Closers = "*_`'\")]”";
        var word = text.AsSpan().TrimEnd(".!");
        while (word is [var first, .., var last] && Openers.IndexOf(first) is >= 0 and var pair && Closers[pair] == last)
            word = word[1..^1].Trim().TrimEnd(".!");
        return word.ToString();
    }

    /// <summary>A sign at either end is no separator: "A-" is not "A".</summary>
    private static string FoldLiteral(string word) =>
        $"{(word is ['-' or '$', ..] ? word[0] : "")}{Vocabulary.Fold(word)}{(word is [.., '-' or '$'] ? word[^1] : "")}";

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();
}
