using static Quoin.Compose.Parsing.ReplyText;

namespace Quoin.Compose.Parsing;

/// <summary>
/// Follows every reading of one value side by side, in one pass. Readings that meet in the same state go on as one, and one that
/// needs two repairs more than the best is let go, so there are never many.
/// </summary>
internal sealed class Search(ReplyText text, Lookahead lookahead)
{
    private const int MostRepairs = 3;
    private const int MostReadings = 64;

    /// <summary>Past this much work for each character, repairs are given up. Only a reply that is made to be slow gets there.</summary>
    private const int LooksPerCharacter = 400;
    private const int LooksToStartWith = 200_000;

    private readonly Steps steps = new(text, lookahead);
    private readonly List<Reading> open = [];
    private int cheapestFinished = int.MaxValue;

    /// <summary>The readings that came to the end of a value.</summary>
    public List<Reading> Finished { get; } = [];

    /// <summary>The fewest repairs with which the reply could have been cut off inside the value, the cut included.</summary>
    public int CostOfCut { get; private set; } = int.MaxValue;

    /// <summary>The fewest repairs of a reading that there was no room for.</summary>
    public int CostOfDropped { get; private set; } = int.MaxValue;

    /// <summary>Where the text stops being JSON.</summary>
    public Reading? FirstFault { get; private set; }

    /// <summary>Where it cannot be read on without a guess, even as a dialect of JSON.</summary>
    public Reading? FirstGuess { get; private set; }

    /// <summary>The reading that is the best so far.</summary>
    public Reading? Leader
    {
        get
        {
            Reading? leader = null;
            foreach (var reading in open)
                leader = Better(leader, reading);
            foreach (var reading in Finished)
                leader = Better(leader, reading);
            return leader;
        }
    }

    public async ValueTask RunAsync(int start, Slot slot)
    {
        open.Add(new Reading(start, Awaits.Value, slot));
        while (open.Count > 0)
        {
            // It stays among the open ones while its step waits for text, since it may be the leader.
            var index = IndexOfHindmost();
            var reading = open[index];
            if (IsOutdone(reading))
            {
                open.RemoveAt(index);
                continue;
            }

            var stop = reading.Awaits == Awaits.MoreText ? await text.FindAsync(reading.Position, StringSteps.Stops) : reading.Position;
            if (stop > reading.Position)
            {
                open.RemoveAt(index);
                Add(reading.At(stop));
                continue;
            }

            var successors = await text.LookAsync((steps, reading), static state => state.steps.From(state.reading));
            open.RemoveAt(index);
            NoteEnd(reading, successors);
            successors.ForEach(Add);
        }
    }

    private static Reading? Better(Reading? leader, Reading other)
    {
        static long Rank(Repairs repairs) => ((long)repairs.Cost << 32) + repairs.Misfits;

        return other.Repairs.CanWin && (leader is null || Rank(other.Repairs) < Rank(leader.Repairs)) ? other : leader;
    }

    private int IndexOfHindmost()
    {
        var hindmost = 0;
        for (var i = 1; i < open.Count; i++)
        {
            if (open[i].Position < open[hindmost].Position)
                hindmost = i;
        }
        return hindmost;
    }

    private bool IsOutdone(Reading reading)
    {
        var (cost, cheapest) = (reading.Repairs.Cost, cheapestFinished);
        foreach (var other in open)
        {
            if (!other.Repairs.CanWin)
                continue;
            var otherCost = other.Repairs.Cost;
            if (otherCost <= cost && other.Repairs.Misfits < reading.Repairs.Misfits)
                return true;
            cheapest = Math.Min(cheapest, otherCost);
        }

        // Where none is left that could win, the rivals have nothing to decide.
        return cheapest == int.MaxValue || cost > cheapest + 1;
    }

    private void NoteEnd(Reading reading, List<Reading> successors)
    {
        var repairs = reading.Repairs;
        if (successors.Count == 0 && reading.Awaits != Awaits.Prose && IsAtEnd(reading))
            CostOfCut = Math.Min(CostOfCut, repairs.Cost + 1);

        if (!repairs.IsPlain)
            return;
        if (repairs.Cost == 0 && !successors.Exists(successor => successor.Repairs.Cost == 0))
            FirstFault = reading;
        if (!successors.Exists(successor => successor.Repairs.IsPlain))
            FirstGuess = reading;
    }

    private bool IsAtEnd(Reading reading) =>
        text[reading.Awaits == Awaits.MoreText ? reading.Position : text.PastBlanks(reading.Position)] == End;

    private void Add(Reading reading)
    {
        var cost = reading.Repairs.Cost;
        if (cost > MostRepairs)
            return;
        if (reading.Awaits == Awaits.Nothing)
        {
            Finish(reading);
            return;
        }

        for (var i = 0; i < open.Count; i++)
        {
            if (open[i].GoesOnLike(reading))
            {
                open[i] = Merge(open[i], reading);
                return;
            }
        }

        var isOverBudget = text.Work > LooksToStartWith + ((long)LooksPerCharacter * Math.Max(reading.Position, text.Furthest));
        if (cost > 0 && (isOverBudget || open.Count >= MostReadings))
            CostOfDropped = Math.Min(CostOfDropped, cost);
        else
            open.Add(reading);
    }

    private static Reading Merge(Reading first, Reading second)
    {
        if (first.Repairs.Cost != second.Repairs.Cost)
            return first.Repairs.Cost < second.Repairs.Cost ? first : second;

        // Readings that join items differ in which they join, and none of them can win anyway.
        var differ = !first.HasReadTheSameAs(second) && !first.Repairs.Has(Habits.JoinedItems);
        return first.DoubtIf(differ || second.Repairs.IsDoubtful);
    }

    private void Finish(Reading reading)
    {
        if (Finished.Count == MostReadings)
        {
            // The latest are kept, since those are the ones that could keep a reading without repairs from winning.
            var earliest = Finished.FindIndex(earlier => earlier.Repairs.Cost > 0);
            CostOfDropped = Math.Min(CostOfDropped, Finished[earliest].Repairs.Cost);
            Finished.RemoveAt(earliest);
        }
        Finished.Add(reading);
        if (reading.Repairs.CanWin)
            cheapestFinished = Math.Min(cheapestFinished, reading.Repairs.Cost);
    }
}
