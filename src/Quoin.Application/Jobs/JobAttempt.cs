using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Quoin.Application.Composing;
using Quoin.Application.Hosting;
using Quoin.Compose;
using Quoin.Compose.Pipes;
using Quoin.Compose.Streaming;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Application.Jobs;

/// <summary>One process's attempt at a job. It goes on from whatever earlier attempts have paid for.</summary>
/// <param name="announce">Tells this node's followers that there are new events.</param>
internal sealed class JobAttempt(
    Job job,
    JobStore jobs,
    JobResults results,
    EntryStore entries,
    ComposeTools tools,
    Action announce,
    ILogger log
)
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan BetweenWrites = TimeSpan.FromMilliseconds(25);

    private readonly EventBuffer events = new();
    private readonly List<ComposeEvent> unsent = [];
    private Caller author = job.Owner;
    private EntryComposer? composer;
    private ComposeRequest? request;
    private Composition? composition;
    private long schemaVersion;

    private PaidWork Work =>
        composition is null
            ? job.Work
            : new PaidWork(schemaVersion, request?.Current, composition.Text, composition.PipeResults.ToJson(), composition.Usage);

    /// <param name="resumesBecause">Null for a job's first attempt.</param>
    /// <param name="stopping">The job is left for the next node, unfinished.</param>
    public async Task RunAsync(string? resumesBecause, CancellationTokenSource stopping)
    {
        if (resumesBecause is not null)
            events.Add(ComposeEvent.Retry(resumesBecause));

        using var composed = new CancellationTokenSource();
        var reporting = ReportAsync(stopping, composed.Token);
        var (value, failure) = await TraceAsync(stopping.Token);
        await composed.CancelAsync();
        await reporting;

        if (value is null && failure is null)
        {
            await jobs.ReportAsync(job, [], Work);
            await jobs.ReleaseAsync(job);
            return;
        }

        unsent.AddRange(events.Take());
        try
        {
            await EndAsync(value, failure);
        }
        catch (QuoinException refusal) when (value is not null && composition is not null && refusal.Failure != Failure.Unavailable)
        {
            // The same text would be refused again, so a retry starts from the entry as it is then.
            (request, composition.Text) = (null, null);
            await EndAsync(null, refusal);
        }
        announce();
    }

    private async Task<(JsonObject?, QuoinException?)> TraceAsync(CancellationToken stopping)
    {
        using var span = Tracing.Source.StartActivity($"compose {job.Model}");
        var (value, failure) = await ComposeAsync(stopping);
        span?.SetTag("quoin.job.id", job.Id)
            .SetTag("gen_ai.request.model", tools.LlmName)
            .SetTag("gen_ai.usage.input_tokens", composition?.Usage.InputTokens)
            .SetTag("gen_ai.usage.output_tokens", composition?.Usage.OutputTokens)
            .SetTag("error.type", failure?.Code)
            .SetStatus(failure is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
        return (value, failure);
    }

    /// <summary>Neither a value nor a failure means that it was stopped.</summary>
    private async Task<(JsonObject?, QuoinException?)> ComposeAsync(CancellationToken stopping)
    {
        try
        {
            var schema = await entries.SchemaAsync();
            schemaVersion = schema.Version;

            // Text written under another schema may no longer fit, and is written again. Pipe results still count.
            var kept = job.Work.SchemaVersion == schemaVersion && job.Work.Text is not null ? job.Work : PaidWork.None;
            (composer, author) = await results.ComposerForAsync(job.Owner, job.Model, job.Order);
            request = await composer.PrepareAsync(schema.Schema.Require(job.Model), kept.Basis?.DeepClone().AsObject());
            composition = new Composition(request, tools.Llm, tools.Functions, events.Add)
            {
                Text = kept.Text?.DeepClone().AsObject(),
                PipeResults = PipeResults.FromJson(job.Work.Pipes),
                Usage = job.Work.Usage ?? default,
            };
            return (await composition.RunAsync(stopping), null);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            return default;
        }
        catch (Exception error)
        {
            BackgroundLoop.Report(log, $"The job {job.Id}", error);
            return (null, Failures.Explain(error) ?? new QuoinException(Failure.Provider, Failures.InternalCode, Failures.InternalDetail));
        }
    }

    /// <summary>Writes events as they come, and at least a heartbeat, which is also how a cancel from any node is noticed.</summary>
    private async Task ReportAsync(CancellationTokenSource stopping, CancellationToken composed)
    {
        var saved = (HasText: false, Pipes: 0);
        while (!composed.IsCancellationRequested)
        {
            await events.WaitAsync(Heartbeat, composed);
            unsent.AddRange(events.Take());
            var paid = (HasText: composition?.Text is not null, Pipes: composition?.PipeResults.Count ?? 0);
            if (!await TryReportAsync(paid == saved ? null : Work))
            {
                await stopping.CancelAsync();
                return;
            }

            saved = paid;
            unsent.Clear();
            announce();
            await Task.Delay(BetweenWrites, composed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>False when this attempt cannot go on.</summary>
    private async Task<bool> TryReportAsync(PaidWork? work)
    {
        try
        {
            return await jobs.ReportAsync(job, unsent, work);
        }
        catch (QuoinException outage) when (outage.Failure == Failure.Unavailable)
        {
            // The events may or may not have been stored, so only a new attempt can go on without repeating one.
            log.Failed($"The job {job.Id}", outage.Code, outage.Message);
            return false;
        }
    }

    /// <summary>The entry and the job's end are one transaction, so a crash can neither lose the result nor store it twice.</summary>
    private Task<bool> EndAsync(JsonObject? value, QuoinException? failure) => entries.WriteAsync(author, async writer =>
        {
            if (!await JobStore.HoldAsync(writer.Session, job))
                return false;

            var entry =
                value is not null && request is not null && composer is not null && job.Order.Saves
                    ? await composer.SaveAsync(writer, request, value)
                    : null;
            var error = failure is null ? null : JobFailure.Of(failure);
            var outcome = new JobOutcome(tools.LlmName, entry?.ToJson() ?? composition?.Value, composition?.Usage ?? default, error)
            {
                SchemaVersion = entry is null ? schemaVersion : writer.Schema.Version,
            };
            var ended = job with
            {
                State = failure is null ? JobState.Done : JobState.Failed,
                EntryId = entry?.Id ?? job.EntryId,
                Work = failure is null ? PaidWork.None : Work,
                Outcome = outcome,
            };
            await JobStore.EndAsync(writer.Session, ended, [.. unsent, .. LastEvents(outcome, value, isSaved: entry is not null)]);
            return true;
        });

    /// <param name="streamed">The value that the patches so far add up to.</param>
    private IEnumerable<ComposeEvent> LastEvents(JobOutcome outcome, JsonObject? streamed, bool isSaved)
    {
        if (outcome.Error is { } error)
        {
            yield return error.ToEvent();
        }
        else if (outcome.Value is { } result)
        {
            // What others wrote to the entry meanwhile is part of the result, so the patches have to bring it too.
            var fields = result.Where(pair => !isSaved || !SystemFields.All.Contains(pair.Key));
            var shown = new JsonObject(fields.Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())));
            if (!JsonNode.DeepEquals(shown, streamed))
                yield return ComposeEvent.Set("", shown);
            yield return ComposeEvent.Finished(result, outcome.Usage ?? default, tools.Llm.IsPlaceholder);
        }
    }
}
