using Quoin.Schema;
using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>
/// The grammar: every way in which a reading can go on, by JSON's rules or by a repair. It offers a repair wherever one might
/// be right, also where the text looks sound, and leaves it to the rest of the reply to rule it out.
/// </summary>
internal sealed class Steps
{
    private readonly ReplyText text;
    private readonly Lookahead lookahead;
    private readonly StringSteps strings;
    private readonly BareSteps bare;
    private readonly List<Reading> next = [];

    public Steps(ReplyText text, Lookahead lookahead)
    {
        (this.text, this.lookahead) = (text, lookahead);
        strings = new StringSteps(text, lookahead, next);
        bare = new BareSteps(text, lookahead, next);
    }

    /// <summary>The list is used again by the next call.</summary>
    public List<Reading> From(Reading reading)
    {
        next.Clear();
        if (reading.Awaits == Awaits.MoreText)
        {
            strings.GoOn(reading);
            return next;
        }
        if (reading.Awaits == Awaits.Prose)
        {
            AfterValue(reading);
            return next;
        }

        var gapStart = reading.Position;
        reading = PastBlanks(reading);
        if (text[reading.Position] == End || reading.Frame?.Depth > Limits.JsonNesting)
            return next;

        SkipComment(reading);
        switch (reading.Awaits)
        {
            case Awaits.Value:
                AfterColon(reading);
                Value(reading, gapStart);
                break;
            case Awaits.Colon:
                Colon(reading);
                break;
            case Awaits.Comma:
                Comma(reading, gapStart);
                Closer(reading);
                break;
            default:
                Member(reading, gapStart);
                Closer(reading);
                break;
        }
        return next;
    }

    private Reading PastBlanks(Reading reading)
    {
        var at = text.PastBlanks(reading.Position);
        if (at == reading.Position)
            return reading;
        var lastBreak = text.Received[reading.Position..at].LastIndexOf('\n');
        return reading with { Position = at, Indent = lastBreak < 0 ? reading.Indent : at - reading.Position - lastBreak - 1 };
    }

    private void SkipComment(Reading reading)
    {
        if (!lookahead.IsCommentAt(reading.Position) || lookahead.CommentEnd(reading.Position) is not { } end)
            return;
        var comment = text.Received[reading.Position..end];
        var standsForContent = comment.Contains("...", StringComparison.Ordinal) || comment.Contains('…');
        next.Add(reading.With(Habits.Dialect).DoubtIf(standsForContent).At(end));
    }

    private void Value(Reading reading, int gapStart)
    {
        var (at, slot) = (reading.Position, reading.Slot);
        var c = text[at];
        if (c is '{' or '[')
            next.Add(reading.Open(c == '{' ? '}' : ']', at + 1));
        else if (c == '(')
            next.Add(reading.With(Habits.Dialect).Open(')', at + 1));
        else
            bare.Value(reading);
        strings.Open(reading, gapStart, isKey: false);

        // The opener may be lost.
        if (slot.TakesObject && c is '"' or '}')
            next.Add(reading.Slip().Open('}', at));
        if (slot.TakesList && (c != '[' || slot.Item.TakesList))
            next.Add(reading.Slip().Open(']', at));
    }

    private void AfterColon(Reading reading)
    {
        var at = reading.Position;
        if (text[at] == ':')
            next.Add(reading.Slip().At(at + 1));
        else if (text[at] is ',' or '}' && reading.Frame?.Slot.IsFree == false)
            next.Add(reading.Slip().TakeValue(new Token(reading.LastToken, TokenKind.Bare), fits: true, at));
    }

    private void Colon(Reading reading)
    {
        var at = reading.Position;
        if (text[at] == ':')
            next.Add(reading.At(at + 1, Awaits.Value));
        else if (text[at] is '=' or '：')
            next.Add(reading.With(Habits.Dialect).At(text[at + 1] == '>' ? at + 2 : at + 1, Awaits.Value));
        else if (lookahead.IsValueAt(at))
            next.Add(reading.Slip().DoubtIf(text[at + 1] == ':').At(at, Awaits.Value));
    }

