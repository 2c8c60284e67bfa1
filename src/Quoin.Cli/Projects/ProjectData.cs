using Quoin.Cli.Output;
using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Jobs;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Server;

namespace Quoin.Cli.Projects;

/// <summary>Opens a project's database, assets and services. It is apart from <see cref="Project"/> so that compiling loads none of them.</summary>
internal static class ProjectData
{
    /// <summary>Who history shows for what a command writes.</summary>
    public const string Actor = "cli";

    private const string DataFolder = ".quoin";

    public static bool HasStore(this Project project) =>
        project.DatabaseLocation() is var location && (Database.IsUrl(location) || File.Exists(location));

    /// <param name="creates">False for a command that an empty store would only confuse.</param>
    public static async Task<Store> OpenStoreAsync(this Project project, bool creates)
    {
        var location = project.DatabaseLocation();
        if (!creates && !project.HasStore())
            throw new QuoinException(
                Failure.NotFound,
                "no_database",
                $"There is no database at {project.Show(location)} yet. Run \"quoin sync\" first."
            );

        var webhooks = WebhookSettings.Read(project.Settings);
        var store = await Store.OpenAsync(location);
        store.Webhooks = webhooks;
        project.KeepDataOutOfGit();
        return store;
    }

    public static AssetStore OpenAssets(this Project project) =>
        AssetStore.At(project.Locate("QUOIN_ASSETS", "assets"), project.Settings.Get);

    /// <summary>The backend disposes the store.</summary>
    public static Backend OpenBackend(this Project project, Store? store)
    {
        var quota = project.Settings.File.Fields("compose", "concurrentJobs", "jobsPerMinute");
        return new Backend(
            store,
            project.OpenAssets(),
            new ProviderSettings(project.Settings.Get),
            new ProjectFunctions(project.Root, project.Settings.DotEnvValues, Terminal.Note)
        )
        {
            JobQuota = new JobQuota(
                (int)(quota?.Count("concurrentJobs") ?? Limits.ConcurrentJobs),
                (int)(quota?.Count("jobsPerMinute") ?? Limits.JobsPerMinute)
            ),
        };
    }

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

    private static string DatabaseLocation(this Project project) => project.Locate("QUOIN_DATABASE", "content.db");

    private static string Locate(this Project project, string variable, string defaultName) =>
        project.Settings.Get(variable) is not { } location ? project.DataPath(defaultName)
        : Database.IsUrl(location) ? location
        : project.Resolve(location);
}
