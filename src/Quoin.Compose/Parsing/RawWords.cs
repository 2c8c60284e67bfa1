using System.Text.RegularExpressions;

namespace Quoin.Compose.Parsing;

/// <summary>Words without quotes that are not text.</summary>
internal static partial class RawWords
{
    public static bool IsNull(ReadOnlySpan<char> word) => word is "" or "null" or "None" or "Null" or "NULL" or "nil" or "undefined";

    public static bool? AsBoolean(ReadOnlySpan<char> word) =>
        word switch
        {
            "true" or "True" or "TRUE" => true,
            "false" or "False" or "FALSE" => false,
            _ => null,
        };

    public static bool IsKeyword(ReadOnlySpan<char> word) => IsNull(word) || AsBoolean(word) is not null;

    /// <summary>Stands where the model left content out.</summary>
    public static bool IsEllipsis(ReadOnlySpan<char> words) => words is ['.', '.', '.', ..] or ['…', ..];

    /// <summary>Some of it means something in YAML, Markdown, Python or JavaScript, so it may not all be text.</summary>
    public static bool HasForeignSyntax(ReadOnlySpan<char> words) => IsCall(words) || ForeignStart().IsMatch(words);

    private static bool IsCall(ReadOnlySpan<char> words) =>
        words[^1] == ')' && words.IndexOf('(') is > 0 and var open && char.IsLetterOrDigit(words[open - 1]);

    [GeneratedRegex(
        """
            ^( ([-*+•] | [0-9]+[.)]) \s       # a list's marker
             | [|>][-+]? \s                   # a block of YAML
             | [a-z]{1,2} '.*' \z             # a string with a prefix
             | (null|None|undefined) \s* [^\w\s]
             | (NaN|-?Infinity) \z )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex ForeignStart();
}
