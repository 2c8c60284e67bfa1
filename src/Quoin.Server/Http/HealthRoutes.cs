using System.Text.Json.Nodes;

namespace Quoin.Server.Http;

internal static class HealthRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/healthz", null, call => call.ReplyAsync(new JsonObject { ["status"] = "ok" })),
    ];
}
