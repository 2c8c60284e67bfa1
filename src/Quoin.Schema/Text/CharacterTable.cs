using System.Collections;
using System.Globalization;

namespace Quoin.Schema.Text;

/// <summary>What characters are made of. It is read when the first text beyond ASCII needs it.</summary>
internal static class CharacterTable
{
    // Hangul's syllables are not listed, since they follow from a first consonant, a vowel and perhaps a last consonant.
    private const int Syllables = 0xAC00;
    private const int Firsts = 0x1100;
    private const int Vowels = 0x1161;
    private const int BeforeLasts = 0x11A7;
    private const int FirstCount = 19;
    private const int VowelCount = 21;
    private const int LastCount = 28;

    private static readonly Dictionary<int, (int[] Parts, bool IsCanonical)> Decompositions = [];
    private static readonly Dictionary<long, int> Compositions = [];
    private static readonly Dictionary<int, int> Classes = [];
    private static readonly BitArray Changing = new(0x110000);

    static CharacterTable()
    {
        using var reader = new StreamReader(
            typeof(CharacterTable).Assembly.GetManifestResourceStream("normalization.txt")
                ?? throw new InvalidOperationException("The build left out normalization.txt.")
        );
        while (reader.ReadLine() is { } line)
        {
            if (!line.StartsWith('#'))
                Add(line.Split(' '));
        }
        for (var code = Vowels; code < BeforeLasts + LastCount; code++)
            Changing[code] = true;

        // What is made of a character that changes, as ẛ is of ſ, changes with it.
        foreach (var (code, (parts, _)) in Decompositions)
            Changing[code] |= Changing[parts[0]];
    }

    /// <summary>False where the character stays in every composed form, and joins nothing before it.</summary>
    public static bool MayChange(int code) => Changing[code];

    public static bool MayChange(string text)
    {
        foreach (var rune in text.EnumerateRunes())
        {
            if (Changing[rune.Value])
                return true;
        }
        return false;
    }

    /// <summary>Marks are put in the order of their classes. Anything else has 0.</summary>
    public static int ClassOf(int code) => Changing[code] ? Classes.GetValueOrDefault(code) : 0;

    /// <summary>One step of taking it apart; null where it has no parts.</summary>
    public static int[]? PartsOf(int code, bool forCompatibility)
    {
        if (!IsSyllable(code))
            return Decompositions.TryGetValue(code, out var known) && (known.IsCanonical || forCompatibility) ? known.Parts : null;

        var (open, last) = Math.DivRem(code - Syllables, LastCount);
        return last > 0 ? [code - last, BeforeLasts + last] : [Firsts + (open / VowelCount), Vowels + (open % VowelCount)];
    }

    public static int? Join(int first, int second)
    {
        if (first is >= Firsts and < Firsts + FirstCount && second is >= Vowels and < Vowels + VowelCount)
            return Syllables + ((((first - Firsts) * VowelCount) + second - Vowels) * LastCount);
        if (IsSyllable(first) && (first - Syllables) % LastCount == 0 && second is > BeforeLasts and < BeforeLasts + LastCount)
            return first + second - BeforeLasts;
        return Compositions.TryGetValue(Pair(first, second), out var joined) ? joined : null;
    }

    private static bool IsSyllable(int code) => code is >= Syllables and < Syllables + (FirstCount * VowelCount * LastCount);

    private static long Pair(int first, int second) => (first * 0x110000L) + second;

    private static int Hex(string digits) => int.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private static void Add(string[] row)
    {
        var code = Hex(row[0]);
        if (row[1] != "0")
            (Classes[code], Changing[code]) = (int.Parse(row[1], CultureInfo.InvariantCulture), true);
        if (row is not [_, _, var kind, ..])
            return;

        var parts = Array.ConvertAll(row[3..], Hex);
        Decompositions[code] = (parts, IsCanonical: kind != "~");
        if (kind == "+")
            (Compositions[Pair(parts[0], parts[1])], Changing[parts[1]]) = (code, true);
        else
            Changing[code] = true;
    }
}
