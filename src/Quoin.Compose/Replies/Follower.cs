using Quoin.Compose.Parsing;

namespace Quoin.Compose.Replies;

/// <summary>Shows the leading reading. If a reading that parted from it earlier takes the lead, the rest waits for the end.</summary>
internal sealed class Follower(ReplyText text, Preview preview)
{
    private readonly ValueBuilder builder = new(text, preview);
    private Token? shown;
    private bool isLost;

    /// <summary>The part of the reply that the growing string has been given.</summary>
    private (int Start, int End) grown;

    public void Show(Reading? leader)
    {
        if (leader?.LastToken is null || isLost)
            return;

        // A string that seems closed may go on, so a value is whole only once something has followed it.
        var last = leader.LastToken;
        var isInText = leader.Awaits == Awaits.MoreText;
        var isUnsure = !isInText && leader.Awaits != Awaits.Nothing && last.Kind is TokenKind.Quoted or TokenKind.Bare;
        if (!CatchUp(isUnsure && last != shown ? last.Previous : last, leader.Repairs.Habits))
            return;

        if (isInText && !leader.String.IsKey)
            Grow(leader.String.Start, PlainEnd(leader), leader.String.Quote, leader.Repairs.Habits);
        else if (isUnsure && last != shown && last.Quote is { } quote)
            Grow(last.Start, last.End, quote, leader.Repairs.Habits);
    }

    private bool CatchUp(Token? token, Habits habits)
    {
        if (token == shown)
            return true;
        if (token?.Since(shown) is not { } tokens)
        {
            isLost = true;
            return false;
        }

        foreach (var next in tokens)
            builder.Add(next, habits);
        shown = token;
        return true;
    }

    /// <summary>The end of what has come of the leader's string and can mean only itself.</summary>
    private int PlainEnd(Reading leader)
    {
        var from = Math.Max(leader.Position, grown.Start == leader.String.Start ? grown.End : 0);
        var stop = text.Received[from..].IndexOfAny(StringSteps.Stops);
        return stop < 0 ? text.Received.Length : from + stop;
    }

    private void Grow(int start, int end, Quote quote, Habits habits)
    {
        if (grown.Start != start)
            grown = (start, start);
        if (end <= grown.End || quote == Quote.Fence)
            return;
        builder.NextPreview?.Grow(Escapes.Decode(text.Received[grown.End..end], quote, habits));
        grown.End = end;
    }
}
