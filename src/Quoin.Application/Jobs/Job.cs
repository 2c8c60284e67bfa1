using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Application.Hosting;
using Quoin.Compose.Pipes;
using Quoin.Compose.Streaming;
using Quoin.Content.Callers;
using Quoin.Schema;

namespace Quoin.Application.Jobs;

internal static class JobState
{
    public const string Running = "running";
    public const string Done = "done";
    public const string Failed = "failed";
    public const string Cancelled = "cancelled";
}

/// <summary>A compose that a server runs.</summary>
/// <param name="Owner">Whom it reads and writes for, on whichever node it goes on.</param>
/// <param name="Attempt">Changes whenever the job is taken up. A process that holds an old one can no longer write to the job.</param>
internal sealed record Job(
    string Id,
    Caller Owner,
    string Model,
    string State,
    string? EntryId,
    string Attempt,
    DateTime CreatedAt,
    DateTime UpdatedAt,
    ComposeOrder Order,
    PaidWork Work,
    JobOutcome Outcome
);

/// <param name="Number">From 1, across every attempt at the job. Only a purge leaves a gap.</param>
/// <param name="Data">JSON.</param>
internal sealed record JobEvent(long Number, string Name, string Data);

/// <summary>How many jobs one owner may have.</summary>
internal sealed record JobQuota(int Concurrent, int PerMinute);

/// <summary>What has been paid for, so that going on after a failure or a crash does not pay again.</summary>
/// <param name="SchemaVersion">The schema that the text was written under.</param>
/// <param name="Basis">The entry as the LLM saw it.</param>
/// <param name="Text">Its valid reply.</param>
/// <param name="Pipes">See <see cref="PipeResults"/>.</param>
internal sealed record PaidWork(long? SchemaVersion, JsonObject? Basis, JsonObject? Text, JsonObject? Pipes, Usage? Usage)
{
    public static readonly PaidWork None = new(null, null, null, null, null);
}

/// <summary>What callers are shown of a job that has ended.</summary>
/// <param name="Value">After a failure, as much as there is.</param>
internal sealed record JobOutcome(string? Llm, JsonObject? Value, Usage? Usage, JobFailure? Error)
{
    /// <summary>The schema that the value is in the terms of; null where only the job's time tells.</summary>
    public long? SchemaVersion { get; init; }
    public static readonly JobOutcome None = new(null, null, null, null);
}

/// <param name="Kind">Null where nothing went wrong, and the job was cancelled.</param>
internal sealed record JobFailure(Failure? Kind, string Code, string Message, IReadOnlyList<ValueError> Errors)
{
    public const string PublicKey = "publicMessage";
    public const string Unexplained = "The result could not be written. The site's staff can see why.";

    public static readonly JobFailure Cancelled = new(null, "cancelled", "The job was cancelled.", []);

    /// <inheritdoc cref="QuoinException.PublicMessage"/>
    public string? PublicMessage { get; init; }

    /// <summary>Without anything that a function or a provider said.</summary>
    public JobFailure Public => Kind == Failure.Provider ? this with { Message = PublicMessage ?? Unexplained, Errors = [] } : this;

    public static JobFailure Of(QuoinException error) =>
        new(error.Failure, error.Code, Failures.DetailOf(error), error.Errors) { PublicMessage = error.PublicMessage };

    /// <summary>As it is stored, with a message for each kind of follower.</summary>
    public ComposeEvent ToEvent()
    {
        var failed = ComposeEvent.Failed(Code, Message);
        failed.Data[PublicKey] = Public.Message;
        return failed;
    }
}
