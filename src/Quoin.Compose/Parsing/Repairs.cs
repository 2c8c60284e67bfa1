using System.Numerics;

namespace Quoin.Compose.Parsing;

/// <summary>What a reading has assumed of the way that the reply is written. It holds from then on.</summary>
[Flags]
internal enum Habits : ushort
{
    None = 0,

    /// <summary>JavaScript's or Python's syntax: comments, other quotes or none, spare commas.</summary>
    Dialect = 1,
    LooseQuotes = 2,
    LooseBackslashes = 4,
    RawLineBreaks = 8,
    Unescaped = LooseQuotes | LooseBackslashes | RawLineBreaks,

    /// <summary>An escape was read as one, so the text was not simply pasted in.</summary>
    Escapes = 16,

    /// <summary>The <c>\f</c> of <c>\frac</c> was read as a form feed, which a reply with loose backslashes never means.</summary>
    EscapesBeforeLetters = 32,

    /// <summary>A loose quote is not one of a pair around a quotation.</summary>
    OddQuotes = 64,

    /// <summary>Two well-formed items of a list were read as one text.</summary>
    JoinedItems = 128,
}

/// <summary>How far a reading departs from JSON and from the schema.</summary>
/// <param name="Slips">Single characters that it takes to be lost, doubled or wrong.</param>
/// <param name="Misfits">Keys and values that have no place in the schema as they stand.</param>
/// <param name="IsDoubtful">
/// It took for text what looks like syntax, or stands for several readings. It is never accepted, but it can keep another from it.
/// </param>
internal readonly record struct Repairs(Habits Habits, int Slips, int Misfits, bool IsDoubtful)
{
    /// <summary>Each slip and each habit counts once. Text that was pasted in with no escape at all is one fault.</summary>
    public int Cost
    {
        get
        {
            var unescaped = BitOperations.PopCount((uint)(Habits & Habits.Unescaped));
            return Slips + (Has(Habits.Dialect) ? 1 : 0) + (Has(Habits.Escapes) ? unescaped : Math.Min(unescaped, 1));
        }
    }

    public bool CanWin => !IsDoubtful && !Has(Habits.JoinedItems);

    /// <summary>It has not had to guess where anything begins or ends.</summary>
    public bool IsPlain => CanWin && Slips == 0 && !Has(Habits.LooseQuotes | Habits.LooseBackslashes);

    /// <summary>Any one of them.</summary>
    public bool Has(Habits habits) => (Habits & habits) != 0;

    public Repairs With(Habits habits) => this with { Habits = Habits | habits };

    public Repairs Slip() => this with { Slips = Slips + 1 };

    public Repairs MisfitIf(bool isMisfit) => isMisfit ? this with { Misfits = Misfits + 1 } : this;

    public Repairs DoubtIf(bool isDoubtful) => isDoubtful ? this with { IsDoubtful = true } : this;
}
