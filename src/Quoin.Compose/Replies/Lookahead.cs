using static Quoin.Compose.Replies.ReplyText;

namespace Quoin.Compose.Replies;

internal enum Container
{
    None,
    Object,
    List,
}

/// <summary>How much the text after some point looks like JSON going on.</summary>
internal enum Continuation
{
    None,

    /// <summary>As it would in valid JSON, though prose could too.</summary>
    Plausible,

    /// <summary>With a key of the schema, or the end of the line or reply.</summary>
    Certain,
}

/// <summary>
/// Judges whether a value ends at some point by what follows it. Everything that can follow a value in valid JSON is at
/// least plausible, which is why valid JSON is never "repaired". A look passes blanks and one key, and no further.
/// </summary>
internal sealed class Lookahead(ReplyText text, Vocabulary vocabulary)
{
    private const int LongestKey = 100;
    private const int MostClosers = 4;

    public static bool IsOpeningQuote(int c) => c is '"' or '\'' or '“' or '‘' or '`';

    public static bool Closes(int c, int opening) =>
        opening switch
        {
            '“' => c is '”' or '"',
            '‘' => c is '’' or '\'',
            _ => c == opening,
        };

    public async ValueTask<Continuation> AfterValueAsync(int ahead, Container container)
    {
        var (offset, crossesLine) = await text.PastBlanksAsync(ahead);
        switch (await text.PeekAsync(offset))
        {
            case End:
                return Continuation.Certain;
            case '}' or ']':
                return await AfterClosersAsync(offset);
            case ',' or ';' when container == Container.Object:
                return await AfterCommaInObjectAsync(offset + 1);
            case ',':
                return await AfterCommaInListAsync(offset + 1);
            case '+' when offset > ahead && await text.PeekAsync((await text.PastBlanksAsync(offset + 1)).Offset) == '"':
                throw new UnreadableReplyException("JSON cannot join strings with +. Write each as one string.");
            case '/' when await text.PeekAsync(offset + 1) is '/' or '*':
            case '#' when offset > ahead && await text.PeekAsync(offset + 1) == ' ':
                return Continuation.Plausible;
            case var c when container == Container.Object:
                return offset > ahead || IsOpeningQuote(c) ? AfterMissingComma(await KeyAsync(offset), crossesLine) : Continuation.None;
            case var c:
                return offset > ahead && (IsOpeningQuote(c) || (crossesLine && c is '{' or '['))
                    ? Continuation.Plausible
                    : Continuation.None;
        }
    }

    /// <summary>Whether a key and its colon start here.</summary>
    public async ValueTask<(bool IsKey, bool IsKnown, bool IsQuoted)> KeyAsync(int ahead)
    {
        var opening = await text.PeekAsync(ahead);
        var isQuoted = IsOpeningQuote(opening);
        var start = isQuoted ? ahead + 1 : ahead;
        var end = start;
        while (true)
        {
            var c = await text.PeekAsync(end);
            var endsKey = isQuoted ? Closes(c, opening) : !IsBareKeyPart(c);
            if (endsKey)
                break;

            // A key too long to see the end of, or cut off, may still be one.
            if (c is End or '\n' || end - start >= LongestKey)
                return (isQuoted && c != '\n', false, isQuoted);
            end += c == '\\' ? 2 : 1;
        }

        var after = await text.PeekAsync((await text.PastBlanksAsync(isQuoted ? end + 1 : end)).Offset);
        var isKey = (isQuoted || end > start) && (after == ':' || (isQuoted && after == End));
        return (isKey, isKey && vocabulary.Knows(text.Slice(start, end - start)), isQuoted);
    }

    public static bool IsBareKeyPart(int c) => c != End && (char.IsLetterOrDigit((char)c) || c is '_' or '$' or '-');

    private static Continuation AfterMissingComma((bool IsKey, bool IsKnown, bool IsQuoted) key, bool crossesLine) =>
        key switch
        {
            { IsKey: false } => Continuation.None,
            { IsKnown: true } when key.IsQuoted || crossesLine => Continuation.Certain,
            { IsQuoted: true } when crossesLine => Continuation.Plausible,
            _ => Continuation.None,
        };

    private async ValueTask<Continuation> AfterCommaInObjectAsync(int ahead)
    {
        var (offset, crossesLine) = await text.PastBlanksAsync(ahead);
        var c = await text.PeekAsync(offset);
        if (c is End)
            return Continuation.Certain;
        if (c is '}' or ']')
            return await AfterClosersAsync(offset);
        if (c == '#' || (c == '/' && await text.PeekAsync(offset + 1) is '/' or '*') || await text.IsAtAsync("...", offset))
            return Continuation.Plausible;

        var key = await KeyAsync(offset);
        if (!key.IsKey)
            return Continuation.None;
        if (key.IsKnown && (key.IsQuoted || crossesLine))
            return Continuation.Certain;
        if (key.IsKnown || key.IsQuoted || crossesLine || await OpensValueAsync(offset))
            return Continuation.Plausible;
        return Continuation.None;
    }

    /// <summary>Whether the bare key here is followed by something that prose would not have after a colon.</summary>
    private async ValueTask<bool> OpensValueAsync(int ahead)
    {
        while (await text.PeekAsync(ahead++) != ':')
            continue;
        var (offset, _) = await text.PastBlanksAsync(ahead);
        var c = await text.PeekAsync(offset);
        return IsOpeningQuote(c) || c is '{' or '[' || await IsKeywordOrNumberAsync(offset);
    }

    private async ValueTask<Continuation> AfterCommaInListAsync(int ahead)
    {
        var (offset, crossesLine) = await text.PastBlanksAsync(ahead);
        var c = await text.PeekAsync(offset);
        if (c is ']' or '}')
            return await AfterClosersAsync(offset);
        var startsItem =
            IsOpeningQuote(c) || c is End or '{' or '[' or '/' or '#' or '.' or '…' or ',' || await IsKeywordOrNumberAsync(offset);
        if (crossesLine && startsItem)
            return Continuation.Certain;
        return crossesLine || startsItem ? Continuation.Plausible : Continuation.None;
    }

    private async ValueTask<bool> IsKeywordOrNumberAsync(int ahead) =>
        await text.PeekAsync(ahead) is (>= '0' and <= '9') or '-'
        || await text.IsAtAsync("true", ahead)
        || await text.IsAtAsync("false", ahead)
        || await text.IsAtAsync("null", ahead)
        || await text.IsAtAsync("none", ahead);

    private async ValueTask<Continuation> AfterClosersAsync(int ahead)
    {
        for (var closers = 0; closers < MostClosers; closers++)
        {
            (ahead, var crossesLine) = await text.PastBlanksAsync(ahead + 1);
            var c = await text.PeekAsync(ahead);
            if (c is End || (crossesLine && c == '`'))
                return Continuation.Certain;
            if (c == ',')
                return (await KeyAsync((await text.PastBlanksAsync(ahead + 1)).Offset)).IsKnown || await OpensKnownObjectAsync(ahead + 1)
                    ? Continuation.Certain
                    : Continuation.Plausible;
            if (c is not ('}' or ']'))
                break;
        }
        return Continuation.Plausible;
    }

    private async ValueTask<bool> OpensKnownObjectAsync(int ahead)
    {
        var (offset, _) = await text.PastBlanksAsync(ahead);
        return await text.PeekAsync(offset) == '{' && (await KeyAsync((await text.PastBlanksAsync(offset + 1)).Offset)).IsKnown;
    }
}
