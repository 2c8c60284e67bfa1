using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Quoin.Content.Credentials;
using Quoin.Content.Jobs;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Apps;
using Quoin.Server.Content;
using Quoin.Server.Http;

namespace Quoin.Server.Composing;

internal static class ComposeRoutes
{
    public static readonly Route[] All =
    [
        .. new Route[]
        {
            new("POST", "/api/compose/{model}", Scopes.Compose, ComposeAsync),
            new("GET", "/api/jobs", Scopes.Compose, ListAsync, "model", "mine", "limit", "cursor"),
            new("GET", "/api/jobs/{id}", Scopes.Compose, GetAsync),
            new(
                "GET",
                "/api/jobs/{id}/events",
                Scopes.Compose,
                async call => await StreamAsync(call, await RequireAsync(call), LastEventId(call)),
                "after"
            ),
            new("POST", "/api/jobs/{id}/retry", Scopes.Compose, RetryAsync),
            new("POST", "/api/jobs/{id}/cancel", Scopes.Compose, async call =>
                await call.ReplyAsync((await Runner(call).CancelAsync((await RequireAsync(call)).Id)).ToJson())
            ),
        }.Select(route => route with { AdmitsVisitors = true }),
    ];

    /// <summary>Proxies close a stream that says nothing for long.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    private static JobRunner Runner(Call call) => call.Service<JobRunner>();

    private static bool WantsEvents(Call call) =>
        call.Http.Request.Headers.Accept.ToString().Contains("text/event-stream", StringComparison.OrdinalIgnoreCase);

    private static long LastEventId(Call call) =>
        long.TryParse(call.Http.Request.Headers["Last-Event-ID"], out var number) ? number : call.Number("after", int.MaxValue) ?? 0;

    /// <summary>Another caller's job looks like no job at all.</summary>
    public static async Task<Job> RequireAsync(Call call) =>
        await Runner(call).Jobs.FindAsync(call.Id) is { } job && (job.Owner == call.Caller.Id || call.Caller.Scopes.Allow(Scopes.Admin))
            ? job
            : throw new QuoinException(Failure.NotFound, "job_not_found", "There is no job with that id.");

    private static async Task GetAsync(Call call)
    {
        var job = await RequireAsync(call);
        var json = job.ToJson();
        json["value"] = await JobResults.ValueNowAsync(call.Store, job);
        await call.ReplyAsync(json);
    }

    private static async Task ListAsync(Call call)
    {
        var owner = call.Caller.Scopes.Allow(Scopes.Admin) && !call.Flag("mine") ? null : call.Caller.Id;
        await call.ReplyAsync(
            (await Runner(call).Jobs.ListAsync(owner, call.Query("model"), call.Limit, call.Cursor)).ToJson(job => job.ToJson())
        );
    }

    private static async Task ComposeAsync(Call call)
    {
        var order = ComposeOrder.FromBody(await call.BodyAsync(), call.Caller);
        await AppRoutes.AdmitAsync(call, call.Model, order.Prompt + JsonText.Write(order.Value));
        var job = await Runner(call).StartAsync(call.Model, order, call.Caller);
        if (WantsEvents(call))
        {
            await StreamAsync(call, job, 0);
            return;
        }

        job = await Runner(call).WaitAsync(job.Id, call.Http.RequestAborted);
        if (job is { State: JobState.Done, Outcome: var outcome } && outcome["value"] is { } value)
        {
            if (order.Saves && job.EntryId is { } id)
                call.Response.Headers.Location = EntryRoutes.LocationOf(job.Model, id);
            await call.ReplyAsync(value, order.Saves ? StatusCodes.Status201Created : StatusCodes.Status200OK);
            return;
        }

        var error = job.Outcome["error"];
        await Problems.WriteAsync(
            call.Http,
            (int)(error?["status"].AsNumber() ?? StatusCodes.Status409Conflict),
            error?["code"].AsText() ?? "",
            error?["message"].AsText() ?? "",
            new JsonObject { ["errors"] = error?["errors"]?.DeepClone() ?? new JsonArray(), ["job"] = job.Id }
        );
    }

    private static async Task RetryAsync(Call call)
    {
        var failed = await RequireAsync(call);
        await AppRoutes.AdmitAsync(call, failed.Model);
        var seen = await Runner(call).Jobs.LastEventAsync(failed.Id);
        var job = await Runner(call).RetryAsync(failed, call.Caller);
        await (WantsEvents(call) ? StreamAsync(call, job, seen) : call.ReplyAsync(job.ToJson(), StatusCodes.Status202Accepted));
    }

    /// <summary>The stream ends with the job, or when this node stops; then the follower reconnects with Last-Event-ID.</summary>
    private static async Task StreamAsync(Call call, Job job, long after)
    {
        var response = call.Response;
        (response.ContentType, response.Headers.CacheControl, response.Headers["X-Accel-Buffering"]) = (
            "text/event-stream",
            "no-store",
            "no"
        );
        await response.StartAsync();

        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(
            call.Http.RequestAborted,
            call.Service<IHostApplicationLifetime>().ApplicationStopping
        );
        var silence = Stopwatch.StartNew();
        try
        {
            await foreach (var events in Runner(call).FollowAsync(job.Id, after, leaving.Token))
            {
                if (events.Count == 0 && silence.Elapsed < KeepAlive)
                    continue;
                var text = new StringBuilder(events.Count == 0 ? ":\n\n" : "");
                foreach (var happened in events)
                {
                    var data = await JobResults.DataNowAsync(call.Store, job, happened);
                    text.Append($"id: {happened.Number}\nevent: {happened.Name}\ndata: {data}\n\n");
                }
                await response.WriteAsync(text.ToString(), leaving.Token);
                silence.Restart();
            }
        }
        catch (OperationCanceledException) when (leaving.IsCancellationRequested)
        {
            // The job goes on without this follower.
        }
    }
}
