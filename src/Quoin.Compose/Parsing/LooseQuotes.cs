using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>Judges how believable it is that a quote without a backslash is part of the text.</summary>
internal sealed class LooseQuotes(ReplyText text, Lookahead lookahead)
{
    /// <param name="reading">It stands just past the quote.</param>
    /// <param name="opensKey">A key of the schema and its colon start at the quote.</param>
    public Reading TakeAsText(Reading reading, bool opensKey)
    {
        var (at, open) = (reading.Position - 1, reading.String);
        if (opensKey || StartsLineLikeMember(reading, at) || OpensBlock(open, at))
            return reading.Slip().DoubtIf(true);

        var follower = text[text.PastBlanks(at + 1)];
        if (follower == '+' || StandsBeforeWideSyntax(at) || text.Has(at - 2, "\\\""))
            return reading.DoubtIf(true);
        if (open.IsInQuotation)
            return reading.With(IsBlank(text[at - 1]) ? Habits.OddQuotes : Habits.None) with
            {
                String = open with { IsInQuotation = false },
            };

        var looksLikeEnd = follower is ',' or ':' or '"' || Lookahead.IsCloser(follower) || lookahead.IsCommentAt(text.PastBlanks(at + 1));
        if (!looksLikeEnd && OpensQuotation(open, at))
            return reading with { String = open with { IsInQuotation = true } };
        return reading
            .With(Habits.OddQuotes)
            .DoubtIf(looksLikeEnd || text[at - 1] == text[at] || (IsBlank(text[at + 1]) && text[at + 1] != ' '));
    }

    /// <summary>Past the <c>", "</c> that starts here, if it stands between words as it does between two items.</summary>
    public int? SeparatorEnd(int at)
    {
        if (text[at + 1] != ',' && !Lookahead.IsWideComma(text[at + 1]))
            return null;
        var opening = text[at + 2] == ' ' ? at + 3 : at + 2;
        var endsWord = IsLetterOrDigit(text[at - 1]) || text[at - 1] is '.' or '!' or '?' or ')' or '%';
        return endsWord && text[opening] == text[at] && IsLetterOrDigit(text[opening + 1]) ? opening + 1 : null;
    }

    private bool StandsBeforeWideSyntax(int at) =>
        (Lookahead.IsWideComma(text[at + 1]) || text[at + 1] == '：') && text[text.PastBlanks(at + 2)] is '"' or '[' or '{';

    private bool OpensQuotation(OpenString open, int at) =>
        (
            at == open.Start
            || IsBlank(text[at - 1])
            || text[at - 1] is '(' or '[' or '{' or ':' or '=' or ',' or '—' or '*'
            || text.Has(at - 2, "\\n")
        ) && !IsBlank(text[at + 1]);

    /// <summary>The quote is first on a line that is indented just like the one on which the string began.</summary>
    private bool StartsLineLikeMember(Reading reading, int at)
    {
        var start = at;
        while (text[start - 1] is ' ' or '\t')
            start--;
        return text[start - 1] == '\n' && at > start && at - start == reading.Indent;
    }

    /// <summary>With the quote that opened the string, these are three.</summary>
    private bool OpensBlock(OpenString open, int at)
    {
        if (at != open.Start || text[at + 1] != text[at])
            return false;
        var first = text[at + 2] is '\n' or '\r' ? text.PastBlanks(at + 2) : at + 2;
        return first > at + 2 ? text[first] is not ('"' or '}' or ']') : IsLetter(text[first]) && IsLetter(text[first + 1]);
    }
}
