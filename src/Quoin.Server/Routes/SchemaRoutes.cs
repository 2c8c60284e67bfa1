using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Emit;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class SchemaRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/api/schema", Scopes.ReadSchema, GetAsync),
        new("GET", "/api/schema/history", Scopes.ReadSchema, HistoryAsync),
        new("GET", "/api/schema/generated", Scopes.ReadSchema, GeneratedAsync),
        new("POST", "/api/schema/plan", Scopes.Admin, PlanAsync),
        new("POST", "/api/schema/apply", Scopes.Admin, ApplyAsync),
        new("GET", "/api/openapi.json", Scopes.ContentRead, OpenApiAsync),
    ];

    private static readonly string[] RequestKeys = ["files", "undo", "purge", "revive", "force", "accept", "baseVersion"];

    private static async Task OpenApiAsync(Call call)
    {
        var document = OpenApiEmitter.Build((await call.Store.SchemaAsync()).Schema);
        if (call.LinkTo("") is { Length: > 0 } basePath)
            document["servers"] = new JsonArray(new JsonObject { ["url"] = basePath });
        await call.ReplyAsync(document);
    }

    private static async Task GetAsync(Call call)
    {
        var (stored, sources) = await MigratorOf(call).InForceAsync();
        var json = SchemaWriter.Write(stored.Schema);
        json.Insert(0, "version", stored.Version);
        AddIds(json, stored.Ids);
        json["files"] = new JsonArray([.. sources.Select(file => new JsonObject { ["path"] = file.Path, ["text"] = file.Text })]);
        await call.ReplyAsync(json);
    }

    /// <summary>An id outlasts a rename, so a client can carry what it holds from one version to the next.</summary>
    private static void AddIds(JsonObject schema, SchemaIds ids)
    {
        foreach (var model in schema["models"]?.AsArray().OfType<JsonObject>() ?? [])
        {
            var known = ids.Models[model["name"].AsText() ?? ""];
            model["id"] = known.Id;
            foreach (var field in model["fields"]?.AsArray().OfType<JsonObject>() ?? [])
                field["id"] = known.Fields[field["name"].AsText() ?? ""].Id;
        }
    }

    private static async Task GeneratedAsync(Call call)
    {
        var schema = (await call.Store.SchemaAsync()).Schema;
        var files = TypeScriptEmitter
            .Emit(schema, ".js")
            .Concat(JsonSchemaEmitter.ModelsOf(schema, wasAskedFor: true).Select(JsonSchemaEmitter.Emit));
        await call.ReplyAsync(
            new JsonObject
            {
                ["files"] = new JsonArray([.. files.Select(file => new JsonObject { ["path"] = file.Name, ["text"] = file.Text })]),
            }
        );
    }

    private static async Task HistoryAsync(Call call) =>
        await call.ReplyAsync(
            new JsonObject { ["items"] = new JsonArray([.. (await MigratorOf(call).HistoryAsync()).Select(sync => sync.ToJson())]) }
        );

    private static async Task PlanAsync(Call call) =>
        await call.ReplyAsync(
            (await MigratorOf(call).PlanAsync(RequestOf(new JsonFields(await call.BodyAsync(), "The request", RequestKeys)))).ToJson()
        );

    /// <summary>A plan that is blocked, or more serious than the caller accepts, is a 409 that carries the plan.</summary>
    private static async Task ApplyAsync(Call call)
    {
        var body = new JsonFields(await call.BodyAsync(), "The request", RequestKeys);
        var accepted =
            body.Flag("force") == true
                ? Impact.Destructive
                : body.Text("accept") switch
                {
                    null or "safe" => Impact.Safe,
                    "warning" => Impact.Warning,
                    "destructive" => Impact.Destructive,
                    _ => throw body.Bad("accept", "wrong_type", "Expected \"safe\", \"warning\" or \"destructive\"."),
                };

        var (request, migrator) = (RequestOf(body), MigratorOf(call));
        var plan = await migrator.PlanAsync(request);
        Migrator.RefuseStale(body.Count("baseVersion") ?? plan.BaseVersion, plan.BaseVersion);
        plan = await migrator.ApplyAsync(request, plan, accepted);
        if (plan.Applied || plan.IsEmpty)
            await call.ReplyAsync(plan.ToJson());
        else if (plan.Impact == Impact.Blocked)
            await Problems.WriteAsync(
                call.Http,
                StatusCodes.Status409Conflict,
                "plan_blocked",
                "Entries would break the new schema, so nothing was applied.",
                plan.ToJson()
            );
        else
            await Problems.WriteAsync(
                call.Http,
                StatusCodes.Status409Conflict,
                "plan_not_accepted",
                "The plan is not safe, so nothing was applied. Send \"force\": true to accept it.",
                plan.ToJson()
            );
    }

    private static Migrator MigratorOf(Call call) => call.Store.MigratorFor(call.Caller);

    private static SyncRequest RequestOf(JsonFields body)
    {
        var files = body.List("files", "path", "text");
        if (files is null && body.Flag("revive") == true)
            throw body.Bad("revive", "conflict", "It goes with \"files\".");

        switch (files, body.Flag("undo") == true, body.Flag("purge") == true)
        {
            case (null, true, false):
                return new SyncRequest.Undo();
            case (null, false, true):
                return new SyncRequest.Purge();
            case ([_, ..], false, false):
                var compilation = Compilation.Compile(
                    files.ConvertAll(file =>
                        SourceFile.DialectOf(file.RequiredText("path")) is null
                            ? throw file.Bad("path", "wrong_type", "Expected a name that ends in .laizy or .flowform.")
                            : new SourceFile(file.RequiredText("path"), file.RequiredText("text"))
                    )
                );
                return compilation.Schema is { } schema
                    ? new SyncRequest.To(schema, compilation.Sources) { Revives = body.Flag("revive") == true }
                    : throw QuoinException.InvalidValues(
                        "The schema",
                        [
                            .. compilation
                                .Diagnostics.Where(problem => problem.Severity == Severity.Error)
                                .Take(Limits.ReportedValueErrors)
                                .Select(problem => new ValueError(
                                    $"{problem.File.Path}:{problem.Position.Line}:{problem.Position.Column}",
                                    problem.Code,
                                    problem.Message
                                )),
                        ]
                    );
            default:
                throw body.Bad(null, "required", "Give one of \"files\": [{path, text}], \"undo\": true and \"purge\": true.");
        }
    }
}
