using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Boolean = Register(new BooleanScalar());
}

internal sealed class BooleanScalar() : Scalar("Boolean")
{
    private static readonly string[] Yes =
    [
        "true",
        "yes",
        "y",
        "1",
        "x",
        "on",
        "wahr",
        "ja",
        "vrai",
        "oui",
        "verdadero",
        "sí",
        "si",
        "vero",
        "waar",
    ];
    private static readonly string[] No = ["false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee"];

    public override IReadOnlyList<string> ForeignNames => ["bool"];

    public override bool IsCore => true;

    public override string Meaning => "True or false.";

    public override string Expectation => "true or false";

    public override ColumnType Storage => ColumnType.Boolean;

    public override Spellings Spellings { get; } = new(JsonType: "boolean", TypeScript: "boolean", CSharp: "bool", Prompt: "boolean");

    public override JsonNode Zero() => false;

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value) => (value.AsBoolean(), null);

    /// <summary>2 is no Boolean.</summary>
    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value) =>
        (value.AsText()?.Trim().ToLowerInvariant() ?? JsonText.Write(value)) switch
        {
            "true" or "1" => (true, true),
            "false" or "0" => (false, true),
            _ => (null, false),
        };

    public override JsonNode? FromReply(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" => true,
            "false" or "no" => false,
            _ => (bool?)null,
        };

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions)
    {
        var answer = cell.ToLowerInvariant();
        return Yes.Contains(answer) || No.Contains(answer)
            ? (Yes.Contains(answer), null)
            : (null, $"{Wording.Quote(cell)} is neither yes nor no. Write true or false.");
    }

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [wish.Position is null || wish.Position % 2 == 1];
}
