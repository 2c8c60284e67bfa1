using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>Tells what stands at a position, without deciding what to make of it.</summary>
internal sealed class Lookahead(ReplyText text, Vocabulary vocabulary)
{
    public const int LongestKey = 100;

    private static readonly string[] Keywords = ["true", "false", "null"];

    public static bool IsCloser(int c) => c is '}' or ']';

    /// <summary>A model that writes Chinese or Japanese slips into their punctuation.</summary>
    public static bool IsWideComma(int c) => c is '，' or '、';

    public static bool IsKeyPart(int c) => IsLetterOrDigit(c) || c is '_' or '$' or '-';

    /// <summary>A short key and its colon, in double quotes or none.</summary>
    public KeyAhead? KeyAt(int at)
    {
        var isQuoted = text[at] == '"';
        var start = isQuoted ? at + 1 : at;
        var end = start;
        while (end - start < LongestKey && (IsKeyPart(text[end]) || (isQuoted && end > start && text[end] == ' ')))
            end++;
        if (end == start || (isQuoted && text[end] != '"'))
            return null;

        var colon = text.PastBlanks(isQuoted ? end + 1 : end);
        return text[colon] is ':' or '：' ? new KeyAhead(isQuoted, vocabulary.Knows(text.Received[start..end]), colon + 1) : null;
    }

    public bool IsKnownWord(int at) => WordEnd(at) is var end && end > at && vocabulary.Knows(text.Received[at..end]);

    /// <summary>A key of the schema that follows a string and its comma, and lacks its colon or its closing quote.</summary>
    public bool IsBrokenKeyAt(int at) =>
        text.Received[..at].TrimEnd() is [.., '"', ','] && IsKnownWord(at + 1) && text[WordEnd(at + 1)] is '"' or ':';

    /// <summary>A key, and after it something that prose would not have after a colon.</summary>
    public bool IsMemberAt(int at, bool mustBeKnown) =>
        KeyAt(at) is { } key && (key.IsKnown || (key.IsQuoted && !mustBeKnown)) && IsValueAt(text.PastBlanks(key.End));

    public bool IsValueAt(int at) => text[at] is '{' or '[' || Quote.IsStart(text[at]) || ScalarEnd(at) > at;

    /// <summary>The end of JSON's number or keyword that starts here; <paramref name="at"/> where there is none.</summary>
    public int ScalarEnd(int at)
    {
        if (text[at] is 't' or 'f' or 'n')
        {
            foreach (var keyword in Keywords)
            {
                if (text.Has(at, keyword) && text.Received[at..].StartsWith(keyword))
                    return at + keyword.Length;
            }
            return at;
        }

        var digits = text[at] == '-' ? at + 1 : at;
        var end = text[digits] == '0' ? digits + 1 : PastDigits(digits);
        if (end == digits)
            return at;
        if (text[end] == '.' && PastDigits(end + 1) is var fraction && fraction > end + 1)
            end = fraction;
        if (text[end] is not ('e' or 'E'))
            return end;

        var exponent = text[end + 1] is '+' or '-' ? end + 2 : end + 1;
        return PastDigits(exponent) > exponent ? PastDigits(exponent) : end;
    }

    public bool IsCommentAt(int at) =>
        text[at] switch
        {
            '/' => text[at + 1] is '/' or '*',
            '#' => text[at + 1] == ' ',
            '-' => text.Has(at, "-- "),
            _ => false,
        };

    /// <summary>Null where a block comment is never closed.</summary>
    public int? CommentEnd(int at)
    {
        var isBlock = text[at + 1] == '*';
        var end = at + 2;
        while (text[end] != End && !(isBlock ? text.Has(end, "*/") : text[end] == '\n'))
            end++;
        if (isBlock)
            return text[end] == End ? null : end + 2;

        // In a reply of one line, the comment would hide the closers.
        var isLastLine = text[end] == End;
        while (isLastLine && IsCloser(text[end - 1]))
            end--;
        return end;
    }

    private int WordEnd(int at)
    {
        var end = at;
        while (end - at < LongestKey && IsKeyPart(text[end]))
            end++;
        return end;
    }

    private int PastDigits(int at)
    {
        while (text[at] is >= '0' and <= '9')
            at++;
        return at;
    }

    /// <param name="End">Past its colon.</param>
    internal readonly record struct KeyAhead(bool IsQuoted, bool IsKnown, int End);
}
