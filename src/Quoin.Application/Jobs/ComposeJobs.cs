using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>What a caller can do with jobs. Another caller's job looks like no job at all.</summary>
internal sealed class ComposeJobs(JobStore jobs, JobWorker worker, JobAdmission admission, EntryStore entries, ComposeTools tools)
{
    /// <summary>How often a follower looks for events that another node wrote.</summary>
    private static readonly TimeSpan FollowPause = TimeSpan.FromMilliseconds(200);

    /// <summary>Refuses at once whatever is bound to fail, so that no job is made and no LLM is called for it.</summary>
    public async Task<Job> StartAsync(Caller caller, string model, ComposeOrder order)
    {
        await admission.AdmitAsync(caller, model, order);
        var collection = (await entries.SchemaAsync()).Require(model);
        if (order.Entry is not null && !caller.Rights.SeesUnpublished && !await jobs.OwnsAsync(caller.Id, order.Entry))
            throw Entry.NotFound(model, order.Entry);

        var owner = JobRow.OwnerOf(caller, order);
        tools.CompositionOf(await new EntryComposer(entries, owner, order).PrepareAsync(collection.Model)).CheckPossible();

        var job = await jobs.CreateAsync(owner, model, order, admission.QuotaOf(caller));
        worker.Start(job, resumesBecause: null);
        return job;
    }

    public async Task<Job> RequireAsync(Caller caller, string id) =>
        await jobs.FindAsync(id) is { } job && (job.Owner.Id == caller.Id || caller.Rights.SeesEveryJob)
            ? job
            : throw new QuoinException(Failure.NotFound, "job_not_found", "There is no job with that id.");

    /// <summary>The job, with its result as that reads now.</summary>
    public async Task<Job> ReadAsync(Caller caller, string id)
    {
        var job = await RequireAsync(caller, id);
        return job with { Outcome = job.Outcome with { Value = await ValueNowAsync(job) } };
    }

    /// <summary>Newest first.</summary>
    public Task<Page<Job>> ListAsync(Caller caller, bool onlyOwn, string? model, int limit, string? cursor) =>
        jobs.ListAsync(caller.Rights.SeesEveryJob && !onlyOwn ? null : caller.Id, model, limit, cursor);

    /// <summary>Returns the job, and the number of its last event before this attempt.</summary>
    public async Task<(Job Job, long LastEvent)> RetryAsync(Caller caller, string id)
    {
        var failed = await RequireAsync(caller, id);
        await admission.AdmitAsync(caller, failed.Model, order: null);
        var lastEvent = await jobs.LastEventAsync(id);
        var job = await jobs.RetryAsync(failed, admission.QuotaOf(caller));
        worker.Start(job, "The job is being retried.");
        return (job, lastEvent);
    }

    public async Task<Job> CancelAsync(Caller caller, string id)
    {
        var job = await jobs.CancelAsync((await RequireAsync(caller, id)).Id);
        await worker.AbandonAsync(id);
        return job;
    }

    /// <summary>The events after a number, in batches, until the job has ended. A batch is empty when nothing has happened for a while.</summary>
    public async IAsyncEnumerable<List<JobEvent>> FollowAsync(Job job, long after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var hasMore = true;
        while (hasMore)
        {
            var news = worker.News;
            (var events, hasMore) = await jobs.EventsAsync(job.Id, after);
            for (var i = 0; i < events.Count; i++)
                events[i] = await AsItReadsNowAsync(job, events[i]);
            yield return events;

            if (events is [.., var last])
                after = last.Number;
            else if (hasMore)
                await news.WaitAsync(FollowPause, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The job once it has ended.</summary>
    public async Task<Job> WaitAsync(Job job, CancellationToken cancellation)
    {
        await foreach (var _ in FollowAsync(job, 0, cancellation))
            continue;
        return await jobs.FindAsync(job.Id) ?? throw new QuoinException(Failure.NotFound, "job_not_found", "The job is gone.");
    }

    /// <summary>A job keeps the names of the schema that it ran under. Its saved result is a revision, which follows syncs.</summary>
    private async Task<JsonObject?> ValueNowAsync(Job job)
    {
        var value = job.Outcome.Value;
        if (job is not { State: JobState.Done, EntryId: { } id } || value?[SystemFields.Revision].AsNumber() is not { } revision)
            return value;

        try
        {
            return await entries.ReadAsync(job.Owner with { OwnEntry = id }, async reader =>
            {
                if (reader.Schema.AppliedAt < job.UpdatedAt)
                    return value;
                return (await reader.History.RequireAsync(reader.Schema.Require(job.Model), id, (long)revision)).Entry.ToJson();
            });
        }
        catch (QuoinException gone) when (gone.Failure == Failure.NotFound)
        {
            return value;
        }
    }

    /// <summary>Only the result of a job that had ended before it was followed can have aged.</summary>
    private async ValueTask<JobEvent> AsItReadsNowAsync(Job job, JobEvent happened)
    {
        if (job.State != JobState.Done || happened.Name != ComposeEvent.Done || JsonText.Read(happened.Data) is not JsonObject data)
            return happened;

        data["value"] = (await ValueNowAsync(job))?.DeepClone();
        return happened with { Data = JsonText.Write(data) };
    }
}
