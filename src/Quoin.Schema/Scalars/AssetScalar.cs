using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Scalars;

/// <summary>What the addresses of pictures and of other files have in common.</summary>
internal abstract class AssetScalar(string name) : TextScalar(name)
{
    public static readonly string[] IncludedKeys =
    [
        "url",
        "name",
        "filename",
        "contentType",
        "size",
        "width",
        "height",
        "alt",
        "focus",
        "placeholder",
    ];

    public override Spellings Spellings { get; } = PlainText with { Prompt = "UrlString", Codec = "$asset" };

    public override bool IsAsset => true;

    /// <summary>An included asset can be written back as it was read.</summary>
    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value) => base.Read(Unsigned(UrlOfIncluded(value) ?? value));

    /// <inheritdoc cref="AssetNames.WithoutSignatures"/>
    public static JsonNode Unsigned(JsonNode value) => value.AsText() is { } text ? AssetNames.WithoutSignatures(text) : value;

    public static JsonNode? UrlOfIncluded(JsonNode value) =>
        value is JsonObject asset && (asset.ContainsKey("name") || asset.All(pair => IncludedKeys.Contains(pair.Key)))
            ? asset["url"]
            : null;

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [$"data:image/svg+xml,{Uri.EscapeDataString(PlaceholderPicture.Draw(wish.Label))}", wish.Label];
}
