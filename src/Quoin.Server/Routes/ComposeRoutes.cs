using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Application.Composing;
using Quoin.Application.Jobs;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class ComposeRoutes
{
    public static readonly Route[] All =
    [
        .. new Route[]
        {
            new("POST", "/api/compose/{model}", Scopes.Compose, ComposeAsync),
            new("GET", "/api/jobs", Scopes.Compose, ListAsync, "model", "mine", "limit", "cursor"),
            new("GET", "/api/jobs/{id}", Scopes.Compose, GetAsync),
            new("GET", "/api/jobs/{id}/events", Scopes.Compose, FollowAsync, "after"),
            new("POST", "/api/jobs/{id}/retry", Scopes.Compose, RetryAsync),
            new("POST", "/api/jobs/{id}/cancel", Scopes.Compose, CancelAsync),
        }.Select(route => route with { AdmitsVisitors = true }),
    ];

    /// <summary>Proxies close a stream that says nothing for long.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    private static JsonObject ToJson(Job job) =>
        new()
        {
            ["id"] = job.Id,
            ["model"] = job.Model,
            ["state"] = job.State,
            ["prompt"] = job.Order.Prompt,
            ["actor"] = job.Owner.Actor,
            ["entry"] = job.EntryId,
            ["createdAt"] = Timestamps.Format(job.CreatedAt),
            ["updatedAt"] = Timestamps.Format(job.UpdatedAt),
            ["llm"] = job.Outcome.Llm,
            ["value"] = job.Outcome.Value?.DeepClone(),
            ["usage"] = job.Outcome.Usage?.ToJson(),
            ["error"] = job.Outcome.Error is { } error ? ToJson(error) : null,
        };

    private static JsonObject ToJson(JobFailure error)
    {
        var json = new JsonObject { ["code"] = error.Code, ["message"] = error.Message };
        if (error.Kind is { } kind)
            (json["status"], json["errors"]) = (Problems.StatusOf(kind), ValueError.ToJson(error.Errors));
        return json;
    }

    private static async Task GetAsync(Call call) => await call.ReplyAsync(ToJson(await call.Node.Jobs.ReadAsync(call.Caller, call.Id)));

    private static async Task CancelAsync(Call call) =>
        await call.ReplyAsync(ToJson(await call.Node.Jobs.CancelAsync(call.Caller, call.Id)));

    private static async Task FollowAsync(Call call) =>
        await StreamAsync(call, await call.Node.Jobs.ReadAsync(call.Caller, call.Id), EventStream.LastEventId(call, int.MaxValue) ?? 0);

    private static async Task ListAsync(Call call)
    {
        var page = await call.Node.Jobs.ListAsync(call.Caller, call.Flag("mine"), call.Query("model"), call.Limit, call.Cursor);
        await call.ReplyAsync(page.ToJson(ToJson));
    }

    private static async Task ComposeAsync(Call call)
    {
        var job = await call.Node.Jobs.StartAsync(call.Caller, call.Model, ComposeOrder.Parse(await call.BodyAsync()));
        if (EventStream.IsWanted(call))
            await StreamAsync(call, job, 0);
        else
            await ReplyWithResultAsync(call, await call.Node.Jobs.WaitAsync(call.Caller, job, call.Http.RequestAborted));
    }

    private static Task ReplyWithResultAsync(Call call, Job job)
    {
        if (job is { State: JobState.Done, Outcome.Value: { } value })
        {
            if (job is { Order.Saves: true, EntryId: { } id })
                call.Response.Headers.Location = call.LinkTo(EntryRoutes.LocationOf(job.Model, id));
            return call.ReplyAsync(value, job.Order.Saves ? StatusCodes.Status201Created : StatusCodes.Status200OK);
        }

        var error = job.Outcome.Error;
        var more = new JsonObject { ["errors"] = ValueError.ToJson(error?.Errors ?? []), ["job"] = job.Id };
        return Problems.WriteAsync(
            call.Http,
            Problems.StatusOf(error?.Kind ?? Failure.Conflict),
            error?.Code ?? "",
            error?.Message ?? "",
            more
        );
    }

    private static async Task RetryAsync(Call call)
    {
        var (job, lastEvent) = await call.Node.Jobs.RetryAsync(call.Caller, call.Id);
        await (
            EventStream.IsWanted(call) ? StreamAsync(call, job, lastEvent) : call.ReplyAsync(ToJson(job), StatusCodes.Status202Accepted)
        );
    }

    private static async Task WriteEventsAsync(Stream output, List<JobEvent> events)
    {
        await using var writer = new StreamWriter(output, bufferSize: 4096, leaveOpen: true);
        if (events.Count == 0)
            await writer.WriteAsync(":\n\n");
        foreach (var happened in events)
        {
            await writer.WriteAsync($"id: {happened.Number}\nevent: {happened.Name}\ndata: ");
            await writer.WriteAsync(happened.Data);
            await writer.WriteAsync("\n\n");
        }
    }

    /// <summary>The stream ends with the job.</summary>
    private static Task StreamAsync(Call call, Job job, long after) => EventStream.RunAsync(call, async leaving =>
        {
            var silence = Stopwatch.StartNew();
            await foreach (var events in call.Node.Jobs.FollowAsync(call.Caller, job, after, leaving))
            {
                if (events.Count == 0 && silence.Elapsed < KeepAlive)
                    continue;
                await WriteEventsAsync(call.Backlog.Stream, events);

                // A follower who stalls must not keep them in memory.
                events.Clear();
                await call.Backlog.SendAsync(leaving);
                silence.Restart();
            }
        });
}
