using System.Text.Json.Nodes;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Markdown = Register(new MarkdownScalar());
}

internal sealed class MarkdownScalar() : TextScalar("Markdown")
{
    public override IReadOnlyList<string> ForeignNames => ["richtext"];

    public override string Meaning => "Text in Markdown, with a preview in the Studio.";

    public override Spellings Spellings { get; } = PlainText with { Prompt = "MarkdownString" };

    public override bool IsProse => true;

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [
            $"## {wish.Label}\n\nThe **sample** provider wrote this. Set an API key to have a real model write here.\n\n- One point\n- Another point",
            wish.Label,
        ];
}
