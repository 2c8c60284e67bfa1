using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Jobs;

internal static class JobState
{
    public const string Running = "running";
    public const string Done = "done";
    public const string Failed = "failed";
    public const string Cancelled = "cancelled";
}

/// <summary>A compose that a server runs.</summary>
/// <param name="Run">Changes whenever the job is taken up. A process that holds an old one can no longer write to the job.</param>
/// <param name="Work">What has been paid for, so that going on after a failure or a crash does not pay again.</param>
/// <param name="Outcome">What callers are shown: the value so far, the usage and the error.</param>
internal sealed record Job(
    string Id,
    string Owner,
    string Model,
    string State,
    string? EntryId,
    string Run,
    DateTime CreatedAt,
    DateTime UpdatedAt,
    JsonObject Request,
    JsonObject Work,
    JsonObject Outcome
)
{
    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["id"] = Id,
            ["model"] = Model,
            ["state"] = State,
            ["prompt"] = Request["prompt"]?.DeepClone(),
            ["actor"] = Request["actor"]?.DeepClone(),
            ["entry"] = EntryId,
            ["createdAt"] = Timestamps.Format(CreatedAt),
            ["updatedAt"] = Timestamps.Format(UpdatedAt),
        };
        foreach (var key in (ReadOnlySpan<string>)["llm", "value", "usage", "error"])
            json[key] = Outcome[key]?.DeepClone();
        return json;
    }
}

/// <param name="Number">From 1, without gaps, across every run of the job.</param>
/// <param name="Data">JSON.</param>
internal sealed record JobEvent(long Number, string Name, string Data);

/// <summary>How many jobs one owner may have.</summary>
internal sealed record JobQuota(int Concurrent, int PerMinute);
