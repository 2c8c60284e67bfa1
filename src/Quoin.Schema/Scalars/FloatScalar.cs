using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Float = Register(new FloatScalar());
}

internal sealed class FloatScalar() : NumberScalar("Float")
{
    public override IReadOnlyList<string> OtherNames => ["Number"];

    public override IReadOnlyList<string> ForeignNames => ["double", "decimal", "real"];

    public override string Meaning => "Any finite number.";

    public override string Expectation => "a number";

    public override ColumnType Storage => ColumnType.Real;

    public override Spellings Spellings { get; } = new(JsonType: "number", TypeScript: "number", CSharp: "double", Prompt: "number");

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value)
    {
        if (value.AsNumber() is not { } number)
            return default;

        // Adding zero turns -0 into 0, which the engines would otherwise disagree about.
        return double.IsFinite(number) ? (number + 0.0, null) : (null, new Flaw("out_of_range", "The number is too large."));
    }

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) =>
        conventions.ReadNumber(cell, takesFractions: true);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [SampleBetween(wish.Constraints.Min ?? double.MinValue, wish.Constraints.Max ?? double.MaxValue, wish)];
}
