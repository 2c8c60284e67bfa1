using Quoin.Cli.Output;
using Quoin.Compose.Functions;
using Quoin.Compose.Providers;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Jobs;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Content.Webhooks;
using Quoin.Schema;
using Quoin.Schema.Text;
using Quoin.Schema.Values;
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

        var webhooks = ReadWebhooks(project.Settings);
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

    private static List<Webhook> ReadWebhooks(Settings settings)
    {
        var urls = new HashSet<string>();
        return (settings.File.List("webhooks", "url", "secret", "events", "models") ?? []).ConvertAll(hook =>
        {
            var (url, events) = (hook.RequiredText("url"), hook.Texts("events") ?? []);
            if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed) || parsed.Scheme is not ("http" or "https"))
                throw hook.Bad("url", "wrong_type", "Expected an http:// or https:// address.");
            if (!urls.Add(url))
                throw hook.Bad("url", "not_unique", "An earlier webhook has this address. List all of its events and models there.");
            if (events.Except(Webhook.AllEvents).FirstOrDefault() is { } unknown)
                throw hook.Bad(
                    "events",
                    "wrong_type",
                    $"There is no event {Wording.Quote(unknown)}. {Spelling.Suggest(unknown, Webhook.AllEvents)}"
                );
            return new Webhook(url, new Lazy<byte[]>(() => KeyOf(hook, settings)), events, hook.Texts("models") ?? []);
        });
    }

    private static byte[] KeyOf(JsonFields hook, Settings settings)
    {
        const string Prefix = "whsec_";
        var secret = hook.RequiredText("secret");
        if (secret.StartsWith("env:", StringComparison.Ordinal))
            secret = settings.Get(secret[4..])
                ?? throw hook.Bad("secret", "required", $"Names the variable {Wording.Excerpt(secret[4..])}, which is not set.");

        var key = new byte[secret.Length];
        return
            Convert.TryFromBase64String(
                secret.StartsWith(Prefix, StringComparison.Ordinal) ? secret[Prefix.Length..] : secret,
                key,
                out var length
            )
            && length > 0
            ? key[..length]
            : throw hook.Bad(
                "secret",
                "wrong_type",
                $"Expected \"{Prefix}\" and a key in base64, or \"env:NAME\". Make one with: echo {Prefix}$(openssl rand -base64 32)"
            );
    }
}
