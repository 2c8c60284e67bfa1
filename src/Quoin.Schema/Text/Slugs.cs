using System.Globalization;
using System.Text;

namespace Quoin.Schema.Text;

internal static class Slugs
{
    /// <summary>Only the start of a long text can end up in its slug.</summary>
    private const int ReadCharacters = 2000;

    public static bool IsSlug(string text)
    {
        var isInWord = false;
        foreach (var rune in text.EnumerateRunes())
        {
            if (!IsLetterOrDigit(rune) && !(isInWord && (rune.Value == '-' || IsMark(rune))))
                return false;
            isInWord = rune.Value != '-';
        }

        return isInWord;
    }

    /// <summary>Latin letters lose their accents, and other scripts are kept. Empty for a text with no letter or digit.</summary>
    public static string From(string text)
    {
        var slug = new StringBuilder();
        var takesMarks = false;
        foreach (var rune in Normalization.Compatible(Start(text, ReadCharacters)).ToLowerInvariant().EnumerateRunes())
        {
            if (IsSilent(rune) || (IsMark(rune) && !takesMarks))
                continue;

            var plain = IsLatin(rune) ? Accents.PlainLetters(rune.Value) : null;
            var isKept = plain is not null || IsLetterOrDigit(rune) || IsMark(rune);
            slug.Append(isKept ? plain ?? $"{rune}" : "-");
            takesMarks = isKept && !IsLatin(rune);
        }

        // Lowering a capital sigma cannot know that it ends a word.
        var words = $"{slug}"
            .Split('-', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word is [_, .., 'σ'] ? $"{word[..^1]}ς" : word);
        return Normalization.Composed(string.Join('-', words));
    }

    /// <summary>Cut after a word, if that keeps more than half.</summary>
    public static string Shorten(string slug, int most)
    {
        var start = Start(slug, most);
        if (start.Length == slug.Length || slug[start.Length] == '-')
            return start;
        return start.LastIndexOf('-') is var hyphen && 2 * hyphen > start.Length ? start[..hyphen] : start.TrimEnd('-');
    }

    private static string Start(string text, int codePoints) =>
        text[..text.EnumerateRunes().Take(codePoints).Sum(rune => rune.Utf16SequenceLength)];

    private static bool IsLatin(Rune rune) => rune.Value is < 0x250 or (>= 0x1E00 and <= 0x1EFF);

    /// <summary>Apostrophes, the soft hyphen, the joiner and variation selectors stand inside words.</summary>
    private static bool IsSilent(Rune rune) => rune.Value is '\'' or '’' or 0xAD or 0x200D or (>= 0xFE00 and <= 0xFE0F);

    private static bool IsMark(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark && !IsSilent(rune);

    private static bool IsLetterOrDigit(Rune rune) =>
        Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.LowercaseLetter
                or UnicodeCategory.OtherLetter
                or UnicodeCategory.ModifierLetter
                or UnicodeCategory.DecimalDigitNumber
                or UnicodeCategory.LetterNumber;
}
