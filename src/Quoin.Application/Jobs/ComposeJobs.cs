using System.Runtime.CompilerServices;
using Quoin.Application.Composing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;

namespace Quoin.Application.Jobs;

/// <summary>What a caller can do with jobs. Another caller's job looks like no job at all.</summary>
internal sealed class ComposeJobs(
    JobStore jobs,
    JobWorker worker,
    JobAdmission admission,
    JobResults results,
    EntryStore entries,
    ComposeTools tools
)
{
    /// <summary>How often a follower looks for events that another node wrote.</summary>
    private static readonly TimeSpan FollowPause = TimeSpan.FromMilliseconds(200);

    /// <summary>Refuses at once whatever is bound to fail, so that no job is made and no LLM is called for it.</summary>
    public async Task<Job> StartAsync(Caller caller, string model, ComposeOrder order)
    {
        var schema = await entries.SchemaAsync();
        admission.Check(caller, schema.Schema.Find(model), order);
        var (collection, owner) = (schema.Require(model), caller with { SchemaStamp = null, Turn = null });
        var (composer, _) = await results.ComposerForAsync(owner, model, order);
        tools.CompositionOf(await composer.PrepareAsync(collection.Model)).CheckPossible();

        var job = await jobs.CreateAsync(owner, model, order, session => admission.CountAsync(session, caller, caller.Id));
        worker.Start(job, resumesBecause: null);
        return job;
    }

    public async Task<Job> ReadAsync(Caller caller, string id) => await ShowAsync(caller, await RequireAsync(caller, id));

    /// <summary>Newest first.</summary>
    public async Task<Page<Job>> ListAsync(Caller caller, bool onlyOwn, string? model, int limit, string? cursor)
    {
        var page = await jobs.ListAsync(onlyOwn ? caller.Id : caller.Rights.VisibleOwner, model, limit, cursor);
        var (schema, shown) = (await entries.SchemaAsync(), new List<Job>());
        foreach (var job in page.Items)
            shown.Add(await results.ShowAsync(caller, job, schema));
        return page with { Items = shown };
    }

    /// <summary>Returns the job, and the number of its last event before this attempt.</summary>
    public async Task<(Job Job, long LastEvent)> RetryAsync(Caller caller, string id)
    {
        var failed = await RequireAsync(caller, id);
        admission.Check(caller, (await entries.SchemaAsync()).Schema.Find(failed.Model), order: null);
        var lastEvent = await jobs.LastEventAsync(id);
        var job = await jobs.RetryAsync(failed, session => admission.CountAsync(session, caller, failed.Owner.Id));
        worker.Start(job, "The job is being retried.");
        return (await ShowAsync(caller, job), lastEvent);
    }

    public async Task<Job> CancelAsync(Caller caller, string id)
    {
        var job = await jobs.CancelAsync((await RequireAsync(caller, id)).Id);
        await worker.AbandonAsync(id);
        return await ShowAsync(caller, job);
    }

    /// <summary>Where the caller has given several running jobs this key, nobody knows which they mean, and all go on.</summary>
    public async Task CancelRequestAsync(Caller caller, string requestKey)
    {
        if (await jobs.RunningAsync(caller.Id, requestKey) is [var only])
            await CancelUnlessEndedAsync(caller, only);
    }

    public async Task CancelUnlessEndedAsync(Caller caller, string id)
    {
        try
        {
            await CancelAsync(caller, id);
        }
        catch (QuoinException refusal) when (refusal.Failure == Failure.Conflict)
        {
            // It ended in the meantime.
        }
    }

    /// <summary>The events after a number, in batches, until the job has ended. A batch is empty when nothing has happened for a while.</summary>
    /// <param name="job">As this caller was just given it.</param>
    public async IAsyncEnumerable<List<JobEvent>> FollowAsync(
        Caller caller,
        Job job,
        long after,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        // A job may take minutes, and its follower longer.
        caller.Turn?.Release();
        var hasMore = true;
        while (hasMore)
        {
            var news = worker.News;
            (var events, hasMore) = await jobs.EventsAsync(job.Id, after);
            events = events.ConvertAll(happened => JobResults.Show(caller, job, happened));
            var isQuiet = events.Count == 0;
            after = isQuiet ? after : events[^1].Number;
            yield return events;

            if (isQuiet && hasMore)
                await news.WaitAsync(FollowPause, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The job once it has ended.</summary>
    public async Task<Job> WaitAsync(Caller caller, Job job, CancellationToken cancellation)
    {
        await foreach (var _ in FollowAsync(caller, job, 0, cancellation))
            continue;
        return await ReadAsync(caller, job.Id);
    }

    private async Task<Job> RequireAsync(Caller caller, string id) =>
        await jobs.FindAsync(id) is { } job && job.Owner.Id == (caller.Rights.VisibleOwner ?? job.Owner.Id)
            ? job
            : throw new QuoinException(Failure.NotFound, "job_not_found", "There is no job with that id.");

    private async Task<Job> ShowAsync(Caller caller, Job job) => await results.ShowAsync(caller, job, await entries.SchemaAsync());
}
