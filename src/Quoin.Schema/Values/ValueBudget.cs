using Quoin.Schema.Primitives;

namespace Quoin.Schema.Values;

/// <summary>What checking one write may cost. A few bytes of <c>{}</c> can stand for many fields, so it counts the value as it will be stored.</summary>
internal sealed class ValueBudget
{
    private TimeSpan patternTime;

    public static Flaw TooLarge =>
        new(
            "too_large",
            $"As stored, with every default and unset field, this is more than {Limits.EntryBytes >> 20} MB or {Limits.JsonValues:N0} values."
        );

    /// <summary>For values that are stored already, and must stay usable whatever their size.</summary>
    public bool IgnoresSize { get; init; }

    /// <summary>Hears the <see cref="JsonSize.Weight"/> of each part, and may throw to stop the check.</summary>
    public Action<long>? Weigh { get; init; }

    /// <summary>What has been spent. A check that is begun again sets it back.</summary>
    public JsonSize Size { get; set; }

    /// <summary>Null until the budget is spent.</summary>
    public Flaw? Overrun { get; private set; }

    public static bool IsTooLarge(JsonSize size) => size.Bytes > Limits.EntryBytes || size.Values > Limits.JsonValues;

    public void Spend(JsonSize more)
    {
        Weigh?.Invoke(more.Weight);
        Size += more;
        if (!IgnoresSize && IsTooLarge(Size))
            Overrun ??= TooLarge;
    }

    public void SpendOnPattern(TimeSpan more)
    {
        patternTime += more;
        if (patternTime > Limits.AllPatternsTime)
            Overrun ??= new Flaw(
                "pattern_timeout",
                $"The patterns took more than {Limits.AllPatternsTime.TotalSeconds} seconds in all. Simplify them."
            );
    }
}
