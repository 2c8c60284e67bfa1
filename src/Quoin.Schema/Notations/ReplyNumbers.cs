using System.Globalization;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Notations;

/// <summary>Numbers as an LLM writes them inside a string.</summary>
internal static partial class ReplyNumbers
{
    /// <summary>"1,000" is left alone: it is a thousand in English and one in German.</summary>
    public static double? Read(string text)
    {
        if (Fraction().Match(text) is { Success: true } fraction)
            return ValueOf(fraction);

        var digits = Grouped().IsMatch(text) ? text.Replace(",", "") : text;
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;
    }

    /// <summary>Where fractions are ruled out, a comma before three digits can only group thousands. "12.000" may be either.</summary>
    public static double? ReadWhole(string text) =>
        text.EndsWith(".000", StringComparison.Ordinal) ? null : Read(HasDoubtfulComma(text) ? text.Replace(",", "") : text);

    public static bool HasDoubtfulComma(string text) => Thousands().IsMatch(text);

    /// <summary>Only the fractions of cups and inches. "4/5" and "10/10" are ratings, and "12/2024" is a month.</summary>
    private static double? ValueOf(Match fraction)
    {
        double Part(string name) =>
            fraction.Groups[name].Success ? double.Parse(fraction.Groups[name].Value, CultureInfo.InvariantCulture) : 0;

        var sign = fraction.Value[0] == '-' ? -1 : 1;
        var isMeasure = Part("below") is 2 or 3 or 4 or 8 or 16 && Part("above") < Part("below");
        return isMeasure ? sign * (Part("whole") + (Part("above") / Part("below"))) : null;
    }

    [GeneratedRegex(@"^-?((?<whole>[0-9]{1,9}) )?(?<above>[0-9]{1,9}) ?/ ?(?<below>[0-9]{1,9})\z")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^-?[0-9]{1,3}((,[0-9]{3}){2,}(\.[0-9]+)?|,[0-9]{3}\.[0-9]+)\z")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2},[0-9]{3}\z")]
    private static partial Regex Thousands();
}
