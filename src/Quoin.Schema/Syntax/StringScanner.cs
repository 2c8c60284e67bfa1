using System.Globalization;
using System.Text;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>Reads one string literal, and finds a likely end for one whose quotes are wrong.</summary>
internal static class StringScanner
{
    public static string Scan(string text, ref int position, Reporter report)
    {
        var start = position;
        var close = TextDecoder.IsCurlyQuote(text[start]) ? -1 : FindClose(text, start);
        if (close < 0 || RanIntoAnotherString(text, start, close))
            return ScanBroken(text, ref position, report);

        position = close + 1;
        var value = Unescape(text.AsSpan((start + 1)..close));
        if (TextRules.Flaw(value) is not { } flaw)
            return value;
        report.BadStringContent(new TextSpan(start, position), flaw);
        return "";
    }

    private static int FindClose(string text, int start)
    {
        var i = start + 1;
        while (i < text.Length)
        {
            if (text[i] == text[start])
                return i;
            i += text[i] == '\\' ? 2 : 1;
        }
        return -1;
    }

    /// <summary>
    /// Strings may span lines, so one that lacks its closing quote ends at the quote that opens the next. That quote
    /// gives itself away: it follows "(" or ":" and a word clings to it.
    /// </summary>
    private static bool RanIntoAnotherString(string text, int start, int close)
    {
        var content = text.AsSpan((start + 1)..close);
        return content.ContainsAny('\n', '\r')
            && content.TrimEnd(' ') is [.., '(' or ':']
            && close + 1 < text.Length
            && char.IsLetterOrDigit(text[close + 1]);
    }

    private static string ScanBroken(string text, ref int position, Reporter report)
    {
        var start = position;
        var rest = text.AsSpan(start + 1);
        var line = rest.IndexOfAny('\n', '\r') is >= 0 and var lineEnd ? rest[..lineEnd] : rest;
        var opensCurly = TextDecoder.IsCurlyQuote(text[start]);

        for (var i = 0; i < line.Length; i++)
        {
            var isApostrophe = i + 1 < line.Length && char.IsLetter(line[i + 1]);
            if (!isApostrophe && (TextDecoder.IsCurlyQuote(line[i]) || (opensCurly && line[i] is '"' or '\'')))
            {
                position = start + i + 2;
                var curly = opensCurly ? start : position - 1;
                report.CurlyQuote(new TextSpan(curly, curly + 1), text[curly]);
                return "";
            }
        }

        // The brackets that end the line most likely belong to the code around the string.
        position = start + 1 + line.TrimEnd(" \t)]},").Length;
        if (opensCurly)
            report.CurlyQuote(new TextSpan(start, start + 1), text[start]);
        else
            report.UnclosedString(new TextSpan(start, position), text[start]);
        return "";
    }

    private static string Unescape(ReadOnlySpan<char> content)
    {
        if (!content.ContainsAny('\\', '\r'))
            return content.ToString();

        var value = new StringBuilder(content.Length);
        while (content.Length > 0)
        {
            var (character, length) = content switch
            {
                ['\r', '\n', ..] => ('\n', 2),
                ['\r', ..] => ('\n', 1),
                ['\\', ('"' or '\'' or '\\' or '/') and var same, ..] => (same, 2),
                ['\\', 'b', ..] => ('\b', 2),
                ['\\', 'f', ..] => ('\f', 2),
                ['\\', 'n', ..] => ('\n', 2),
                ['\\', 'r', ..] => ('\r', 2),
                ['\\', 't', ..] => ('\t', 2),
                ['\\', 'u', _, _, _, _, ..] when IsHex(content[2..6], out var unit) => ((char)unit, 6),
                _ => (content[0], 1),
            };
            value.Append(character);
            content = content[length..];
        }
        return value.ToString();
    }

    private static bool IsHex(ReadOnlySpan<char> digits, out ushort value) =>
        ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value);
}
