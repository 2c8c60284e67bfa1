using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Diagnostics;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class DevRoutes
{
    public static readonly Route[] All = [new("GET", "/api/dev", Scopes.ReadSchema, DescribeAsync)];

    private static async Task DescribeAsync(Call call)
    {
        var (files, diagnostics, plan) = call.Options.Dev?.Pending
            ?? throw new QuoinException(Failure.NotFound, "not_dev", "Only \"quoin dev\" follows a project's files.");
        var version = (await call.Store.SchemaAsync()).Version;
        await call.ReplyAsync(
            new JsonObject
            {
                ["version"] = version,
                ["errors"] = new JsonArray([
                    .. diagnostics
                        .Where(problem => problem.Severity == Severity.Error)
                        .Take(20)
                        .Select(problem => (JsonNode)DiagnosticRenderer.Render(problem)),
                ]),
                ["plan"] = plan?.BaseVersion == version ? plan.ToJson() : null,
                ["files"] = new JsonArray([
                    .. files.Where(_ => plan is not null).Select(file => new JsonObject { ["path"] = file.Path, ["text"] = file.Text }),
                ]),
            }
        );
    }
}
