using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Application.Assets;
using Quoin.Application.Composing;
using Quoin.Application.Jobs;
using Quoin.Cli.Output;
using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Content.Callers;
using Quoin.Content.Engines;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Schema.Primitives;

namespace Quoin.Cli.Projects;

/// <summary>Opens a project's database, assets and services. It is apart from <see cref="Project"/> so that compiling loads none of them.</summary>
internal static class ProjectData
{
    private const string DataFolder = ".quoin";

    /// <summary>Whom a command reads and writes for.</summary>
    public static readonly Caller Operator = Caller.Operator("cli");

    public static bool HasStore(this Project project) =>
        project.LocateDatabase() is var location && (DatabaseLocation.IsUrl(location) || File.Exists(location));

    /// <param name="creates">False for a command that an empty store would only confuse.</param>
    public static async Task<ProjectStore> OpenStoreAsync(this Project project, bool creates)
    {
        var location = project.LocateDatabase();
        if (!creates && !project.HasStore())
            throw new QuoinException(
                Failure.NotFound,
                "no_database",
                $"There is no database at {project.Show(location)} yet. Run \"quoin sync\" first."
            );

        var store = await ProjectStore.OpenAsync(location, WebhookSettings.Read(project.Settings));
        store.PublicModels = PublicModelsIn(project.Settings);
        project.KeepDataOutOfGit();
        return store;
    }

    /// <summary>Only a server refuses a bad "app" setting; other commands do not depend on it.</summary>
    private static List<string> PublicModelsIn(Settings settings)
    {
        var names = (settings.File["app"] as JsonObject)?["public"] as JsonArray ?? [];
        return [.. names.Select(name => name.AsText()).OfType<string>()];
    }

    public static AssetStore OpenAssets(this Project project) =>
        AssetStore.At(project.Locate("QUOIN_ASSETS", "assets"), project.Settings.Get);

    /// <summary>The backend disposes the store.</summary>
    public static Backend OpenBackend(this Project project, ProjectStore store)
    {
        var quota = project.Settings.File.Fields("compose", "concurrentJobs", "jobsPerMinute");
        var images = project.Settings.File.Fields("images", "cacheMegabytes", "variantsPerMinute");
        var variants = new VariantQuota(
            (images?.Count("cacheMegabytes") ?? Limits.VariantCacheMegabytes) << 20,
            (int)(images?.Count("variantsPerMinute", least: 1) ?? Limits.VariantsPerMinute)
        );
        return new Backend(store, project.OpenAssets(), project.Providers(), project.Functions(), variants)
        {
            JobQuota = new JobQuota(
                (int)(quota?.Count("concurrentJobs") ?? Limits.ConcurrentJobs),
                (int)(quota?.Count("jobsPerMinute") ?? Limits.JobsPerMinute)
            ),
        };
    }

    /// <summary>For a compose that has no database.</summary>
    public static ComposeTools OpenTools(this Project project, AssetStore assets) =>
        new(project.Providers(), project.Functions(), assets.SaveUnlistedAsync);

    public static ProviderSettings Providers(this Project project) => new(project.Settings.Get);

    public static SyncRequest.To SyncRequest(this Project project, Compilation? compiled = null)
    {
        var (schema, sources) = project.RequireSchema(compiled: compiled);
        return new SyncRequest.To(schema, sources);
    }

    public static string DataPath(this Project project, string name) => project.Resolve($"{DataFolder}/{name}");

    public static void KeepDataOutOfGit(this Project project)
    {
        try
        {
            if (Directory.Exists(project.Resolve(DataFolder)) && !File.Exists(project.DataPath(".gitignore")))
                File.WriteAllText(project.DataPath(".gitignore"), "*\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another process is writing it, or the folder is read-only. Neither is a reason to stop.
        }
    }

    private static string LocateDatabase(this Project project) => project.Locate("QUOIN_DATABASE", "content.db");

    private static ProjectFunctions Functions(this Project project) => new(project.Root, project.Settings.DotEnvValues, Terminal.Note);

    private static string Locate(this Project project, string variable, string defaultName)
    {
        if (project.Settings.Get(variable) is not { } location)
            return project.DataPath(defaultName);
        return DatabaseLocation.IsUrl(location) ? location : project.Resolve(location);
    }
}
