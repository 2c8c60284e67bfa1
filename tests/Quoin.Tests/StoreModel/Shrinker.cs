using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <summary>Takes steps out of a failing sequence, and parts out of its steps, for as long as it still fails.</summary>
internal sealed class Shrinker(Engine engine, Disagreement shortest)
{
    public async Task<Disagreement> ShrinkAsync()
    {
        Disagreement before;
        do
        {
            before = shortest;
            for (var size = Math.Max(1, shortest.Steps.Count / 3); size > 0; size /= 2)
                await RemoveAsync(size);
            for (var i = 0; i < shortest.Steps.Count; i++)
                await SimplifyAsync(i);
        } while (shortest != before);
        return shortest;
    }

    /// <summary>The last step stays, since it is the one that fails.</summary>
    private async Task RemoveAsync(int size)
    {
        for (var start = shortest.Steps.Count - 1 - size; start >= 0; start = Math.Min(start, shortest.Steps.Count - 1) - size)
        {
            List<Step> rest = [.. shortest.Steps.Take(start), .. shortest.Steps.Skip(start + size)];
            if (!await StillFailsAsync(rest) && size == 1 && shortest.Steps[start] is Write removed)
                await RenumberAsync(rest, start, removed.Id);
        }
    }

    /// <summary>A write that is taken out leaves its entry a revision short, so later steps have to name the one before.</summary>
    private async Task RenumberAsync(List<Step> steps, int start, string id)
    {
        Step Earlier(Step step) =>
            step is Write write && write.Id == id && (write.IfMatch > 1 || write.Rev > 1)
                ? write with
                {
                    IfMatch = write.IfMatch > 1 ? write.IfMatch - 1 : write.IfMatch,
                    Rev = Math.Max(1, write.Rev - 1),
                }
                : step;
        List<Step> renumbered = [.. steps.Take(start), .. steps.Skip(start).Select(Earlier)];
        if (!renumbered.SequenceEqual(steps))
            await StillFailsAsync(renumbered);
    }

    private async Task SimplifyAsync(int index)
    {
        var tried = 0;
        while (shortest.Steps.ElementAtOrDefault(index)?.Simpler().ElementAtOrDefault(tried) is { } simpler)
        {
            if (!await StillFailsAsync([.. shortest.Steps.Take(index), simpler, .. shortest.Steps.Skip(index + 1)]))
                tried++;
        }
    }

    private async Task<bool> StillFailsAsync(IReadOnlyList<Step> steps)
    {
        var found = await Replay.RunAsync(engine, steps, readsAtEndOnly: true);
        shortest = found ?? shortest;
        return found is not null;
    }
}
