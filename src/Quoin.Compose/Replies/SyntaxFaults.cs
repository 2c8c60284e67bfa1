using Quoin.Compose.Parsing;
using Quoin.Schema;
using Quoin.Schema.Text;
using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Replies;

/// <summary>Says where a reply stops being JSON. It states only what stands there, since it cannot know what was meant.</summary>
internal sealed class SyntaxFaults(ReplyText text)
{
    public const string Unreadable = "unreadable";
    public const string CutShort = "cut_short";

    private const int QuotedEachSide = 40;

    public ValueError Of(Search search)
    {
        var hasPlainReading = search.Finished.Exists(reading => reading.Repairs.IsPlain);
        var stuck = hasPlainReading ? search.FirstFault : search.FirstGuess ?? search.FirstFault;
        if (stuck is null)
            return AfterValue(search.Finished.Find(reading => reading.Repairs.IsPlain)?.Position ?? 0);
        if (stuck.Awaits is Awaits.Prose or Awaits.Nothing)
            return AfterValue(stuck.Position);

        var read = ValueBuilder.Of(text, stuck);
        var path = stuck.Awaits switch
        {
            Awaits.MoreText => read.NextPath,
            _ when text[text.PastBlanks(stuck.Position)] == End => read.OwnerPath,
            Awaits.Colon => read.OwnerPath,
            Awaits.Comma => read.LastPath,
            _ => read.NextPath,
        };
        var (code, message) = stuck.Awaits == Awaits.MoreText ? InString(stuck) : BetweenValues(stuck);
        return new ValueError(Wording.Printable(path.ToString()), code, message);
    }

    public ValueError AfterValue(int end) =>
        new("", Unreadable, $"The JSON value is closed, and yet more that looks like JSON follows {Place(text.PastBlanks(end))}");

    private (string Code, string Message) InString(Reading stuck) =>
        text[stuck.Position] switch
        {
            End => (
                CodeAtEnd(),
                $"A string has no closing quote. It begins {Place(stuck.String.Start - stuck.String.Quote.Opener.Length)}"
            ),
            '\\' => (
                Unreadable,
                $@"A backslash starts no escape of JSON. Write each backslash of a text as \\. It is {Place(stuck.Position)}"
            ),
            _ => (
                Unreadable,
                $@"A string holds a raw line break or control character. Close the string before it, or escape it, as in \n. It is {Place(stuck.Position)}"
            ),
        };

    private (string Code, string Message) BetweenValues(Reading stuck)
    {
        var at = text.PastBlanks(stuck.Position);
        if (stuck.Frame?.Depth > Limits.JsonNesting)
            return (Unreadable, $"The reply is nested more than {Limits.ValueNesting} levels deep.");
        if (text[at] == End)
            return (CodeAtEnd(), $"The value is never closed: {Closers(stuck.Frame)} is still missing {Place(LastCharacter() + 1)}");

        var closer = stuck.Frame?.Closer;
        var expected = stuck.Awaits switch
        {
            Awaits.Colon => "a colon",
            Awaits.Comma => $"a comma or {closer}",
            Awaits.FirstMember or Awaits.NextMember when stuck.Frame?.IsList == false => "a key in double quotes",
            _ => "a JSON value",
        };
        var followsString = stuck is { Awaits: Awaits.Comma or Awaits.NextMember, LastToken.Kind: TokenKind.Quoted };
        var isOtherFault = text[at] is ',' or '+' or '/' || (text[at] == '"' && IsBlank(text[at - 1]));
        var advice = followsString && !isOtherFault ? " If a quote before that belongs to the text, write it as \\\"." : "";
        return (Unreadable, $"Expected {expected}, found {Character(at)}.{advice} It is {Place(at)}");
    }

    /// <summary>A reply that ends as a whole one does was not cut, whatever it lacks.</summary>
    private string CodeAtEnd() => text[LastCharacter()] is '}' or ']' or '`' ? Unreadable : CutShort;

    private int LastCharacter() => text.Received.TrimEnd().Length - 1;

    private static string Closers(Frame? frame) => frame is null ? "" : frame.Closer + Closers(frame.Parent);

    private string Character(int at)
    {
        var c = text.Received[at];
        return char.IsControl(c) || char.IsSurrogate(c) ? "another character" : $"«{c}»";
    }

    /// <summary>The quotation is the reply's own characters, so it stops short of any that could not be shown as they are.</summary>
    private string Place(int at)
    {
        var reply = text.Received;
        var (from, to) = (at, at);
        while (from > 0 && at - from < QuotedEachSide && !char.IsControl(reply[from - 1]))
            from--;
        while (to - at < QuotedEachSide && text[to] != End && !char.IsControl(reply[to]))
            to++;

        var quoted = WholeCharacters(reply[from..to].Trim());
        var (line, column) = text.PlaceOf(at);
        return $"at line {line}, column {column}, in: {quoted}";
    }

    private static string WholeCharacters(ReadOnlySpan<char> piece)
    {
        if (piece is [var first, ..] && char.IsLowSurrogate(first))
            piece = piece[1..];
        if (piece is [.., var last] && char.IsHighSurrogate(last))
            piece = piece[..^1];
        return string.Concat(piece.ToString().EnumerateRunes());
    }
}
