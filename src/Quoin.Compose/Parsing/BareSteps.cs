using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>Reads what has no quotes: numbers, keywords, and words that should have had some.</summary>
internal sealed class BareSteps(ReplyText text, Lookahead lookahead, List<Reading> next)
{
    public void Key(Reading reading)
    {
        var (start, end) = (reading.Position, reading.Position);
        while (Lookahead.IsKeyPart(text[end]))
            end++;
        if (end > start && text[text.PastBlanks(end)] is ':' or '=')
        {
            var key = new Token(reading.LastToken, TokenKind.Key, start, end);
            next.Add(reading.With(Habits.Dialect).TakeKey(key, text.Received[start..end].ToString(), end));
        }
    }

    public void Value(Reading reading)
    {
        var start = reading.Position;
        var scalarEnd = lookahead.ScalarEnd(start);
        if (scalarEnd > start)
            Take(reading, scalarEnd, fits: text[start] == 'n' || reading.Slot.TakesNumberOrBoolean);

        if (text[start] is ':' or '(' or '[' or '{' || Quote.IsStart(text[start]) || lookahead.IsCommentAt(start))
            return;
        var end = WordsEnd(reading, scalarEnd);
        if (end <= scalarEnd)
            return;

        var words = text.Received[start..end];
        var isKeyword = RawWords.IsKeyword(words);
        var mayBeTwoValues = scalarEnd > start && reading.Slot is { TakesText: true, TakesNumberOrBoolean: true };
        var followsQuotedItem = reading is { Frame.IsList: true, LastToken.Kind: TokenKind.Quoted };
        var mayBeMore = !isKeyword && reading.Slot.TakesText && (IsCommentInLine(end) || HasKey(start, end));
        var isDoubtful =
            mayBeTwoValues
            || mayBeMore
            || RawWords.HasForeignSyntax(words)
            || (followsQuotedItem && !isKeyword && !RawWords.IsEllipsis(words));
        Take(reading.With(Habits.Dialect).DoubtIf(isDoubtful), end, fits: isKeyword || reading.Slot.TakesText);
    }

    /// <summary>A colon after a key of the schema, or on a later line, where any key may stand.</summary>
    private bool HasKey(int start, int end)
    {
        var isPastFirstLine = false;
        for (var at = start + 1; at < end; at++)
        {
            isPastFirstLine |= text[at] == '\n';
            if (
                (isPastFirstLine && text[at] == ':' && IsBlank(text[at + 1]))
                || (IsBlank(text[at - 1]) && lookahead.KeyAt(at) is { IsKnown: true })
            )
                return true;
        }
        return false;
    }

    private bool IsCommentInLine(int from) =>
        text.PastBlanks(from) is var at && lookahead.IsCommentAt(at) && !text.Received[from..at].Contains('\n');

    private void Take(Reading reading, int end, bool fits) =>
        next.Add(reading.TakeValue(new Token(reading.LastToken, TokenKind.Bare, reading.Position, end), fits, end));

    /// <summary>Words run up to whatever goes on with the JSON.</summary>
    private int WordsEnd(Reading reading, int scalarEnd)
    {
        var isInList = reading.Frame?.IsList != false;
        var (end, openBrackets) = (reading.Position, 0);
        for (var at = end; ; at++)
        {
            var c = text[at];
            if (c is '[' or '{' or '(')
                openBrackets++;
            else if (c is ']' or '}' || (c == ')' && (openBrackets > 0 || reading.Frame?.Closer == ')')))
                openBrackets--;

            var endsHere = c switch
            {
                End or '"' => true,
                '\n' or '\r' => isInList || end == scalarEnd || !reading.Slot.TakesText || !GoesOnInLine(text.PastBlanks(at)),
                ',' when openBrackets == 0 && isInList => true,
                ',' or ';' when openBrackets == 0 => !isInList && IsSyntaxAt(text.PastBlanks(at + 1)),
                _ => openBrackets < 0 || ((at > end || at == scalarEnd) && lookahead.IsCommentAt(at)),
            };
            if (endsHere)
                return end;
            if (!IsBlank(c))
                end = at + 1;
        }
    }

    private bool IsSyntaxAt(int at) =>
        text[at] is End or ',' or '{' or '[' or '}' or ']' or '.' or '…'
        || Quote.IsStart(text[at])
        || lookahead.IsCommentAt(at)
        || lookahead.KeyAt(at) is not null;

    private bool GoesOnInLine(int at) => IsLetter(text[at]) && !IsSyntaxAt(at) && !lookahead.IsKnownWord(at);
}
