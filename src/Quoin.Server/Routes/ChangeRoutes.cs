using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using Microsoft.AspNetCore.Http;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class ChangeRoutes
{
    public static readonly Route[] All =
    [
        new(
            "GET",
            "/api/changes",
            Scopes.ContentRead,
            call => EventStream.IsWanted(call) ? FollowAsync(call) : ListAsync(call),
            "after",
            "limit"
        ),
    ];

    private static async Task ListAsync(Call call)
    {
        var limit = (int)(call.Number("limit", Limits.PageSize) ?? Limits.PageSize);
        var page = await call.Node.Changes.Log.ReadAsync(call.Caller, call.Number("after", long.MaxValue), limit);
        call.Response.Headers.CacheControl = "no-store";
        await Call.WriteAsync(call.Response, StatusCodes.Status200OK, Call.Json, writer =>
        {
            writer.WriteStartObject();
            writer.WriteStartArray("items");
            foreach (var change in page.Items)
                writer.WriteRawValue(change.ShowTo(call.Caller.Rights), skipInputValidation: true);
            writer.WriteEndArray();
            writer.WriteNumber("position", page.Position);
            writer.WriteEndObject();
        });
    }

    private static async Task FollowAsync(Call call)
    {
        var (feed, output) = (call.Node.Changes, call.Response.BodyWriter);
        var credential = call.Service<Authenticator>().CredentialOf(call.Http);
        var start = EventStream.LastEventId(call, long.MaxValue) ?? (await feed.Log.ReadAsync(call.Caller, after: null, limit: 0)).Position;
        await EventStream.RunAsync(call, async leaving =>
        {
            if (HttpMethods.IsHead(call.Http.Request.Method))
                return;

            Encoding.UTF8.GetBytes($"id: {start}\nevent: ready\ndata: {{\"position\":{start}}}\n\n", output);
            await output.FlushAsync(leaving);
            await foreach (var changes in feed.FollowAsync(call.Caller, credential, start, leaving))
            {
                Write(output, changes, call.Caller);
                await output.FlushAsync(leaving);
            }
        });
    }

    private static void Write(PipeWriter output, IReadOnlyList<Change> changes, Caller caller)
    {
        if (changes.Count == 0)
            output.Write(":\n\n"u8);
        foreach (var change in changes)
        {
            Encoding.UTF8.GetBytes($"id: {change.Position}\ndata: ", output);
            output.Write(change.ShowTo(caller.Rights));
            output.Write("\n\n"u8);
        }
    }
}
