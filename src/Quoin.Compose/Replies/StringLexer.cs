using System.Globalization;
using System.Text;
using static Quoin.Compose.Replies.ReplyText;

namespace Quoin.Compose.Replies;

/// <summary>Reads strings, whatever their quotes, and tells a closing quote from one that the model forgot to escape.</summary>
internal sealed class StringLexer(ReplyText text, Lookahead lookahead)
{
    public async ValueTask<string> ReadKeyAsync()
    {
        var opening = await text.PeekAsync();
        text.Advance();
        var key = new StringBuilder();
        while (await text.PeekAsync() is var c && !Lookahead.Closes(c, opening))
            await TakeAsync(key, c);
        text.Advance();
        return key.ToString();
    }

    /// <summary>Appends to <paramref name="value"/> as it goes, and never half an escape.</summary>
    public async ValueTask ReadValueAsync(StringBuilder value, Container container)
    {
        var opening = await text.PeekAsync();
        if (opening is '"' or '\'' && await text.PeekAsync(1) == opening && await text.PeekAsync(2) == opening)
        {
            await ReadTripleAsync(value, opening);
            return;
        }

        text.Advance();
        // An unescaped quote that opens a quotation makes the next one likely to close that, and not the string.
        var (isInQuotation, passedPlausibleEnd) = (false, false);
        while (true)
        {
            var c = await text.PeekAsync();
            if (Lookahead.Closes(c, opening))
            {
                var next = container == Container.None ? Continuation.Certain : await lookahead.AfterValueAsync(1, container);
                if (next == Continuation.Certain || (next == Continuation.Plausible && !isInQuotation))
                    break;
                if (container == Container.Object && !isInQuotation && await lookahead.KeyAsync(0) is { IsKnown: true })
                {
                    EndBeforeKey(value);
                    return;
                }

                passedPlausibleEnd |= next == Continuation.Plausible;
                isInQuotation = !isInQuotation && OpensQuotation(value, await text.PeekAsync(1));
            }
            else if (c == '”' && opening == '"' && await IsCurlyCloseAsync(container))
            {
                break;
            }
            await TakeAsync(value, c);
        }

        text.Advance();
        if (isInQuotation && passedPlausibleEnd)
            throw new UnreadableReplyException(
                "A string holds quotes that are not escaped, and it is not clear where it ends. Write them as \\\"."
            );
    }

    private static bool OpensQuotation(StringBuilder before, int after) =>
        (before.Length == 0 || char.IsWhiteSpace(before[^1]) || before[^1] is '(' or '[' or '{' or ':' or '=' or ',' or '—')
        && after != End
        && !char.IsWhiteSpace((char)after);

    /// <summary>The closing quote is missing, and the quote here opens the next key.</summary>
    private static void EndBeforeKey(StringBuilder value)
    {
        var kept = value.ToString().AsSpan().TrimEnd();
        value.Length = kept.EndsWith(",") ? kept.Length - 1 : kept.Length;
    }

    /// <summary>Only where the text would not be valid JSON if the string went on.</summary>
    private async ValueTask<bool> IsCurlyCloseAsync(Container container)
    {
        var (offset, crossesLine) = await text.PastBlanksAsync(1);
        var c = await text.PeekAsync(offset);
        if (c is not (',' or '}' or ']'))
            return false;

        var (next, crossesNext) = await text.PastBlanksAsync(offset + 1);
        if (c == ',' && container == Container.Object)
            return await text.PeekAsync(next) == '"' && await lookahead.KeyAsync(next) is { IsKnown: true };
        return c == ',' ? crossesNext && await text.PeekAsync(next) == '"' : crossesLine || await text.PeekAsync(next) == End;
    }

    private async ValueTask ReadTripleAsync(StringBuilder value, int quote)
    {
        text.Advance(3);
        while (true)
        {
            var c = await text.PeekAsync();
            var isAtTriple = c == quote && await text.PeekAsync(1) == quote && await text.PeekAsync(2) == quote;
            // Of a longer run of quotes, the last three close the string.
            if (isAtTriple && await text.PeekAsync(3) != quote)
                break;
            await TakeAsync(value, c);
        }
        text.Advance(3);
    }

    private ValueTask TakeAsync(StringBuilder value, int c)
    {
        if (c == '\\')
            return TakeEscapeAsync(value);
        value.Append(c == End ? throw UnreadableReplyException.Cut() : (char)c);
        text.Advance();
        return ValueTask.CompletedTask;
    }

    /// <summary>A backslash that starts no escape, as in LaTeX or a Windows path, stays.</summary>
    private async ValueTask TakeEscapeAsync(StringBuilder value)
    {
        var (character, length) = await text.PeekAsync(1) switch
        {
            ('"' or '\'' or '\\' or '/') and var same => ((char)same, 2),
            'b' => ('\b', 2),
            'f' => ('\f', 2),
            'n' => ('\n', 2),
            'r' => ('\r', 2),
            't' => ('\t', 2),
            'u'
                when await text.PeekAsync(5) != End
                    && ushort.TryParse(text.Slice(2, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var unit) => (
                (char)unit,
                6
            ),
            _ => ('\\', 1),
        };
        value.Append(character);
        text.Advance(length);
    }
}
