using System.Text.Json.Nodes;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Entries;
using Quoin.Content.Jobs;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Composing;

/// <summary>A job's log keeps the names of the schema that it ran under. Its saved result is a revision, which follows syncs.</summary>
internal static class JobResults
{
    public static async Task<JsonNode?> ValueNowAsync(Store store, Job job)
    {
        var value = job.Outcome["value"]?.DeepClone();
        if (job is not { State: JobState.Done, EntryId: { } id } || value?[SystemFields.Revision].AsNumber() is not { } revision)
            return value;
        try
        {
            return await store.ReadAsync(
                async (session, schema) =>
                {
                    if (schema.AppliedAt < job.UpdatedAt)
                        return value;
                    var history = new History(new StoreView(store, session, schema));
                    return (await history.RequireAsync(schema.Require(job.Model), id, (long)revision)).Entry.ToJson();
                }
            );
        }
        catch (QuoinException gone) when (gone.Failure == Failure.NotFound)
        {
            return value;
        }
    }

    /// <summary>The event's data, with the result of a job that had ended before it was followed as that reads now.</summary>
    public static async ValueTask<string> DataNowAsync(Store store, Job job, JobEvent happened)
    {
        if (job.State != JobState.Done || happened.Name != ComposeEvent.Done || JsonText.Read(happened.Data) is not JsonObject data)
            return happened.Data;
        data["value"] = await ValueNowAsync(store, job);
        return JsonText.Write(data);
    }
}
