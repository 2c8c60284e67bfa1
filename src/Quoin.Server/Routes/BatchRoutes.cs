using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class BatchRoutes
{
    public static readonly Route[] All = [new("POST", "/api/batch", Scopes.ContentWrite, RunAsync)];

    private static async Task RunAsync(Call call)
    {
        var entries = await call.Writes.BatchAsync(await call.BodyAsync());
        await call.ReplyAsync(new JsonObject { ["results"] = new JsonArray([.. entries.Select(entry => entry?.ToJson())]) });
    }
}
