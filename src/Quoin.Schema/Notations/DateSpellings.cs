using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Schema.Notations;

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>Dates as people and spreadsheets write them. A time without an offset is UTC.</summary>
internal static partial class DateSpellings
{
    /// <summary>As in Excel, a two-digit year below this is in this century.</summary>
    private const int CenturyPivot = 30;

    /// <summary>The order, if the text is a date in only one of them.</summary>
    public static DateOrder? OrderShownBy(string text) =>
        (Parse(text, DateOrder.Dmy), Parse(text, DateOrder.Mdy)) switch
        {
            (not null, null) => DateOrder.Dmy,
            (null, not null) => DateOrder.Mdy,
            _ => null,
        };

    public static bool IsDotted(string text) => Dotted().IsMatch(text);

    public static (JsonNode? Value, string? Problem) Read(string text, DateOrder? order)
    {
        var (dayFirst, monthFirst) = (Parse(text, DateOrder.Dmy), Parse(text, DateOrder.Mdy));
        if (dayFirst is null && monthFirst is null)
            return (null, $"{Wording.Quote(text)} is not a date that Quoin knows. Write it as 2026-04-03 or 2026-04-03 14:30.");
        if (dayFirst == monthFirst)
            return (dayFirst, null);

        order ??= EvidentOrder(text, dayFirst, monthFirst);
        if (order is null)
            return (
                null,
                $"{Wording.Quote(text)} is ambiguous: the day or the month could come first. Say which with --date-order dmy or --date-order mdy."
            );

        var date = order == DateOrder.Dmy ? dayFirst : monthFirst;
        if (date is null)
            return (null, $"{Wording.Quote(text)} is no date in the order {order.ToString()?.ToLowerInvariant()}. Check --date-order.");
        return (date, null);
    }

    private static DateOrder? EvidentOrder(string text, string? dayFirst, string? monthFirst)
    {
        if (dayFirst is null)
            return DateOrder.Mdy;

        // Dots put the day first wherever they are used.
        return monthFirst is null || IsDotted(text) ? DateOrder.Dmy : null;
    }

    private static string? Parse(string text, DateOrder order)
    {
        if (Timestamps.Parse(text) is { } iso)
            return Timestamps.Format(iso);
        if (Spelling().Match(text) is not { Success: true } match)
            return null;

        string Part(string name) => match.Groups[name].Value;
        int Number(string name) => Part(name).Length == 0 ? 0 : int.Parse(Part(name), CultureInfo.InvariantCulture);
        bool Has(string name) => Part(name).Length > 0;

        var (day, month) = order switch
        {
            DateOrder.Dmy when Has("first") => (Number("first"), Number("second")),
            DateOrder.Mdy when Has("first") => (Number("second"), Number("first")),
            _ when Has("name") => (Number("day"), MonthOf(Part("name"))),
            _ => (Number("day"), Number("month")),
        };

        var year = Number("year");
        if (Part("year").Length != 4)
            year += year < CenturyPivot ? 2000 : 1900;

        var hour = Number("hour");
        if (Has("half"))
        {
            if (hour is 0 or > 12)
                return null;
            hour = (hour % 12) + (Part("half") is "p" or "P" ? 12 : 0);
        }

        var clock = $"{hour:00}:{Number("minute"):00}:{Number("seconds"):00}{Part("fraction")}{Part("offset")}";
        return Timestamps.Parse($"{year:0000}-{month:00}-{day:00}T{clock}") is { } time ? Timestamps.Format(time) : null;
    }

    private static int MonthOf(string name) =>
        Array.FindIndex(CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, month =>
            month.StartsWith(name, StringComparison.OrdinalIgnoreCase)
        ) + 1;

    [GeneratedRegex(
        """
            ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?
            ( (?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
            | (?<first>[0-9]{1,2})[-/.]\s?(?<second>[0-9]{1,2})[-/.]\s?(?<year>[0-9]{4}|[0-9]{2})
            | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\s]+(?<name>[a-z]{3,9})\.?[-/,\s]+(?<year>[0-9]{4}|[0-9]{2})
            | (?<name>[a-z]{3,9})\.?\s+(?<day>[0-9]{1,2})(st|nd|rd|th)?,?\s+(?<year>[0-9]{4}) )
            ((T|,?\s+(at\s+)?)(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<seconds>[0-9]{2})(?<fraction>[.,][0-9]{1,9})?)?(\s*(?<half>[ap])\.?m\.?)?
            \s*(z|utc|gmt)?(?<offset>[+-][0-9]{2}(:?[0-9]{2})?)?)?\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();

    [GeneratedRegex(@"^[0-9]{1,2}\.")]
    private static partial Regex Dotted();
}
