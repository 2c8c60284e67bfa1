using Quoin.Application;
using Quoin.Application.Writing;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Compose.Functions;
using Quoin.Content.Callers;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Schema.Text;
using Quoin.Server.Hosting;

namespace Quoin.Cli.Serving;

/// <summary>
/// Follows a project's files for <c>dev</c>. It polls, since editors save by renaming and containers and network
/// drives deliver no events.
/// </summary>
internal sealed class DevWatcher(Project project, Backend backend, DevState state)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private string schemaStamp = "";

    public async Task WatchAsync(Task until)
    {
        var (functionsStamp, seen) = (FolderStamp(ProjectFunctions.Folder), schemaStamp);
        while (await Task.WhenAny(until, Task.Delay(Pause)) != until)
        {
            // A save can take several writes, so it counts once it has been the same twice.
            (var before, seen) = (seen, SchemaStamp());
            if (seen != schemaStamp && seen == before)
                await RefreshAsync();

            if (FolderStamp(ProjectFunctions.Folder) is var now && now != functionsStamp)
            {
                functionsStamp = now;
                backend.Tools.Project.Reload();
                Terminal.Note("Reloaded the functions.");
            }
        }
        await until;
    }

    /// <summary>Whatever goes wrong is reported, and the schema in the database goes on serving.</summary>
    public async Task RefreshAsync()
    {
        schemaStamp = SchemaStamp();
        try
        {
            var compilation = project.Compile();
            state.Pending = (compilation.Sources, compilation.Diagnostics, null);
            var request = project.SyncRequest(compilation);
            await SyncAsync(request);
            var folder = project.OutputFolder(request.Sources);
            if (GeneratedCode.Write(project, request.Schema, folder, []).Exists(file => file.IsChanged))
                Terminal.Note($"Generated {project.Show(folder)}.");
        }
        catch (Exception error) when (error is QuoinException or IOException or UnauthorizedAccessException)
        {
            ErrorReport.Show(error);
        }
    }

    private async Task SyncAsync(SyncRequest request)
    {
        var migrator = backend.Store.MigratorFor(Caller.Operator("dev"));
        var plan = await migrator.ApplyAsync(request, await migrator.PlanAsync(request), Impact.Safe);
        foreach (var note in plan.Notes)
            Terminal.Warn(note);

        if (plan.Applied)
        {
            Terminal.Note(
                plan.BaseVersion == 0
                    ? "Created the database."
                    : string.Join('\n', plan.Operations.Select(step => $"Applied to {step.Model}: {step.Description}."))
            );
            if (plan.BaseVersion == 0)
                await SeedAsync();
        }
        else if (!plan.IsEmpty)
        {
            state.Pending = state.Pending with { Plan = plan };
            Terminal.Note(PlanReport.Render(plan) + "\n");
            Terminal.Warn(
                plan.Impact == Impact.Blocked
                    ? "This plan is blocked, so the previous schema is still being served."
                    : "This plan is not all safe, so the previous schema is still being served. Apply it with \"quoin sync\", or in the Studio's Schema tab."
            );
        }
    }

    private async Task SeedAsync()
    {
        string? Locate(string name) => project.Resolve(name) is var path && Path.IsPathRooted(project.Show(path)) ? null : path;

        if (ConfigFile.ReadJson(project.Resolve(Seeds.FileName)) is not { } json)
            return;

        var count = await backend.SeedsFor(Caller.Operator("seed"), Locate).LoadAsync(json);
        Terminal.Note($"Loaded {Wording.Entries(count)} from {Seeds.FileName}.");
    }

    private string SchemaStamp() => Stamp(project.FindSchemaFiles);

    private string FolderStamp(string name) =>
        Stamp(() =>
            Directory.Exists(project.Resolve(name))
                ? Directory
                    .EnumerateFiles(project.Resolve(name), "*", SearchOption.AllDirectories)
                    .Where(path => !path.Contains("node_modules", StringComparison.Ordinal))
                : []
        );

    /// <summary>A link keeps its own time and size when what it points to is saved.</summary>
    private static FileInfo SavedFile(string path) =>
        File.ResolveLinkTarget(path, returnFinalTarget: true) is FileInfo { Exists: true } target ? target : new FileInfo(path);

    private static string Stamp(Func<IEnumerable<string>> files)
    {
        try
        {
            return string.Join(
                '\n',
                files().Select(SavedFile).Select(file => $"{file.FullName} {file.LastWriteTimeUtc.Ticks} {file.Length}")
            );
        }
        catch (Exception error) when (error is QuoinException or IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }
}
