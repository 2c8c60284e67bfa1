using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Schema;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class HealthRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/healthz", null, call => call.ReplyAsync(new JsonObject { ["status"] = "ok" })),
        new("GET", "/readyz", null, ReadyAsync),
    ];

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>The route is open, so it does not say where the database is. The log does.</summary>
    private static async Task ReadyAsync(Call call)
    {
        try
        {
            call.Node.Pace.Wake();
            await call.Store.SchemaAsync().WaitAsync(Patience);
        }
        catch (Exception error) when (error is TimeoutException or QuoinException)
        {
            await Problems.WriteAsync(
                call.Http,
                StatusCodes.Status503ServiceUnavailable,
                "database_unavailable",
                "The database does not answer."
            );
            return;
        }
        await call.ReplyAsync(new JsonObject { ["status"] = "ok" });
    }
}
