using Quoin.Application.Access;
using Quoin.Application.Assets;
using Quoin.Application.Jobs;
using Quoin.Application.Webhooks;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Backups;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Content.Transfer;

namespace Quoin.Application;

/// <summary>A project's database with every feature's tables, and all that can be done with the database alone.</summary>
internal sealed class ProjectStore : IAsyncDisposable
{
    private readonly Store store;

    private ProjectStore(Store store, IReadOnlyList<Webhook> webhooks)
    {
        (this.store, Webhooks) = (store, webhooks);
        Entries = new EntryStore(store, webhooks.Count == 0 ? null : Outbox.ListenersFor(webhooks));
    }

    public Database Database => store.Database;

    public IReadOnlyList<Webhook> Webhooks { get; }

    /// <summary>Those that the settings name for the app page, so that a plan can say when it closes one.</summary>
    public IReadOnlyList<string> PublicModels { get; set; } = [];

    public EntryStore Entries { get; }

    public Tokens Tokens => new(Database);

    public PreviewTokens PreviewTokens => new(Database);

    public Accounts Accounts => new(Database);

    public Sessions Sessions => new(Database);

    public PasswordCheck PasswordCheck => new(Accounts, new Throttle(Database));

    public Outbox Outbox => new(Database);

    public Receivers Receivers => new(Database, Webhooks);

    /// <summary>Opens the store at a file's path or a postgres:// URL, and makes it if there is none.</summary>
    /// <param name="webhooks">Those that writes through it are announced to.</param>
    public static async Task<ProjectStore> OpenAsync(string location, IReadOnlyList<Webhook> webhooks, StatementLog? log = null) =>
        new(
            await Store.OpenAsync(
                location,
                AnnexesWith(webhooks, publicModels: []).SelectMany(annex => annex.Tables),
                DerivedTables.RebuildAllAsync,
                log
            ),
            webhooks
        );

    public Task<StoredSchema> SchemaAsync() => store.SchemaAsync();

    public Migrator MigratorFor(Caller caller, Action<Progress>? progress = null) =>
        new(store, AnnexesWith(Webhooks, PublicModels), caller, progress);

    public Importer ImporterFor(Caller caller, Action<Progress>? progress = null) => new(Entries, caller, progress);

    public Exporter ExporterFor(Caller caller, Action<Progress>? progress = null) => new(Entries, caller, progress);

    public AssetScan AssetScanFor(Caller caller, Action<Progress>? progress = null) => new(store, caller, progress);

    public Task<BackupSummary> BackUpAsync(Caller caller, AssetStore assets, string path, Action<Progress>? progress = null) =>
        new BackupWriter(store, caller, progress).WriteAsync(path, new AssetArchive(assets, progress).AddToAsync);

    public Task<BackupSummary> RestoreAsync(Caller caller, AssetStore assets, string path, Action<Progress>? progress = null) =>
        new BackupReader(store, caller, progress).RestoreAsync(path, new AssetArchive(assets, progress).LoadFromAsync);

    public ValueTask DisposeAsync() => store.DisposeAsync();

    private static Annex[] AnnexesWith(IReadOnlyList<Webhook> webhooks, IReadOnlyList<string> publicModels)
    {
        var jobs = JobTables.Annex with
        {
            Purge = JobPurge.RunAsync,
            Warn = publicModels.Count == 0 ? null : (_, after) => AppOptions.Warnings(publicModels, after),
        };
        return [WebhookTables.AnnexWith(webhooks), VariantRows.Annex, jobs, AccessTables.Annex];
    }
}
