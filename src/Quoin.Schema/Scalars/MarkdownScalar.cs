using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Markdown = Register(new MarkdownScalar());
}

internal sealed partial class MarkdownScalar() : TextScalar("Markdown")
{
    public override IReadOnlyList<string> ForeignNames => ["richtext"];

    public override string Meaning => "Text in Markdown, with a preview in the Studio.";

    public override Spellings Spellings { get; } = PlainText with { Prompt = "MarkdownString" };

    public override bool IsProse => true;

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value) => base.Read(AssetScalar.Unsigned(value));

    public override string Shown(string text) =>
        CodeOrAddress().Replace(text, found => found.Groups["kept"] is { Success: true } kept ? kept.Value : " ");

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [
            $"## {wish.Label}\n\nThe **sample** provider wrote this. Set an API key to have a real model write here.\n\n- One point\n- Another point",
            wish.Label,
        ];

    [GeneratedRegex(
        """
              (?<kept> ```(?s:.*?)``` | ~~~(?s:.*?)~~~ | `[^`\n]*` | ^([ ]{4}|\t) (?! [ \t]* ([-*+]|[0-9]+\.)[ ] ) .* )  # code
            | \\ (?<kept> [+\#] )
            | \]\( [ ]* (?> <[^<>\n]*> | (?: [^\s()]+ | \([^\s()]*\) )* )                # of a link or an image
            | ^[ ]{0,3} \[ [^\]^\n]+ \]: [ ]* (?= \S*[/.\#]\w ) (?>\S+) (?= [ \r]*$ | [ ]+["'(] )          # of a link's definition
            | \b(?:href|src)= (?: "[^"\n]*" | '[^'\n]*' )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Multiline
    )]
    private static partial Regex CodeOrAddress();
}
