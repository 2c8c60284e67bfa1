using System.Globalization;
using System.Text.Json.Nodes;
using Quoin.Schema.Notations;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Scalars;

/// <summary>What whole numbers and fractions have in common.</summary>
internal abstract class NumberScalar(string name) : Scalar(name)
{
    public override bool IsCore => true;

    public override bool IsNumber => true;

    public override Action<FileConventions, string> Observe => static (conventions, cell) => conventions.ObserveNumber(cell);

    public override JsonNode Zero() => 0L;

    public override Flaw? Breach(JsonNode value, Constraints constraints)
    {
        var number = value.AsNumber();
        if (number < constraints.Min)
            return new Flaw("too_small", $"Must be at least {constraints.Min}, is {number}.");
        if (number > constraints.Max)
            return new Flaw("too_large", $"Must be at most {constraints.Max}, is {number}.");
        return null;
    }

    public override (string Keyword, JsonNode? Value)[] Keywords(Constraints constraints) =>
        [("minimum", constraints.Min), ("maximum", constraints.Max)];

    /// <summary>"1,5" is no number here.</summary>
    public override (JsonNode? Value, bool IsExact) FromOtherType(JsonNode value)
    {
        if (value.AsBoolean() is { } flag)
            return (flag ? 1.0 : 0.0, true);

        var text = value.AsText()?.Trim();
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) || !double.IsFinite(parsed))
            return default;
        return (parsed, KeepsDigits(text, parsed));
    }

    public override JsonNode? FromReply(string text) => ReplyNumbers.Read(text);

    /// <summary>The wish's number, or one near it that lies in the range.</summary>
    protected static double SampleBetween(double least, double most, SampleWish wish)
    {
        var spreadsOverRange = wish is { IsUnique: true, Constraints.Min: not null };
        var usual = spreadsOverRange ? least + ((wish.Distinct ?? 0) % (Math.Floor(Math.Min(most - least, 1e9)) + 1)) : wish.Distinct ?? 1;
        return Math.Max(least, Math.Min(most, usual));
    }

    /// <summary>A double holds about 17 digits, so a long account number does not survive as one.</summary>
    private static bool KeepsDigits(string text, double parsed) =>
        Digits(text) == Digits(parsed.ToString("R", CultureInfo.InvariantCulture));

    private static string Digits(string number) => string.Concat(number.Split('e', 'E')[0].Where(char.IsAsciiDigit)).Trim('0');
}
