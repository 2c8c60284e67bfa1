using System.Text;
using Quoin.Schema;
using Quoin.Schema.Text;
using static Quoin.Compose.Replies.ReplyText;

namespace Quoin.Compose.Replies;

/// <summary>Reads one JSON-like value in a single pass, showing it in a <see cref="Preview"/> as it goes.</summary>
internal sealed class LenientParser
{
    private readonly ReplyText text;
    private readonly Lookahead lookahead;
    private readonly StringLexer strings;

    /// <summary>A closer that was read out of turn, as in <c>["x"}]</c>, and is owed to the enclosing value.</summary>
    private bool owesCloser;

    public LenientParser(ReplyText text, Vocabulary vocabulary)
    {
        this.text = text;
        lookahead = new Lookahead(text, vocabulary);
        strings = new StringLexer(text, lookahead);
    }

    /// <summary>Whether a key of the schema has been read since the last top-level value began.</summary>
    public bool SawKnownKey { get; private set; }

    /// <summary>JSON that arrived inside a string. Null unless the whole text is one object or list.</summary>
    public static RawValue? Reparse(string json, Vocabulary vocabulary)
    {
        if (json.AsSpan().Trim() is not (['{', .., '}'] or ['[', .., ']']))
            return null;

        async Task<RawValue?> ParseAsync()
        {
            var text = new ReplyText(null, json.Trim());
            try
            {
                var value = await new LenientParser(text, vocabulary).ParseAsync(null);
                return await text.PeekAsync() == End ? value : null;
            }
            catch (UnreadableReplyException)
            {
                return null;
            }
        }

        // All of the text is there, so nothing waits.
        return ParseAsync().GetAwaiter().GetResult();
    }

    public ValueTask<RawValue> ParseAsync(Preview? preview)
    {
        (SawKnownKey, owesCloser) = (false, false);
        return ParseValueAsync(preview, Container.None, depth: 0);
    }

    private async ValueTask<RawValue> ParseValueAsync(Preview? preview, Container container, int depth)
    {
        if (depth > Limits.JsonNesting)
            throw new UnreadableReplyException($"The reply is nested more than {Limits.ValueNesting} levels deep.");

        var c = await SkipBlanksAsync();
        var value = c switch
        {
            '{' => await ParseObjectAsync(preview, depth),
            '[' => await ParseListAsync(preview, depth),
            _ when Lookahead.IsOpeningQuote(c) => await ParseStringAsync(preview, container),
            _ => await ParseBareAsync(container),
        };
        preview?.Complete(value);
        return value;
    }

    private async ValueTask<RawValue> ParseObjectAsync(Preview? preview, int depth)
    {
        var value = new RawObject();
        text.Advance();
        preview?.OpenObject();
        while (!await TakeCloserAsync('}', ']', depth) || (depth == 0 && await GoesOnAsync()))
        {
            SawKnownKey |= (await lookahead.KeyAsync(0)).IsKnown;
            var key = await ParseKeyAsync();
            value.Properties.Add((key, await ParseValueAsync(preview?.Property(value, key), Container.Object, depth + 1)));
        }
        return value;
    }

    /// <summary>One brace too many ends the reply's value early; the fields after it must not be dropped.</summary>
    private async ValueTask<bool> GoesOnAsync()
    {
        var (comma, _) = await text.PastBlanksAsync(0);
        if (await text.PeekAsync(comma) != ',')
            return false;

        var (key, _) = await text.PastBlanksAsync(comma + 1);
        if (await lookahead.KeyAsync(key) is not { IsKnown: true, IsQuoted: true })
            return false;
        text.Advance(key);
        return true;
    }

    private async ValueTask<string> ParseKeyAsync()
    {
        var bare = new StringBuilder();
        var isQuoted = Lookahead.IsOpeningQuote(await text.PeekAsync());
        while (!isQuoted)
        {
            var c = await text.PeekAsync();
            if (!Lookahead.IsBareKeyPart(c))
                break;
            bare.Append((char)c);
            text.Advance();
        }

        var key = isQuoted ? await strings.ReadKeyAsync() : bare.ToString();
        var next = await SkipBlanksAsync();
        if (next != ':' || (!isQuoted && key.Length == 0))
            throw new UnreadableReplyException($"Expected a key and a colon, found {Wording.Quote(key + (char)next)}.");
        text.Advance();
        return key;
    }

