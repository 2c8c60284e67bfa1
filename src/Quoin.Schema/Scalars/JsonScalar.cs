using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Json = Register(new JsonScalar());
}

/// <summary>Any value. It is no single value, so nothing is reworded to become one: whatever comes is taken as it is.</summary>
internal sealed class JsonScalar() : Scalar("Json")
{
    public static Flaw TooDeep => new("too_deep", $"Is nested more than {Limits.ValueNesting} levels deep.");

    public override IReadOnlyList<string> ForeignNames => ["any", "object"];

    public override string Meaning => "Any JSON value.";

    public override string Expectation => "a JSON value";

    public override ColumnType Storage => ColumnType.Json;

    public override Spellings Spellings { get; } =
        new(JsonType: null, TypeScript: "unknown", CSharp: "global::System.Text.Json.Nodes.JsonNode", Prompt: "any");

    public override Scalar? Primitive => null;

    /// <param name="depth">How deep in an entry the value stands.</param>
    public static (JsonNode? Value, Flaw? Flaw) Read(JsonNode value, int depth) =>
        FlawIn(value, depth) is { } flaw ? (null, flaw) : (value.DeepClone(), null);

    public override JsonNode? Zero() => null;

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value) => Read(value, depth: 0);

    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value) => default;

    public override JsonNode? FromReply(string text) => null;

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) => (cell, null);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [new JsonObject { ["placeholder"] = true }];

    private static Flaw? FlawIn(JsonNode? value, int depth) =>
        value switch
        {
            _ when depth > Limits.ValueNesting => TooDeep,
            JsonObject item => item.Select(property => FlawIn(property.Value, depth + 1)).FirstOrDefault(flaw => flaw is not null),
            JsonArray items => items.Select(item => FlawIn(item, depth + 1)).FirstOrDefault(flaw => flaw is not null),
            _ when value?.GetValueKind() == JsonValueKind.String && value.AsText() is null => new Flaw(
                "invalid_text",
                $"Holds {TextRules.LoneSurrogate}, which cannot be stored as text."
            ),
            _ => null,
        };
}
