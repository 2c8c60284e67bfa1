using Quoin.Content.Callers;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class BatchRoutes
{
    public static readonly Route[] All = [new("POST", "/api/batch", Scopes.ContentWrite, RunAsync)];

    private static async Task RunAsync(Call call)
    {
        var entries = await call.Writes.BatchAsync(await call.BodyAsync());
        using var body = new JsonBody(call.Response, call.Backlog);
        body.Writer.WriteStartObject();
        body.Writer.WriteStartArray("results");
        foreach (var entry in entries)
        {
            JsonText.Write(body.Writer, entry?.ToJson());
            await body.FlushIfFullAsync();
        }
        body.Writer.WriteEndArray();
        body.Writer.WriteEndObject();
        await body.EndAsync();
    }
}
