using Quoin.Compose.Parsing;

namespace Quoin.Compose.Replies;

/// <summary>Takes the reading that needs the fewest repairs, unless another is as likely and gives a different value.</summary>
internal sealed class Choice<T>(ReplyText text, Search search, Func<RawValue, T> judge, Func<T, T, bool> areAlike)
{
    /// <summary>Null where there is no such reading.</summary>
    public (Reading Reading, T Judged)? Make()
    {
        // A reading that leaves a closing brace to the prose has ended too soon.
        var furthest = search.Finished.Select(reading => reading.Position).DefaultIfEmpty().Max();
        var whole = search.Finished.FindAll(reading => !HasStrayBrace(text.Received[reading.Position..furthest]));

        var best = whole
            .Where(reading => reading.Repairs.CanWin)
            .OrderBy(reading => reading.Repairs.Cost)
            .ThenBy(reading => reading.Repairs.Misfits)
            .ThenByDescending(reading => reading.Position)
            .FirstOrDefault();
        if (best is null || Math.Min(search.CostOfCut, search.CostOfDropped) <= best.Repairs.Cost)
            return null;

        // A repair must not end the value in the middle of what is sound JSON.
        if (search.FirstFault is { } fault && fault.Position + (text[fault.Position] == '\\' ? 1 : 0) > best.Position)
            return null;

        var judged = Judge(best);
        var rivals = whole.Where(other => !ReferenceEquals(other, best) && IsRival(other, best));
        return rivals.All(rival => rival.Repairs.CanWin && areAlike(Judge(rival), judged)) ? (best, judged) : null;
    }

    private T Judge(Reading reading) => judge(ValueBuilder.Of(text, reading).Value ?? new RawObject());

    private static bool IsRival(Reading other, Reading best)
    {
        var (theirs, ours) = (other.Repairs, best.Repairs);
        if (theirs.Misfits > ours.Misfits)
            return false;

        // Loose quotes that all stand around quotations cast no doubt on two well-formed items elsewhere.
        var onlyJoinsItems = theirs is { CanWin: false, IsDoubtful: false };
        if (onlyJoinsItems && !ours.Has(Habits.OddQuotes | Habits.LooseBackslashes))
            return false;

        // What the best reading calls prose is data to one that ends later, which is worth a repair.
        return theirs.Cost <= (other.Position > best.Position ? Math.Max(ours.Cost, 1) : ours.Cost);
    }

    private static bool HasStrayBrace(ReadOnlySpan<char> prose) => prose.Count('}') > prose.Count('{');
}
