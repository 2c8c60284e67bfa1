using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar DateTime = Register(new DateTimeScalar());
}

internal sealed class DateTimeScalar() : Scalar("DateTime")
{
    private static readonly DateTime SampleTime = new(2030, 1, 15, 9, 30, 0, DateTimeKind.Utc);

    public override IReadOnlyList<string> ForeignNames => ["time", "timestamp"];

    public override bool IsCore => true;

    public override string Meaning => "A moment, kept in UTC to the millisecond.";

    public override string Expectation => "an ISO 8601 date";

    public override ColumnType Storage => ColumnType.Timestamp;

    public override Spellings Spellings { get; } =
        new(JsonType: "string", TypeScript: "Date", CSharp: "global::System.DateTimeOffset", Prompt: "Iso8601String")
        {
            TypeScriptInput = "Date | string",
            Codec = "$date",
        };

    /// <summary>As in Laizy.</summary>
    public override bool TakesNullAsZero => true;

    public override Func<DateTime, JsonNode> ValueAt => static now => Timestamps.Format(now);

    public override Action<FileConventions, string> Observe => static (conventions, cell) => conventions.ObserveDate(cell);

    public override JsonNode? Zero() => null;

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value)
    {
        if (value.AsText() is not { } written)
            return default;
        if (Timestamps.Parse(written) is { } time)
            return (Timestamps.Format(time), null);
        return (
            null,
            new Flaw("invalid_date", $"Expected an ISO 8601 date such as \"{Timestamps.Example}\", got {Wording.Quote(written)}.")
        );
    }

    public override (string Keyword, JsonNode? Value)[] Keywords(Constraints constraints) => [("format", "date-time")];

    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value) => (value.AsText()?.Trim(), true);

    public override JsonNode FromReply(string text) => text;

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) => conventions.ReadDate(cell);

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [Timestamps.Format(SampleTime.AddMinutes(wish.Distinct ?? 0))];
}
