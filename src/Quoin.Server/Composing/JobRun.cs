using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Quoin.Compose;
using Quoin.Compose.Pipes;
using Quoin.Compose.Streaming;
using Quoin.Content.Jobs;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;
using Quoin.Server.Operations;

namespace Quoin.Server.Composing;

/// <summary>One process's turn at a job. It goes on from whatever earlier turns have paid for.</summary>
/// <param name="announce">Tells this node's followers that there are new events.</param>
internal sealed class JobRun(Backend backend, Job job, Action announce, ILogger log)
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan BetweenWrites = TimeSpan.FromMilliseconds(25);

    private readonly JobLog jobs = new(backend.Store);
    private readonly ComposeOrder order = ComposeOrder.FromJob(job.Request);
    private readonly EventBuffer events = new();
    private readonly List<(string Name, JsonObject Data)> unsent = [];
    private ComposeRequest? request;
    private Composition? composition;
    private long schemaVersion;

    /// <param name="resumesBecause">Null for a job's first turn.</param>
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
            await jobs.ReportAsync(job, [], Work());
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
        using var span = Telemetry.Source.StartActivity($"compose {job.Model}");
        var (value, failure) = await ComposeAsync(stopping);
        span?.SetTag("quoin.job.id", job.Id)
            .SetTag("gen_ai.request.model", backend.LlmName)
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
            var schema = await backend.Store.SchemaAsync();
            // Text written under another schema may no longer fit, and is written again. Pipe results still count.
            var kept =
                job.Work["schemaVersion"].AsNumber() == (schemaVersion = schema.Version) && job.Work["text"] is not null ? job.Work : [];
            request = await new EntryComposer(backend.Store, order).PrepareAsync(
                schema.Schema.Require(job.Model),
                kept["basis"]?.DeepClone().AsObject()
            );
            composition = new Composition(request, backend.Llm, backend.Functions, events.Add)
            {
                Text = kept["text"]?.DeepClone().AsObject(),
                PipeResults = PipeResults.FromJson(job.Work["pipes"] as JsonObject),
                Usage = new Usage(
                    (long)(job.Work["usage"]?["inputTokens"].AsNumber() ?? 0),
                    (long)(job.Work["usage"]?["outputTokens"].AsNumber() ?? 0)
                ),
            };
            return (await composition.RunAsync(stopping), null);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            return default;
        }
        catch (Exception error)
        {
            if (error is not QuoinException)
                log.Crashed($"The job {job.Id}", error);
            return (
                null,
                Problems.Explain(error)
                    ?? new QuoinException(
                        Failure.Provider,
                        "internal_error",
                        "Quoin failed in a way that it should not. The server's log has the cause."
                    )
            );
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
            try
            {
                if (!await jobs.ReportAsync(job, unsent, paid == saved ? null : Work()))
                {
                    await stopping.CancelAsync();
                    return;
                }
                saved = paid;
                unsent.Clear();
                announce();
            }
            catch (QuoinException outage) when (outage.Failure == Failure.Unavailable)
            {
                // The events may or may not have been stored, so only a new turn can go on without repeating one.
                log.Failed($"The job {job.Id}", outage.Code, outage.Message);
                await stopping.CancelAsync();
                return;
            }
            await Task.Delay(BetweenWrites, composed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private JsonObject Work() =>
        composition is null
            ? job.Work
            : new JsonObject
            {
                ["schemaVersion"] = schemaVersion,
                ["basis"] = request?.Current?.DeepClone(),
                ["text"] = composition.Text?.DeepClone(),
                ["pipes"] = composition.PipeResults.ToJson(),
                ["usage"] = composition.Usage.ToJson(),
            };

    /// <summary>The entry and the job's end are one transaction, so a crash can neither lose the result nor store it twice.</summary>
    private Task<bool> EndAsync(JsonObject? value, QuoinException? failure) => backend.Store.WriteAsync(order.Actor, async writer =>
        {
            if (!await JobLog.HoldAsync(writer.View.Session, job))
                return false;

            var usage = composition?.Usage ?? default;
            var entry =
                value is not null && request is not null && order.Saves
                    ? await new EntryComposer(backend.Store, order).SaveAsync(writer, request, value)
                    : null;
            var outcome = new JsonObject
            {
                ["llm"] = backend.LlmName,
                ["value"] = entry?.ToJson() ?? composition?.Value?.DeepClone(),
                ["usage"] = usage.ToJson(),
            };
            List<ComposeEvent> last = [];
            if (failure is not null)
            {
                last.Add(ComposeEvent.Failed(failure.Code, Problems.DetailOf(failure)));
                outcome["error"] = new JsonObject
                {
                    ["code"] = failure.Code,
                    ["message"] = Problems.DetailOf(failure),
                    ["status"] = Problems.StatusOf(failure.Failure),
                    ["errors"] = Problems.ToJson(failure.Errors),
                };
            }
            else if (outcome["value"] is JsonObject result)
            {
                // What others wrote to the entry meanwhile is part of the result, so the patches have to bring it too.
                var shown = new JsonObject(
                    result
                        .Where(pair => !SystemFields.All.Contains(pair.Key) || entry is null)
                        .Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone()))
                );
                if (!JsonNode.DeepEquals(shown, value))
                    last.Add(ComposeEvent.Set("", shown));
                last.Add(ComposeEvent.Finished(result, usage, backend.Llm.IsPlaceholder));
            }

            var ended = job with
            {
                State = failure is null ? JobState.Done : JobState.Failed,
                EntryId = entry?.Id ?? job.EntryId,
                Work = failure is null ? [] : Work(),
                Outcome = outcome,
            };
            await JobLog.EndAsync(writer.View.Session, ended, [.. unsent, .. last.Select(happened => (happened.Name, happened.Data))]);
            return true;
        });
}
