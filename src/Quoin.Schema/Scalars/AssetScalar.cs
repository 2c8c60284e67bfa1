using System.Text.Json.Nodes;

namespace Quoin.Schema.Scalars;

/// <summary>What the addresses of pictures and of other files have in common.</summary>
internal abstract class AssetScalar(string name) : TextScalar(name)
{
    public override Spellings Spellings { get; } = PlainText with { Prompt = "UrlString", Codec = "$asset" };

    public override bool IsAsset => true;

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [$"data:image/svg+xml,{Uri.EscapeDataString(PlaceholderPicture.Draw(wish.Label))}", wish.Label];
}
