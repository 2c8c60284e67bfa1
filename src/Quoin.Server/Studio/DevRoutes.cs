using System.Text.Json.Nodes;
using Quoin.Content.Credentials;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;
using Quoin.Server.Access;
using Quoin.Server.Http;

namespace Quoin.Server.Studio;

/// <summary>What <c>dev</c> knows of the project's files that the database does not.</summary>
internal sealed class DevState
{
    /// <summary>An admin token that lasts as long as the process and is stored nowhere.</summary>
    public DevToken Token { get; } = new();

    /// <summary>The files as last saved, their problems, and their plan if it was not applied.</summary>
    public (IReadOnlyList<SourceFile> Files, IReadOnlyList<Diagnostic> Diagnostics, Plan? Plan) Pending { get; set; } = ([], [], null);
}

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
