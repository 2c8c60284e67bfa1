using System.Buffers;
using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>Every way in which a string can begin, go on and end.</summary>
internal sealed class StringSteps(ReplyText text, Lookahead lookahead, List<Reading> next)
{
    /// <summary>The characters at which a string has a choice. Between them it only grows.</summary>
    public static readonly SearchValues<char> Stops = SearchValues.Create(
        "\"'`”’\\,:]}" + string.Concat(Enumerable.Range(0, ' ').Select(c => (char)c))
    );

    private readonly LooseQuotes looseQuotes = new(text, lookahead);

    /// <param name="gapStart">Where the blanks before this position begin.</param>
    public void Open(Reading reading, int gapStart, bool isKey)
    {
        var at = reading.Position;
        if (Quote.OtherAt(text, at) is { } other)
            Begin(reading.With(Habits.Dialect), new OpenString(other, at + other.Opener.Length, isKey));

        if (text[at] == '"')
        {
            Begin(reading, new OpenString(Quote.Json, at + 1, isKey));
            if (text[at + 1] == '"')
                Begin(reading.Slip(), new OpenString(Quote.Json, at + 2, isKey));

            // It may be the closing quote of a text of blanks.
            if (gapStart < at && text[at + 1] is ',' or ':' or '}' or ']' or '\n' or '\r')
                Begin(reading.Slip().DoubtIf(true), new OpenString(Quote.Json, at, isKey));
        }
        else if (isKey && reading.Frame?.Slot.IsFree == false)
        {
            if (lookahead.IsKnownWord(at))
                Begin(reading.Slip(), new OpenString(Quote.Json, at, isKey));
        }
        else if (isKey || reading.Slot.TakesText)
        {
            // With the opening quote lost, nothing but the layout says whether the blanks before are part of the text.
            var isUsualGap = gapStart == at || (reading.Indent is not null && gapStart == at - 1 && text[gapStart - 1] == ':');
            Begin(
                reading.Slip().DoubtIf(!isUsualGap || text[at] is ':' or ',' or '{' or '[' or '}' or ']'),
                new OpenString(Quote.Json, at, isKey)
            );
        }
    }

    /// <summary>The reading stands at one of the <see cref="Stops"/>.</summary>
    public void GoOn(Reading reading)
    {
        var (at, quote) = (reading.Position, reading.String.Quote);
        var c = text[at];
        if (quote.CloserAt(text, at) is > 0 and var length)
        {
            AtCloser(reading, length);
        }
        else if (c == '\\' && quote != Quote.Fence)
        {
            AtBackslash(reading);
        }
        else if (c != End)
        {
            if (quote == Quote.Json)
                CloseWithoutQuote(reading, c);
            next.Add(c < ' ' && !quote.IsBlock ? Repaired(reading, Habits.RawLineBreaks, at + 1) : reading.At(at + 1));
        }
    }

    private static Reading Repaired(Reading reading, Habits habit, int position) =>
        reading with
        {
            Position = position,
            String = reading.String with { IsRepaired = true },
            Repairs = reading.Repairs.With(habit).DoubtIf(reading.String.JoinsItems),
        };

    private void Begin(Reading reading, OpenString open) =>
        next.Add(reading with { Position = open.Start, Awaits = Awaits.MoreText, String = open });

    private void AtCloser(Reading reading, int length)
    {
        var (at, open) = (reading.Position, reading.String);
        if (text[at] is '\'' or '’' && IsLetter(text[at - 1]) && IsLetter(text[at + 1]))
        {
            next.Add(reading.At(at + 1));
            return;
        }

        next.Add(Close(reading, at + length));
        if (length > 1 || open.Quote.IsBlock || reading.Frame is not { } frame)
            return;
        if (open.Quote == Quote.Json && text[at + 1] == '"')
            next.Add(Close(reading.Slip(), at + 2));
        if (open.IsKey && !frame.Slot.IsFree)
            return;

        var opensKey = !open.IsKey && lookahead.KeyAt(at) is { IsKnown: true };
        if (opensKey && !frame.IsList && IsLetterOrDigit(text[at - 1]))
        {
            // The closing quote and the comma went together.
            next.Add(Close(reading.Slip(), at) with { Awaits = Awaits.NextMember });
        }

        if (!opensKey && frame.IsList && open is { IsRepaired: false } && looseQuotes.SeparatorEnd(at) is { } separatorEnd)
        {
            var joined = reading.With(Habits.LooseQuotes | Habits.JoinedItems);
            next.Add(joined with { Position = separatorEnd, String = open with { JoinsItems = true } });
        }
        else
        {
            next.Add(looseQuotes.TakeAsText(Repaired(reading, Habits.LooseQuotes, at + 1), opensKey || lookahead.IsBrokenKeyAt(at)));
        }
    }

