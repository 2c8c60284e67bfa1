using System.Globalization;
using System.Text;
using Quoin.Content.Storage;
using Quoin.Schema.Text;

namespace Quoin.Content.Search;

/// <summary>Splits text into words without case or accents. Both engines index these, so they find the same entries.</summary>
internal static class Words
{
    private const int LongestWord = 64;

    /// <summary>
    /// Scripts that put no spaces between words are taken in overlapping pairs. An index also holds their single
    /// characters, so that a search for one finds it.
    /// </summary>
    public static IEnumerable<string> In(string text, bool isQuery = false)
    {
        var word = new StringBuilder();
        var (previous, isPaired) = ((Rune?)null, false);
        var runes = text.EnumerateRunes().Append(new Rune(' ')).Select(CaseFolding.Fold).Where(rune => !Accents.IsMark(rune.Value));
        foreach (var rune in runes)
        {
            var isUnspaced = IsUnspaced(rune);
            if (previous is { } last && (isUnspaced || (isQuery && !isPaired)))
                yield return isUnspaced ? $"{last}{rune}" : $"{last}";
            (isPaired, previous) = (isUnspaced && previous is not null, isUnspaced ? rune : null);
            if (isUnspaced && !isQuery)
                yield return $"{rune}";

            if (!isUnspaced && IsWordPart(rune))
            {
                if (word.Length < LongestWord)
                    Append(word, rune);
            }
            else if (word.Length > 0)
            {
                yield return word.ToString();
                word.Clear();
            }
        }
    }

    private static void Append(StringBuilder word, Rune rune)
    {
        const int FullWidthOffset = 0xFEE0;
        if (rune.IsAscii || rune.Value is >= 0xFF10 and <= 0xFF5A)
            word.Append((char)(rune.IsAscii ? rune.Value : rune.Value - FullWidthOffset));
        else
            word.Append(Accents.PlainLetters(rune.Value) ?? rune.ToString());
    }

    private static bool IsWordPart(Rune rune) =>
        Rune.IsLetterOrDigit(rune)
        || (!rune.IsAscii && Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark);

    /// <summary>Thai, Lao, kana and Han.</summary>
    private static bool IsUnspaced(Rune rune) =>
        rune.Value is (>= 0xE00 and <= 0xEFF) or (>= 0x3040 and <= 0x30FF) or (>= 0x3400 and <= 0x9FFF) or (>= 0x20000 and <= 0x3FFFF)
        && IsWordPart(rune);
}
