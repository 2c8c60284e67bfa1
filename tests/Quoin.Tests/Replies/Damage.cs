using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Tests.Replies;

/// <summary>What models do to their JSON.</summary>
internal static partial class Damage
{
    public const string ProseAlone = "prose alone";
    public const string TwoAtOnce = "two at once";

    public static readonly string[] Kinds =
    [
        "quote lost",
        "quote doubled",
        "comma lost",
        "comma doubled",
        "colon lost",
        "colon doubled",
        "brace lost",
        "brace doubled",
        "quotes unescaped",
        "backslashes unescaped",
        "line breaks unescaped",
        "nothing escaped",
        "one escape dropped",
        ProseAlone,
    ];

    private static readonly (string Before, string After)[] Prose =
    [
        ("Here it is:\n", ""),
        ("", "\nI hope that helps!"),
        ("```json\n", "\n```"),
        ("Sure, I used {placeholders} [1].\n\n```\n", "\n```\nSay \"more\" for more."),
        ("<think>A {draft}, then.</think>\n", " Done (see {above})."),
    ];

    /// <summary>In one line with or without spaces, or indented.</summary>
    public static string Write(JsonNode value, Random random)
    {
        var layout = random.Next(3);
        var options = new JsonSerializerOptions { WriteIndented = layout == 0, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var json = value.ToJsonString(options).Replace(@"\uD83C\uDF75", "🍵");
        return layout < 2 ? json : Tokens().Replace(json, token => token.Value is "," or ":" ? $"{token} " : token.Value);
    }

    /// <summary>The same text where it has nothing to damage in this way.</summary>
    public static string Apply(string kind, string json, Random random)
    {
        string AtOneOf(List<int> places, string how)
        {
            if (places.Count == 0)
                return json;
            var at = places[random.Next(places.Count)];
            return how == "lost" ? json.Remove(at, 1) : json.Insert(at, $"{json[at]}");
        }

        return kind.Split(' ') switch
        {
            ["quote", var how] => AtOneOf(Syntax(json, "\""), how),
            ["comma", var how] => AtOneOf(Syntax(json, ","), how),
            ["colon", var how] => AtOneOf(Syntax(json, ":"), how),
            ["brace", var how] => AtOneOf(Syntax(json, "{}[]"), how),
            ["quotes", _] => Unescape(json, "\""),
            ["backslashes", _] => Unescape(json, "\\"),
            ["line", ..] => Unescape(json, "nt"),
            ["nothing", _] => Unescape(json, "\"\\nt"),
            ["one", ..] => AtOneOf(
                [.. Escapes().Matches(json).Where(escape => escape.Value[1] is '"' or '\\').Select(escape => escape.Index)],
                "lost"
            ),
            ["two", ..] => ApplyTwo(json, random),
            _ => json,
        };
    }

    /// <summary>Two characters of the syntax, each lost or doubled.</summary>
    private static string ApplyTwo(string json, Random random)
    {
        var places = Syntax(json, "\",:{}[]").OrderBy(_ => random.Next()).Take(2).OrderDescending();
        return places.Aggregate(json, (text, at) => random.Next(2) == 0 ? text.Remove(at, 1) : text.Insert(at, $"{text[at]}"));
    }

    public static string Surround(string json, Random random)
    {
        var (before, after) = Prose[random.Next(Prose.Length)];
        return before + json + after;
    }

    private static List<int> Syntax(string json, string wanted) =>
        [
            .. Tokens()
                .Matches(json)
                .SelectMany(token => new[] { token.Index, token.Index + token.Length - 1 })
                .Distinct()
                .Where(at => wanted.Contains(json[at])),
        ];

    private static string Unescape(string json, string wanted) =>
        Escapes().Replace(json, escape => wanted.Contains(escape.Value[1]) ? Regex.Unescape(escape.Value) : escape.Value);

    [GeneratedRegex(
        """
            "(\\.|[^"\\])*"|[{}\[\],:]
            """
    )]
    private static partial Regex Tokens();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escapes();
}
