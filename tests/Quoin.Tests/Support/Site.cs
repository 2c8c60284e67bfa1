using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Application.Assets;
using Quoin.Application.Jobs;
using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Content.Callers;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Storage;
using Quoin.Content.Transfer;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Text;
using Quoin.Server;
using Quoin.Server.Hosting;

namespace Quoin.Tests.Support;

internal static class Schemas
{
    public static Compilation Compile(string schema) =>
        Compilation.Compile(Sandbox.FilesOf(schema).Select(file => new SourceFile(file.Path, file.Text)));

    public static CompiledSchema Valid(string schema) =>
        Compile(schema) is var compilation && compilation.Schema is { } compiled
            ? compiled
            : throw new InvalidOperationException(
                string.Concat(compilation.Diagnostics.Select(problem => DiagnosticRenderer.Render(problem)))
            );

    public static SyncRequest.To To(string schema) => new(Valid(schema), Compile(schema).Sources);
}

/// <summary>The real server on a real database, inside the tests' process, which is quicker to start and shows its statements.</summary>
internal sealed class Site : IAsyncDisposable
{
    private QuoinServer? server;

    public Sandbox Project { get; } = new();

    public Backend Backend { get; private set; } = null!;

    public static Caller Operator => Caller.Operator("test");

    public ProjectStore Store => Backend.Store;

    public Migrator Migrator => Store.MigratorFor(Operator);

    public ApiClient Admin { get; private set; } = null!;

    public ConcurrentQueue<(string Sql, object?[] Arguments)> Statements { get; } = [];

    public static async Task<Site> StartAsync(
        Engine engine,
        string schema,
        Dictionary<string, string>? settings = null,
        JobQuota? quota = null,
        VariantQuota? variants = null
    )
    {
        var database = engine == Engine.Postgres ? await SharedPostgres.NewDatabaseAsync() : null;
        var site = new Site();
        if (database is not null)
            site.Project.Environment["QUOIN_DATABASE"] = database;

        var store = await ProjectStore.OpenAsync(site.Project.Database, [], (sql, arguments) => site.Statements.Enqueue((sql, arguments)));
        var functions = new ProjectFunctions(site.Project.Root, new Dictionary<string, string>(), _ => { });
        site.Backend = new Backend(
            store,
            new FolderAssets(site.Project.PathOf(".quoin/assets")),
            new ProviderSettings(name => settings?.GetValueOrDefault(name)),
            functions,
            variants ?? VariantQuota.Usual
        )
        {
            JobQuota = quota ?? new JobQuota(100, 1000),
        };
        if (schema.Length > 0)
            await site.SyncAsync(schema);
        site.server = await QuoinServer.StartAsync(site.Backend, new ServerOptions { Port = 0 });
        site.Admin = await site.ClientAsync(Scopes.Admin, "admin");
        return site;
    }

    public async Task<ApiClient> ClientAsync(Scopes scopes, string name = "") =>
        new(server!.Url, (await Store.Tokens.CreateAsync(scopes, name)).Secret);

    public Task<Plan> PlanAsync(string schema) => Migrator.PlanAsync(Schemas.To(schema));

    public Task<Plan> SyncAsync(string schema) => ForceAsync(Schemas.To(schema));

    public Task<Plan> ReviveAsync(string schema) => ForceAsync(Schemas.To(schema) with { Revives = true });

    public Task<Plan> UndoAsync() => ForceAsync(new SyncRequest.Undo());

    public async Task<Plan> ForceAsync(SyncRequest request) =>
        await Migrator.ApplyAsync(request, await Migrator.PlanAsync(request), Impact.Destructive);

    /// <summary>What is stored, with unset values as null.</summary>
    public async Task<JsonNode> ExportAsync(string model)
    {
        using var output = new MemoryStream();
        await Store.ExporterFor(Operator).ExportAsync(model, TransferFormat.Json, output);
        return Json.Of(System.Text.Encoding.UTF8.GetString(output.ToArray()));
    }

    public Task<List<string>> SqlAsync(string sql, params object?[] arguments) =>
        Store.Database.RunAsync(SessionMode.Read, async session => await session.ListAsync(rows => rows.Text(0), sql, arguments));

    /// <summary>The statements on entries' tables that some work causes.</summary>
    public async Task<List<(string Sql, object?[] Arguments)>> StatementsOfAsync(Func<Task> work)
    {
        Statements.Clear();
        await work();
        return [.. Statements.Where(statement => statement.Sql.Contains("quoin_entries_"))];
    }

    public async ValueTask DisposeAsync()
    {
        if (server is not null)
            await server.DisposeAsync();
        await Backend.DisposeAsync();
        await Project.DisposeAsync();
    }
}
