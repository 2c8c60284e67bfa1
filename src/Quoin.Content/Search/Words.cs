using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Content.Search;

/// <summary>Splits text into words without case or accents. Both engines index these, so they find the same entries.</summary>
internal static partial class Words
{
    private const int LongestWord = 64;

    /// <summary>Normalising can make a text 18 times as long, so a long one is taken in pieces.</summary>
    private const int PieceLength = 32 * 1024;

    private static readonly SearchValues<char> Breaks = SearchValues.Create(" \n,;。、");

    /// <summary>"Don't" and "H₂O" are two words to some and one to others, so they count as both.</summary>
    public static IEnumerable<string> ToIndex(string text) =>
        PiecesOf(text)
            .SelectMany(piece => WordsWithJoints(piece).Select(Joined).Prepend(Apart(piece)))
            .SelectMany(spelling => In(spelling, isQuery: false));

    /// <summary>An entry matches if it has every word of one of these lists.</summary>
    public static List<List<string>> ToFind(string text) =>
        [
            .. PiecesOf(text)
                .Take(1)
                .SelectMany(start => new[] { Apart(start), Joined(start) })
                .Distinct()
                .Select(spelling => In(spelling, isQuery: true).Take(Limits.SearchWords).ToList())
                .Where(words => words.Count > 0),
        ];

    /// <summary>The words of a prompt, to look up one by one.</summary>
    public static IEnumerable<string> In(string text) => PiecesOf(text).SelectMany(piece => In(Joined(piece), isQuery: true));

    /// <summary>A piece ends with a space or a sentence where it has one.</summary>
    private static IEnumerable<string> PiecesOf(string text)
    {
        var start = 0;
        while (text.Length - start > PieceLength)
        {
            var length = text.AsSpan(start, PieceLength).LastIndexOfAny(Breaks) + 1;
            if (length == 0)
                length = char.IsHighSurrogate(text[start + PieceLength - 1]) ? PieceLength - 1 : PieceLength;
            yield return text.Substring(start, length);
            start += length;
        }
        yield return text[start..];
    }

    private static string Apart(string text) => Normalization.Compatible(SignOrOddNumber().Replace(text, " "));

    /// <summary>The letters that a sign such as ℃ or ™ stands for are no part of the word before it.</summary>
    private static string Joined(string text) => Normalization.Compatible(InnerApostrophe().Replace(Sign().Replace(text, " $0 "), ""));

    private static IEnumerable<string> WordsWithJoints(string text)
    {
        for (var joints = Joints().Match(text); joints.Success; joints = joints.NextMatch())
        {
            var start = joints.Index;
            while (
                start > Math.Max(0, joints.Index - LongestWord)
                && (char.IsLetterOrDigit(text[start - 1]) || Accents.IsMark(text[start - 1]))
            )
                start--;
            var word = text[start..(joints.Index + joints.Length)];
            if (Joined(word) != Apart(word))
                yield return word;
        }
    }

    /// <summary>
    /// Scripts that put no spaces between words are taken in overlapping pairs. An index also holds their single
    /// characters, so that a search for one finds it.
    /// </summary>
    private static IEnumerable<string> In(string text, bool isQuery)
    {
        // The engines take wide signs for letters.
        text = LanguageName()
            .Replace(text, name => $"{(isQuery ? "" : name.Value[..1])} {name.Value.Replace('+', '＋').Replace('#', '＃')} ");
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
        if (rune.IsAscii)
            word.Append((char)rune.Value);
        else
            word.Append(Accents.PlainLetters(rune.Value) ?? WithoutMarks(rune));
    }

    /// <summary>In Cyrillic, й is a letter of its own.</summary>
    private static string WithoutMarks(Rune rune) =>
        rune.Value is not (>= 0x400 and <= 0x4FF)
        && CharacterTable.PartsOf(rune.Value, forCompatibility: false) is [var letter, var mark]
        && Accents.IsMark(mark)
            ? Accents.PlainLetters(letter) ?? WithoutMarks(new Rune(letter))
            : rune.ToString();

    private static bool IsWordPart(Rune rune) =>
        Rune.IsLetterOrDigit(rune)
        || rune.Value is '＋' or '＃'
        || (!rune.IsAscii && Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark);

    /// <summary>Thai, Lao, kana and Han.</summary>
    private static bool IsUnspaced(Rune rune) =>
        rune.Value is (>= 0xE00 and <= 0xEFF) or (>= 0x3040 and <= 0x30FF) or (>= 0x3400 and <= 0x9FFF) or (>= 0x20000 and <= 0x3FFFF)
        && IsWordPart(rune);

    [GeneratedRegex(@"[\p{So}\p{Sc}]")]
    private static partial Regex Sign();

    [GeneratedRegex(@"[\p{So}\p{Sc}\p{No}\p{Nl}]")]
    private static partial Regex SignOrOddNumber();

    [GeneratedRegex(@"(?<=[\p{L}\p{M}])['’‘ʼ`´](?=\p{L})")]
    private static partial Regex InnerApostrophe();

    /// <summary>From the first of any of these to the end of its word.</summary>
    [GeneratedRegex(@"[\p{So}\p{Sc}\p{No}\p{Nl}'’‘ʼ`´][\p{So}\p{Sc}\p{No}\p{Nl}'’‘ʼ`´\w]*")]
    private static partial Regex Joints();

    /// <summary>Such as C++ and F#.</summary>
    [GeneratedRegex(@"(?<![A-Za-z0-9\p{Ll}\p{Lu}\p{M}])[A-Za-z](\+\+|#(?![A-Za-z]))")]
    private static partial Regex LanguageName();
}
