using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Int = Register(new IntScalar());
}

internal sealed class IntScalar() : NumberScalar("Int")
{
    /// <summary>The largest that JavaScript holds exactly.</summary>
    private const long Largest = (1L << 53) - 1;

    public override IReadOnlyList<string> ForeignNames => ["integer", "long", "bigint"];

    public override string Meaning => "A whole number.";

    public override string Expectation => "a whole number";

    public override ColumnType Storage => ColumnType.Integer;

    public override Spellings Spellings { get; } = new(JsonType: "integer", TypeScript: "number", CSharp: "long", Prompt: "integer");

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value)
    {
        if (value.AsNumber() is not { } number || Math.Floor(number) != number)
            return default;
        return Math.Abs(number) <= Largest ? ((long)number, null) : (null, new Flaw("out_of_range", $"Whole numbers go up to ±{Largest}."));
    }

    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value) =>
        value.AsNumber() is { } number ? (Math.Truncate(number), Math.Truncate(number) == number) : base.FromOtherType(value);

    public override JsonNode? FromReply(string text) => ReplyNumbers.ReadWhole(text);

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) =>
        conventions.ReadNumber(cell, takesFractions: false);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) =>
        [SampleBetween(Math.Ceiling(wish.Constraints.Min ?? double.MinValue), Math.Floor(wish.Constraints.Max ?? double.MaxValue), wish)];
}
