using Quoin.Content.Callers;
using Quoin.Tests.StoreModel.Reference;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <param name="Steps">The sequence up to the step after which it showed.</param>
internal sealed record Disagreement(IReadOnlyList<Step> Steps, string What)
{
    public override string ToString() => $"{string.Concat(Steps.Select((step, i) => $"{i + 1}. {step.Caller}: {step}\n"))}{What}";
}

/// <summary>Runs a sequence against a new reference and a new server, up to their first disagreement.</summary>
internal static class Replay
{
    /// <param name="readsAtEndOnly">Quicker, for a sequence that is expected to fail at its end.</param>
    public static async Task<Disagreement?> RunAsync(Engine engine, IReadOnlyList<Step> steps, bool readsAtEndOnly = false)
    {
        var reference = new ReferenceStore();
        await using var server = await RealStore.StartAsync(engine);
        var requests = new Requests(server);
        var feed = await FeedFollowers.StartAsync(server);
        for (var taken = 1; taken <= steps.Count; taken++)
        {
            var (step, shape, entries) = (steps[taken - 1], reference.Shape, reference.Entries);
            var what = reference.Apply(step) is { } promise
                ? Check(promise, await requests.SendAsync(step, shape, reference.Proposed))
                : null;

            what ??= await feed.CheckAsync(reference, isReset: step is MoveByBackup);

            // The lists show every entry and its revision's number. Reading each entry singly, and the reads
            // that are forbidden or that another caller's repeat, would take most of the time, so they are all made only at the end.
            if (taken == steps.Count)
                what ??= await CheckAsync(server, Reads(reference, reference.Entries));
            else if (!readsAtEndOnly)
            {
                var touched = step is Write or Batch or Upsert or CreateRelease or ReleaseStep or UploadAsset or ReplaceAsset or DeleteAsset
                    ? reference.Entries.Except(entries)
                    : reference.Entries;
                what ??= await CheckAsync(server, Reads(reference, [.. touched]).Where(IsMadeAtEachStep));
            }

            if (what is not null)
                return new Disagreement([.. steps.Take(taken)], what);
        }
        return null;
    }

    private static IEnumerable<Read> Reads(ReferenceStore reference, IReadOnlyList<Entry> entries) =>
        Permissions.Callers.SelectMany(caller => new ReferenceReads(reference, caller).All(entries));

    /// <summary>Each read is left to the least scope that may make it, and to content:write, which sees more.</summary>
    private static bool IsMadeAtEachStep(Read read) =>
        read.Status != 403
        && (
            read.Path.Contains("preview=") ? read.Caller == Scopes.ContentPreview : read.Caller is Scopes.ContentRead or Scopes.ContentWrite
        );

    private static string? Check(Promise promise, Reply reply)
    {
        if (!promise.Statuses.Contains(reply.Status))
            return $"The answer should be {string.Join(" or ", promise.Statuses)}, but is {reply.Status} {reply.Body}";
        return promise.Summary is null ? null : Answers.Difference(promise.Summary, reply.Summary, "answer");
    }

    private static async Task<string?> CheckAsync(RealStore server, IEnumerable<Read> reads)
    {
        foreach (var read in reads)
        {
            var answer = await server.SendAsync(read.Caller, "GET", read.Path);
            if (answer.Status != read.Status)
                return $"GET {read.Path} as {read.Caller} should be {read.Status}, but is {answer.Status} {answer.Body}";
            if (read.Body is not null && Answers.Difference(read.Body, Answers.Comparable(read.Path, answer.Json)) is { } difference)
                return $"GET {read.Path} as {read.Caller}: {difference}";
        }
        return null;
    }
}
