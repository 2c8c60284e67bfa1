using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Compose.Streaming;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>The one place where a stored job becomes what a caller is shown: in today's names, and without what is for staff.</summary>
internal sealed class JobResults(JobStore jobs, EntryStore entries)
{
    private const string StartsAgain = "The result is being written again.";

    /// <summary>A job's value in the terms of the schema in force; null where its collection is gone.</summary>
    public static async Task<JsonObject?> ConvertAsync(EntryReader reader, Job job)
    {
        if (job.Outcome.Value is not { } value || reader.Schema.Find(job.Model) is not { } collection)
            return null;

        // A revision tells an unset field from a written 0, which the copy cannot.
        if (
            SavedAs(job) is var (id, revision)
            && await reader.History.FindAsync(id, revision) is { } entry
            && entry.Collection == collection
        )
            return entry.ToJson();
        return await reader.History.ConvertAsync(collection, value, job.Outcome.SchemaVersion, job.UpdatedAt);
    }

    /// <param name="job">One that the caller may see.</param>
    public async Task<Job> ShowAsync(Caller caller, Job job, StoredSchema inForce)
    {
        var error = caller.Rights.SeesDiagnostics ? job.Outcome.Error : job.Outcome.Error?.Public;
        var isCurrent = job.Outcome.SchemaVersion is { } version ? version == inForce.Version : inForce.AppliedAt < job.UpdatedAt;
        var converted =
            isCurrent || job.Outcome.Value is null
                ? null
                : await entries.ReadAsync(caller with { Given = SavedAs(job), SchemaStamp = null }, reader => ConvertAsync(reader, job));
        return job with { Outcome = job.Outcome with { Value = converted ?? job.Outcome.Value, Error = error } };
    }

    /// <param name="shown">Its job as <see cref="ShowAsync"/> gave it when the following began.</param>
    public static JobEvent Show(Caller caller, Job shown, JobEvent happened)
    {
        if (
            happened.Name is not (ComposeEvent.Done or ComposeEvent.Error or ComposeEvent.Retried)
            || JsonText.Read(happened.Data) is not JsonObject data
        )
            return happened;

        data.Remove(JobFailure.PublicKey, out var publicMessage);
        if (happened.Name == ComposeEvent.Done && shown.State == JobState.Done)
            data["value"] = shown.Outcome.Value?.DeepClone();
        else if (happened.Name == ComposeEvent.Error && !caller.Rights.SeesDiagnostics)
            data["message"] = publicMessage ?? JobFailure.Unexplained;
        else if (happened.Name == ComposeEvent.Retried && !caller.Rights.SeesDiagnostics)
            data["reason"] = StartsAgain;
        return happened with { Data = JsonText.Write(data) };
    }

    /// <summary>
    /// What composes for this caller, and the rights that it has. Someone who may not read unpublished entries revises the last
    /// version that their own jobs gave them, and never the entry as it is.
    /// </summary>
    public async Task<(EntryComposer Composer, Caller Author)> ComposerForAsync(Caller caller, string model, ComposeOrder order)
    {
        if (order.Entry is not { } id || caller.Rights.SeesUnpublished)
            return (new EntryComposer(entries, caller, order), caller);

        if (await jobs.LatestAsync(caller.Id, id, job => SavedAs(job) is not null) is not { } given || given.Model != model)
            throw Entry.NotFound(model, id);

        var author = caller with { Given = SavedAs(given) };
        var shown = await ShowAsync(caller, given, await entries.SchemaAsync());
        return (new EntryComposer(entries, author, order) { Given = shown.Outcome.Value }, author);
    }

    private static (string Id, long Revision)? SavedAs(Job job) =>
        job is { State: JobState.Done, EntryId: { } id } && job.Outcome.Value?[SystemFields.Revision].AsNumber() is { } revision
            ? (id, (long)revision)
            : null;
}
