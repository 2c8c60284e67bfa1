using System.Globalization;
using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Scalars;

internal static partial class KnownScalars
{
    public static readonly Scalar Date = Register(new DateScalar());
}

internal sealed class DateScalar() : Scalar("Date")
{
    private const string Form = "yyyy-MM-dd";

    private static readonly DateTime SampleDay = new(2030, 1, 15, 0, 0, 0, DateTimeKind.Utc);

    public override string Meaning => "A day, as YYYY-MM-DD, in no time zone.";

    public override string Expectation => "a day such as \"2024-01-15\"";

    /// <summary>In this form, days sort as text does.</summary>
    public override ColumnType Storage => ColumnType.Text;

    public override Spellings Spellings { get; } =
        new(JsonType: "string", TypeScript: "string", CSharp: "global::System.DateOnly", Prompt: "YyyyMmDdString");

    public override Func<DateTime, JsonNode> ValueAt => static now => DayOf(now);

    public override Action<FileConventions, string> Observe => static (conventions, cell) => conventions.ObserveDate(cell);

    public override JsonNode? Zero() => null;

    public override (JsonNode? Value, Flaw? Flaw) Read(JsonNode value)
    {
        if (value.AsText() is not { } written)
            return default;
        return DateOnly.TryParseExact(written, Form, CultureInfo.InvariantCulture, DateTimeStyles.None, out _)
            ? (written, null)
            : (null, new Flaw("invalid_date", $"Expected {Expectation}, with no time, got {Wording.Quote(written)}."));
    }

    public override (string Keyword, JsonNode? Value)[] Keywords(Constraints constraints) => [("format", "date")];

    /// <summary>The day as it is written, whatever the offset after it.</summary>
    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value)
    {
        var text = value.AsText()?.Trim() ?? "";
        return Timestamps.Parse(text.Split('T', 't', ' ')[0]) is { } day && Timestamps.Parse(text) is { } moment
            ? (DayOf(day), moment == day)
            : default;
    }

    public override JsonNode? FromReply(string text) => FromOtherType(text) is (var day, IsExact: true) ? day : null;

    public override (JsonNode? Value, string? Problem) FromCell(string cell, FileConventions conventions) =>
        conventions.ReadDate(cell) switch
        {
            ({ } moment, _) when FromOtherType(moment) is (var day, IsExact: true) => (day, null),
            ({ }, _) => (
                null,
                $"{Wording.Quote(cell)} has a time, and a Date holds only the day. Remove the time, or make the field a DateTime."
            ),
            var unread => unread,
        };

    public override IReadOnlyList<JsonNode> Samples(SampleWish wish) => [DayOf(SampleDay.AddDays(wish.Distinct % 1_000_000 ?? 0))];

    private static string DayOf(DateTime time) => time.ToString(Form, CultureInfo.InvariantCulture);
}