    private async ValueTask<RawValue> ParseListAsync(Preview? preview, int depth)
    {
        var value = new RawList();
        text.Advance();
        preview?.OpenList();
        while (!await TakeCloserAsync(']', '}', depth))
        {
            // A key cannot be an item, so the list's bracket is missing.
            if (depth > 0 && await lookahead.KeyAsync(0) is { IsKnown: true, IsQuoted: true })
                break;
            value.Items.Add(await ParseValueAsync(preview?.Item(value.Items.Count), Container.List, depth + 1));
        }
        return value;
    }

    /// <summary>Passes separators, and says whether the object or list ends here.</summary>
    private async ValueTask<bool> TakeCloserAsync(char closer, char other, int depth)
    {
        if (owesCloser)
        {
            owesCloser = false;
            return true;
        }

        int c;
        while ((c = await SkipBlanksAsync()) is ',' or ';')
            text.Advance();
        if (c == closer)
            text.Advance();
        if (c != other)
            return c == closer;
        if (depth == 0)
            throw new UnreadableReplyException($"Expected \"{closer}\", found \"{other}\".");

        // Either the two closers are swapped, or this one is missing and the other belongs to the enclosing value.
        var (next, _) = await text.PastBlanksAsync(1);
        if (await text.PeekAsync(next) == closer && !await IsOwnCloserMissingAsync(next))
        {
            text.Advance(next + 1);
            owesCloser = true;
        }
        return true;
    }

    /// <summary>In <c>[{"a": 1]}</c> at the end of the reply, nothing is left to close the outer object but that brace.</summary>
    private async ValueTask<bool> IsOwnCloserMissingAsync(int closerAt) =>
        await text.PeekAsync((await text.PastBlanksAsync(closerAt + 1)).Offset) is not (',' or '}' or ']');

    private async ValueTask<RawValue> ParseStringAsync(Preview? preview, Container container)
    {
        var value = new StringBuilder();
        text.BeforeWaiting = preview is null ? null : () => preview.Grow(value);
        try
        {
            await strings.ReadValueAsync(value, container);
        }
        finally
        {
            text.BeforeWaiting = null;
        }
        return new RawText(value.ToString(), isQuoted: true);
    }

    /// <summary>A number, a keyword, or words without quotes: up to the end of the line or whatever continues the JSON.</summary>
    private async ValueTask<RawValue> ParseBareAsync(Container container)
    {
        var value = new StringBuilder();
        var (openBrackets, isOneWord) = (0, true);
        while (true)
        {
            var c = await text.PeekAsync();
            if (c is '\n' or '\r')
                break;
            if (c == End)
                throw UnreadableReplyException.Cut();

            var followsBlank = value.Length > 0 && char.IsWhiteSpace(value[^1]);
            if (c is '[' or '{')
                openBrackets++;
            else if (c is ']' or '}')
                openBrackets--;

            var endsHere = c switch
            {
                ']' or '}' => openBrackets < 0,
                ',' or ';' when openBrackets > 0 => false,
                ',' or ';' when container == Container.List => c == ',',
                ',' or ';' => await lookahead.AfterValueAsync(0, container) != Continuation.None,
                '/' => await text.PeekAsync(1) is '/' or '*' && (followsBlank || (isOneWord && value is not [.., ':'])),
                '#' => followsBlank && isOneWord,
                '"' => container == Container.Object && await lookahead.KeyAsync(0) is { IsKey: true },
                _ => false,
            };
            if (endsHere)
                break;

            isOneWord &= (!followsBlank || char.IsWhiteSpace((char)c)) && c != '/';
            value.Append((char)c);
            text.Advance();
        }
        return value.ToString().Trim() is { Length: > 0 } words
            ? new RawText(words, isQuoted: false)
            : throw new UnreadableReplyException("A key has no value.");
    }

    /// <summary>Passes blanks and comments, and returns the character after them.</summary>
    private async ValueTask<int> SkipBlanksAsync()
    {
        while (true)
        {
            var c = await text.PeekAsync();
            if (c == End)
                throw UnreadableReplyException.Cut();

            if (TextDecoder.IsBlank((char)c))
                text.Advance();
            else if (c == '/' && await text.PeekAsync(1) == '*')
                await SkipPastAsync("*/", from: 2);
            else if ((c == '/' && await text.PeekAsync(1) == '/') || (c == '#' && await text.PeekAsync(1) == ' '))
                await SkipPastAsync("\n", from: 1);
            else
                return c;
        }
    }

    private async ValueTask SkipPastAsync(string ending, int from)
    {
        text.Advance(from);
        while (!await text.IsAtAsync(ending))
        {
            if (await text.PeekAsync() == End)
                throw UnreadableReplyException.Cut();
            text.Advance();
        }
        text.Advance(ending.Length);
    }
}
