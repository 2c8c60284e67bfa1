using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Schema.Text;

namespace Quoin.Schema.Notations;

internal enum DecimalMark
{
    Dot,
    Comma,
}

/// <summary>Numbers as spreadsheets write them: either decimal mark, and thousands grouped by the other, a space or an apostrophe.</summary>
internal static partial class NumberSpellings
{
    /// <summary>The mark, if the text is a number with only one of them.</summary>
    public static DecimalMark? MarkShownBy(string text) =>
        (Parse(text, DecimalMark.Dot), Parse(text, DecimalMark.Comma)) switch
        {
            (not null, null) => DecimalMark.Dot,
            (null, not null) => DecimalMark.Comma,
            _ => null,
        };

    public static (JsonNode? Value, string? Problem) Read(string text, DecimalMark? mark)
    {
        var (withDot, withComma) = (Parse(text, DecimalMark.Dot), Parse(text, DecimalMark.Comma));
        if (withDot is null || withComma is null || withDot == withComma)
            return (withDot ?? withComma) is { } number
                ? (number, null)
                : (null, $"{Wording.Quote(text)} is not a number. Write it as in 1234.5, with no unit, or leave the cell empty.");
        if (mark is null)
            return (
                null,
                $"{Wording.Quote(text)} is ambiguous: it could be {withDot} or {withComma}. Say which mark the decimals have with --decimal dot or --decimal comma."
            );
        return (mark == DecimalMark.Dot ? withDot : withComma, null);
    }

    private static double? Parse(string text, DecimalMark mark)
    {
        text = text.Replace('−', '-');
        if (mark == DecimalMark.Comma)
            text = string.Concat(
                text.Select(c =>
                    c switch
                    {
                        ',' => '.',
                        '.' => ',',
                        _ => c,
                    }
                )
            );
        return
            Number().IsMatch(text)
            && double.TryParse(Grouping().Replace(text, ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    [GeneratedRegex(
        @"^[+-]?([0-9]*|[1-9][0-9]{0,2}([,'’ \u00A0\u202F][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?([eE][+-]?[0-9]+)?\z"
    )]
    private static partial Regex Number();

    [GeneratedRegex(@"[,'’ \u00A0\u202F]")]
    private static partial Regex Grouping();
}
