using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Slug = Register(new SlugScalar());
}

internal sealed class SlugScalar() : CheckedTextScalar("Slug")
{
    public override string Meaning =>
        "A part of an address: lower-case letters and digits of any script, with hyphens. With `from`, it is made once.";

    public override string Expectation =>
        "a slug such as \"hello-world\", of lower-case letters and digits with single hyphens between them";

    public override Spellings Spellings { get; } = PlainText with { Prompt = "LowerCaseSlugString" };

    public override bool HasForm(string text) => Slugs.IsSlug(text);

    /// <summary>Keyboards and file systems encode one accent in two ways, and an address has to be found by either.</summary>
    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value) =>
        base.Read(value) is var read && read.Value.AsText() is { } text ? (Normalization.Composed(text), null) : read;

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [$"sample-{wish.Distinct ?? 1}"];
}
