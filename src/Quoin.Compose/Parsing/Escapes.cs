using System.Globalization;
using System.Text;
using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>What a backslash in a string can mean.</summary>
internal static class Escapes
{
    private const int LongestQuotation = 80;

    private static readonly string[] Contractions = ["s", "t", "d", "m", "re", "ve", "ll"];

    /// <summary>The length of the escape that starts here, or 0. <c>\'</c> is one, though not JSON's.</summary>
    public static int LengthAt(ReplyText text, int at)
    {
        if (text[at + 1] != 'u')
            return text[at + 1] is '"' or '\'' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't' ? 2 : 0;
        for (var i = 2; i < 6; i++)
        {
            if (!char.IsAsciiHexDigit((char)text[at + i]))
                return 0;
        }
        return 6;
    }

    /// <summary>As in <c>\frac</c> and <c>\beta</c>.</summary>
    public static bool MayBeCommand(int second, int third) => second is 'b' or 'f' && IsLetter(third);

    /// <summary>An escape that another language has, which is neither JSON's nor a backslash of the text.</summary>
    public static bool IsForeignAt(ReplyText text, int at) =>
        text[at + 1] switch
        {
            'x' or 'U' => char.IsAsciiHexDigit((char)text[at + 2]) && char.IsAsciiHexDigit((char)text[at + 3]),
            'u' => text[at + 2] == '{',
            var other => other is '“' or '”' or '‘' or '’' or '\n' or '\r',
        };

    /// <summary>The length of a stretch whose backslashes nobody would mean as text, or 0.</summary>
    public static int UnmistakableLengthAt(ReplyText text, int at) =>
        text[at + 1] switch
        {
            'n' when !IsBlank(text[at - 1]) && text[at - 1] != '\\' => ParagraphBreakAt(text, at),
            '"' when text[at - 1] is ' ' or '(' or '=' => QuotationAt(text, at),
            '\'' when IsLetter(text[at - 1]) && IsContraction(text, at + 2) => 2,
            _ => 0,
        };

    public static string Decode(ReadOnlySpan<char> written, Quote? quote, Habits habits)
    {
        if (quote == Quote.Fence)
            return FencedText(written).ToString();
        if (quote is null || !written.Contains('\\'))
            return written.ToString();

        var text = new StringBuilder(written.Length);
        while (written.IndexOf('\\') is var at and >= 0)
        {
            var (character, length) = Read(written[at..], keepsCommands: habits.HasFlag(Habits.LooseBackslashes));
            text.Append(written[..at]).Append(character);
            written = written[(at + length)..];
        }
        return text.Append(written).ToString();
    }

    private static (char Character, int Length) Read(ReadOnlySpan<char> escape, bool keepsCommands) =>
        escape[1..] switch
        {
            [var second, var third, ..] when keepsCommands && MayBeCommand(second, third) => ('\\', 1),
            [('"' or '\'' or '\\' or '/') and var same, ..] => (same, 2),
            ['b', ..] => ('\b', 2),
            ['f', ..] => ('\f', 2),
            ['n', ..] => ('\n', 2),
            ['r', ..] => ('\r', 2),
            ['t', ..] => ('\t', 2),
            ['u', _, _, _, _, ..]
                when ushort.TryParse(escape[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var unit) => (
                (char)unit,
                6
            ),
            _ => ('\\', 1),
        };

    /// <summary>Without the line that names the language, and the break before the closing fence.</summary>
    private static ReadOnlySpan<char> FencedText(ReadOnlySpan<char> written)
    {
        var firstBreak = written.IndexOf('\n');
        var lastBreak = written.LastIndexOf('\n');
        var isBlock = firstBreak < lastBreak && !written[..firstBreak].TrimEnd().Contains(' ') && written[lastBreak..].IsWhiteSpace();
        return isBlock ? written[(firstBreak + 1)..lastBreak].TrimEnd('\r') : written;
    }

    /// <summary>An empty line or a list's bullet, before the start of a sentence.</summary>
    private static int ParagraphBreakAt(ReplyText text, int at)
    {
        var isEmptyLine = text.Has(at + 2, "\\n");
        var length = isEmptyLine ? 4 : 2;
        var words = at + length;
        while (text[words] is '#' or '-' or '*' && words < at + length + 3)
            words++;

        var isMarked = words > at + length && text[words] == ' ';
        var startsSentence = isMarked ? IsLetter(text[words + 1]) : isEmptyLine && char.IsUpper((char)text[words]);
        return startsSentence ? length : 0;
    }

    private static int QuotationAt(ReplyText text, int at)
    {
        if (!IsLetter(text[at + 2]) || !IsLetter(text[at + 3]))
            return 0;
        var end = at + 4;
        while (end < at + LongestQuotation && text[end] is >= ' ' and not ('"' or '\\'))
            end++;
        return text.Has(end, "\\\"") && (IsLetterOrDigit(text[end - 1]) || text[end - 1] is '.' or '!' or '?') ? end + 2 - at : 0;
    }

    private static bool IsContraction(ReplyText text, int at) =>
        Array.Exists(Contractions, ending => text.Has(at, ending) && text[at + ending.Length] == ' ');
}