    private void AtBackslash(Reading reading)
    {
        var (at, repairs) = (reading.Position, reading.Repairs);
        if (reading.String.Quote == Quote.Escaped)
        {
            // It may have been escaped once, or twice like the quotes around it.
            next.Add(reading.At(at + (text[at + 1] == End ? 1 : 2)).DoubtIf(true));
            return;
        }

        var length = Escapes.LengthAt(text, at);
        var mayBeCommand = length > 0 && Escapes.MayBeCommand(text[at + 1], text[at + 2]);
        var unmistakable = length > 0 ? Escapes.UnmistakableLengthAt(text, at) : 0;
        if (length > 0 && !(mayBeCommand && repairs.Has(Habits.LooseBackslashes)))
        {
            var habits = Habits.Escapes;
            habits |= text[at + 1] == '\'' ? Habits.Dialect : Habits.None;
            habits |= mayBeCommand ? Habits.EscapesBeforeLetters : Habits.None;
            next.Add(reading with { Position = at + Math.Max(length, unmistakable), Repairs = repairs.With(habits) });
        }
        if (unmistakable == 0 && !repairs.Has(Habits.EscapesBeforeLetters))
            next.Add(
                Repaired(reading, Habits.LooseBackslashes, at + 1).DoubtIf(length > 0 ? !mayBeCommand : Escapes.IsForeignAt(text, at))
            );
    }

    private void CloseWithoutQuote(Reading reading, int c)
    {
        var (at, open) = (reading.Position, reading.String);
        if (c == '”' && IsStrayCurlyQuote(open, at))
            next.Add(Close(reading.Slip(), at + 1));

        var mayEndHere = open.IsKey ? c == ':' : c is ',' or '\n' or '\r' || Lookahead.IsCloser(c);
        if (!mayEndHere || (text[at - 1] == '”' && IsStrayCurlyQuote(open, at - 1)))
            return;

        // Most commas are prose, and are let go before a reading is made for them.
        if (c == ',' && reading.Frame?.IsList == false && IsLetter(text[text.PastBlanks(at + 1)]))
            return;
        if (c is '\n' or '\r' && text[at - 1] == ',' && !Lookahead.IsCloser(text[text.PastBlanks(at)]))
            return;
        next.Add(Close(reading.Slip().DoubtIf(at > open.Start && IsBlank(text[at - 1])), at));
    }

    /// <summary>It closes no quotation, so it was meant to close the string.</summary>
    private bool IsStrayCurlyQuote(OpenString open, int at)
    {
        var before = at - 1;
        while (before >= open.Start && text[before] is not ('“' or '”'))
            before--;
        return before < open.Start || text[before] == '”';
    }

    private Reading Close(Reading reading, int position)
    {
        var (open, end) = (reading.String, reading.Position);
        var token = new Token(reading.LastToken, open.IsKey ? TokenKind.Key : TokenKind.Quoted, open.Start, end) { Quote = open.Quote };

        // One quote may have been meant to close both the quotation and the string.
        reading = reading.DoubtIf(open.IsInQuotation);
        if (!open.IsKey)
            return reading.TakeValue(token, reading.Slot.TakesText, position);

        var isName = end - open.Start <= Lookahead.LongestKey && reading.Frame?.Slot.IsFree == false;
        return reading.TakeKey(token, isName ? Escapes.Decode(text.Received[open.Start..end], open.Quote, Habits.None) : "", position);
    }
}
