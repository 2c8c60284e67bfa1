using System.Globalization;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Primitives;

/// <summary>ISO 8601 in, and one fixed UTC form out, which sorts as text.</summary>
internal static partial class Timestamps
{
    public const string Example = "2024-01-15T09:30:00Z";

    /// <summary>The time, to the millisecond that is stored.</summary>
    public static DateTime Now => DateTime.UnixEpoch.AddMilliseconds(DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());

    public static string Format(DateTime utc) => string.Concat(utc.ToString("O", CultureInfo.InvariantCulture).AsSpan(0, 23), "Z");

    /// <summary>One that does not is read as UTC.</summary>
    public static bool NamesZone(string text) => Iso8601().Match(text).Groups["zone"].Success;

    public static DateTime? Parse(string text)
    {
        if (Iso8601().Match(text) is not { Success: true } match)
            return null;

        int Part(string name) =>
            match.Groups[name] is { Success: true } group ? int.Parse(group.ValueSpan, CultureInfo.InvariantCulture) : 0;
        var (year, month, day) = (Part("year"), Part("month"), Part("day"));
        if (
            year < 1
            || month is < 1 or > 12
            || day < 1
            || day > DateTime.DaysInMonth(year, month)
            || Part("hour") > 23
            || Part("minute") > 59
            || Part("second") > 59
            || Part("offsetHour") > 23
            || Part("offsetMinute") > 59
        )
        {
            return null;
        }

        var millisecond = int.Parse(match.Groups["fraction"].Value.PadRight(3, '0').AsSpan(0, 3), CultureInfo.InvariantCulture);
        var local = new DateTime(year, month, day, Part("hour"), Part("minute"), Part("second"), millisecond);
        var offset = new TimeSpan(Part("offsetHour"), Part("offsetMinute"), 0);
        var ticks = local.Ticks + (match.Groups["sign"].ValueSpan is "-" ? offset.Ticks : -offset.Ticks);
        return ticks < 0 || ticks > DateTime.MaxValue.Ticks ? null : new DateTime(ticks, DateTimeKind.Utc);
    }

    [GeneratedRegex(
        """
            ^(?<year>[0-9]{4})(?<dash>-?)(?<month>[0-9]{2})\k<dash>(?<day>[0-9]{2})
            ([Tt\ ](?<hour>[0-9]{2}):?(?<minute>[0-9]{2})(:?(?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,12}))?)?
            (?<zone>[Zz]|(?<sign>[+-])(?<offsetHour>[0-9]{2})(:?(?<offsetMinute>[0-9]{2}))?)?)?\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Iso8601();
}