    private void Comma(Reading reading, int gapStart)
    {
        var at = reading.Position;
        var c = text[at];
        if (c is ',' or ';' || Lookahead.IsWideComma(c))
        {
            next.Add((c == ',' ? reading : reading.With(Habits.Dialect)).At(at + 1, Awaits.NextMember));
        }
        else if (Lookahead.IsCloser(c))
        {
            // One too many, which may stand where the comma belongs.
            var replacesComma = lookahead.IsMemberAt(text.PastBlanks(at + 1), mustBeKnown: true);
            next.Add(reading.Slip().At(at + 1, replacesComma ? Awaits.NextMember : Awaits.Comma));
        }
        else if (
            lookahead.IsValueAt(at)
            || lookahead.KeyAt(at) is not null
            || reading is { Frame.IsList: true, LastToken.Kind: TokenKind.Bare }
        )
        {
            var startsLine = text.Received[gapStart..at].Contains('\n');
            var mayOpenBlock = text.Has(at - 2, "\"\"\"");
            var mayBeOneNumber =
                !startsLine && reading.LastToken?.Kind == TokenKind.Bare && (c == '-' || lookahead.ScalarEnd(at) == at + 3);
            next.Add(
                (startsLine ? reading.With(Habits.Dialect) : reading.Slip())
                    .DoubtIf(mayOpenBlock || mayBeOneNumber)
                    .At(at, Awaits.NextMember)
            );
        }
    }

    private void Member(Reading reading, int gapStart)
    {
        var at = reading.Position;
        var isList = reading.Frame?.IsList == true;
        if (text[at] == ',')
            next.Add(reading.With(Habits.Dialect).At(at + 1));
        if (reading.Awaits == Awaits.FirstMember && text[at] == (isList ? '[' : '{'))
            next.Add(reading.Slip().At(at + 1));

        if (reading.Frame is { IsList: true } list)
        {
            Value(reading with { Slot = list.Slot.Item }, gapStart);
        }
        else
        {
            bare.Key(reading);
            strings.Open(reading, gapStart, isKey: true);
        }
    }

    private void Closer(Reading reading)
    {
        if (reading.Frame is not { } frame)
            return;
        var at = reading.Position;
        var c = text[at];
        if (c == frame.Closer)
        {
            next.Add((reading.Awaits == Awaits.NextMember ? reading.With(Habits.Dialect) : reading).Close(at + 1));
            return;
        }
        if (reading.Awaits == Awaits.NextMember)
            return;

        if (Lookahead.IsCloser(c))
        {
            // The wrong kind of closer, or two that have changed places.
            next.Add(reading.Slip().Close(at + 1));
            if (c == frame.Parent?.Closer && text.PastBlanks(at + 1) is var second && text[second] == frame.Closer)
                next.Add(reading.Slip().Close(at + 1).Close(second + 1));
        }

        // The closer may be lost. Only a fence shows that the whole value is over without one.
        var isAtFence = text.Has(at, "```");
        if (frame.Parent is null ? c != ',' : c == ',' || Lookahead.IsCloser(c) || isAtFence)
            next.Add(reading.Slip().DoubtIf(frame.Parent is null && !isAtFence).Close(at));
    }

    /// <summary>A value is over only where what follows it is not more of it.</summary>
    private void AfterValue(Reading reading)
    {
        var at = text.PastBlanks(reading.Position);
        var c = text[at];
        if (Lookahead.IsCloser(c))
        {
            next.Add(reading.Slip().At(at + 1));
            return;
        }

        var following = c is ',' or ';' ? text.PastBlanks(at + 1) : at;
        var goesOn =
            (c == '"' && at == reading.Position)
            || (c == ':' && reading.LastToken?.Kind == TokenKind.Quoted)
            || (c == ',' && text[following] is '{' or '[' or '"' or '}' or ']')
            || lookahead.IsMemberAt(following, mustBeKnown: false)
            || (lookahead.KeyAt(following) is { IsKnown: true } && char.IsLower((char)text[following]));
        if (!goesOn)
            next.Add(reading with { Awaits = Awaits.Nothing });
    }
}
