using Microsoft.Extensions.Hosting;

namespace Quoin.Server.Http;

/// <summary>What every answer of server-sent events has in common.</summary>
internal static class EventStream
{
    private const string ContentType = "text/event-stream";

    public static bool IsWanted(Call call) =>
        call.Http.Request.Headers.Accept.ToString().Contains(ContentType, StringComparison.OrdinalIgnoreCase);

    /// <summary>The header of a follower who comes back, or else <c>?after</c>.</summary>
    public static long? LastEventId(Call call, long most) =>
        long.TryParse(call.Http.Request.Headers["Last-Event-ID"], out var number) ? number : call.Number("after", most);

    /// <summary>Sends until the follower leaves or this node stops; then they reconnect with Last-Event-ID.</summary>
    public static async Task RunAsync(Call call, Func<CancellationToken, Task> send)
    {
        var response = call.Response;
        (response.ContentType, response.Headers.CacheControl, response.Headers["X-Accel-Buffering"]) = (ContentType, "no-store", "no");
        await response.StartAsync();

        var stopping = call.Service<IHostApplicationLifetime>().ApplicationStopping;
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(call.Http.RequestAborted, stopping);
        try
        {
            await send(leaving.Token);
        }
        catch (OperationCanceledException) when (leaving.IsCancellationRequested)
        {
            // What they followed goes on without them.
        }
    }
}
