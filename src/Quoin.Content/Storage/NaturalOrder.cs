using System.Text;
using Quoin.Schema.Text;

namespace Quoin.Content.Storage;

/// <summary>
/// A key that sorts text blind to case and accents, with digits by their value. PostgreSQL has the same steps as a function made
/// from these constants. Indexes hold the keys, so a change here needs a new store format.
/// </summary>
internal static class NaturalOrder
{
    public const string Function = "quoin_natural";

    /// <summary>Only the start of a text counts, so that a key is quick to make and fits into an index.</summary>
    public const int ReadCharacters = 200;
    public const int KeyCharacters = 500;

    /// <summary>A shorter number is filled up with zeros.</summary>
    public const int Digits = 20;

    public const char FirstAccent = '\u0300';
    public const char LastAccent = '\u036F';

    /// <summary>Letters that have no accent to take off, and sort with others all the same.</summary>
    public static readonly (string Letter, string SortsAs)[] Spellings =
    [
        ("ß", "ss"),
        ("æ", "ae"),
        ("œ", "oe"),
        ("þ", "th"),
        ("ø", "o"),
        ("đ", "d"),
        ("ð", "d"),
        ("ħ", "h"),
        ("ł", "l"),
    ];

    /// <summary>The scripts whose case is folded: Latin, Greek, Cyrillic and Armenian.</summary>
    public static bool HasCase(int code) => code < 0x590;

    public static string KeyOf(string text)
    {
        var letters = new StringBuilder();
        foreach (var c in Normalization.Decomposed(Start(text, ReadCharacters)))
        {
            if (c is not (>= FirstAccent and <= LastAccent))
                letters.Append(HasCase(c) ? (char)CaseFolding.Fold(new Rune(c)).Value : c);
        }
        if (!Ascii.IsValid(text))
            Array.ForEach(Spellings, spelling => letters.Replace(spelling.Letter, spelling.SortsAs));
        return Start(WithEvenNumbers(letters.ToString()), KeyCharacters);
    }

    private static string WithEvenNumbers(ReadOnlySpan<char> text)
    {
        var key = new StringBuilder();
        while (text.IndexOfAnyInRange('0', '9') is var start and >= 0)
        {
            var length = text[start..].IndexOfAnyExceptInRange('0', '9') is var end and >= 0 ? end : text.Length - start;
            var number = text.Slice(start, length).TrimStart('0');
            key.Append(text[..start]).Append('0', Math.Max(0, Digits - number.Length)).Append(number);
            text = text[(start + length)..];
        }
        return key.Append(text).ToString();
    }

    private static string Start(string text, int characters) =>
        text.Length <= characters ? text : text[..text.EnumerateRunes().Take(characters).Sum(rune => rune.Utf16SequenceLength)];
}
