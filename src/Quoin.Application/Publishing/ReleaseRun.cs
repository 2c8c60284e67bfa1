using System.Text.Json.Nodes;
using Quoin.Content.Entries;
using Quoin.Content.Releases;
using Quoin.Content.Revisions;
using Quoin.Schema;

namespace Quoin.Application.Publishing;

/// <summary>Takes a release's entries through one batch, inside a transaction that has the turn.</summary>
internal sealed class ReleaseRun(EntryWriter writer, Release release)
{
    private const string FailedCode = "release_failed";

    private readonly List<ValueError> problems = [];

    public static QuoinException Refusal(string start, List<ValueError> problems) =>
        new(Failure.Invalid, FailedCode, $"{start}: {ValueError.Summarize(problems)}") { Errors = problems };

    /// <summary>What it would fail for now.</summary>
    public async Task<List<ValueError>> RehearseAsync()
    {
        await writer.AttemptAsync(async attempt =>
        {
            await EachAsync(attempt, attempt.PinnedWrites.RunAsync);
            return false;
        });
        return problems;
    }

    /// <summary>Publishes it, or else records why not and changes no entry.</summary>
    /// <param name="keepsSchedule">It is tried before its time, at which it is to be tried again.</param>
    public async Task<(Release Outcome, QuoinException? Failure)> PublishAsync(bool keepsSchedule = false)
    {
        Release? published = null;
        await writer.AttemptAsync(
            async attempt =>
            {
                var pins = await EachAsync(attempt, attempt.PinnedWrites.RunAsync);
                if (problems is not [])
                    return false;

                published = release with
                {
                    State = ReleaseState.Published,
                    Pins = pins,
                    PublishedAt = await attempt.Session.NowAsync(),
                    Error = null,
                };
                await RecordAsync(attempt, published, Announcement.ReleasePublished);
                return true;
            },
            release.Owner
        );
        if (published is not null)
            return (published, null);

        var failure = Refusal("Nothing was published", problems);
        return (keepsSchedule ? release : await FailAsync(failure.Code, failure.Message), failure);
    }

    public Task<Release> FailAsync(string code, string message)
    {
        var error = new JsonObject
        {
            ["code"] = code,
            ["message"] = message,
            ["errors"] = ValueError.ToJson(problems),
        };
        return RecordAsync(writer, release with { State = ReleaseState.Failed, Error = error }, Announcement.ReleaseFailed);
    }

    public async Task<Release> RevertAsync()
    {
        await EachAsync(writer, async pin =>
        {
            await writer.PinnedWrites.RevertAsync(pin);
            return pin;
        });
        if (problems is [var first, ..])
        {
            var code = problems.Exists(problem => problem.Code == "changed_since") ? "changed_since" : first.Code;
            throw new QuoinException(Failure.Conflict, code, $"Nothing was reverted: {ValueError.Summarize(problems)}")
            {
                Errors = problems,
            };
        }

        var reverted = release with { State = ReleaseState.Reverted };
        await writer.Releases.SaveAsync(reverted);
        return reverted;
    }

    private async Task<Release> RecordAsync(EntryWriter recorder, Release outcome, string happened)
    {
        await recorder.SaveReleaseAsync(outcome, release.Pins);
        await recorder.AnnounceAsync(happened, outcome.CollectionsIn(recorder.Schema), outcome.ToJson(recorder.Schema));
        return outcome;
    }

    /// <summary>It goes on past a refusal, so that one run names every entry at fault.</summary>
    private async Task<List<Pin>> EachAsync(EntryWriter batch, Func<Pin, Task<Pin>> write)
    {
        var (deferrals, pins) = (batch.BeginBatch(), new List<Pin>());
        foreach (var (i, pin) in release.Pins.Index())
        {
            deferrals.Step = i;
            await TryAsync(deferrals, async () => pins.Add(await write(pin)));
        }

        while (!await TryAsync(deferrals, deferrals.SettleAsync))
        {
            // Each refusal has been noted.
        }

        return pins;
    }

    private async Task<bool> TryAsync(Deferrals deferrals, Func<Task> step)
    {
        try
        {
            await step();
            return true;
        }
        catch (QuoinException refusal) when (refusal.Failure != Failure.Unavailable)
        {
            var (place, id) = ($"entries[{deferrals.Step}]", release.Pins[(int)deferrals.Step].Id);
            var errors = refusal.Errors is [] ? [new ValueError("", refusal.Code, refusal.Message)] : refusal.Errors;
            var placed = errors.Select(error => error with { Path = error.Path is "" ? place : $"{place}.{error.Path}", Entry = id });
            problems.AddRange(placed.Take(Limits.ReportedValueErrors - problems.Count));
            return false;
        }
    }
}
