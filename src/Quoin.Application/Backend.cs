using Quoin.Application.Assets;
using Quoin.Application.Composing;
using Quoin.Application.Jobs;
using Quoin.Application.Publishing;
using Quoin.Application.Writing;
using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Schema;

namespace Quoin.Application;

/// <summary>A project's store with its assets, LLM and functions, which it disposes.</summary>
internal sealed class Backend : IAsyncDisposable
{
    public Backend(ProjectStore store, AssetStore assets, ProviderSettings providers, ProjectFunctions functions, VariantQuota variants)
    {
        (Store, Media) = (store, new Media(store.Database, assets, variants));
        Tools = new ComposeTools(providers, functions, Media.Intake.AddGeneratedAsync);
    }

    public ProjectStore Store { get; }

    public Media Media { get; }

    public ComposeTools Tools { get; }

    public JobQuota JobQuota { get; init; } = new(Limits.ConcurrentJobs, Limits.JobsPerMinute);

    /// <param name="cancellation">Stops the pipes.</param>
    public EntryWrites WritesFor(Caller caller, CancellationToken cancellation) =>
        new(Store.Entries, Tools.Functions, caller, cancellation);

    /// <param name="cancellation">Stops the pipes.</param>
    public ReleaseDesk ReleasesFor(Caller caller, CancellationToken cancellation) =>
        new(Store.Entries, new Rounds(Store.Entries, Tools.Functions, caller, cancellation), caller);

    public AssetLibrary LibraryFor(Caller caller, CancellationToken cancellation) => new(Store.Entries, Media, caller, cancellation);

    public PipedImport PipedImportFor(Caller caller, Action<Progress>? progress) => new(Store.Entries, Tools.Functions, caller, progress);

    public FieldFiller FillerFor(Caller caller, FillOrder order) => new(Store.Entries, Tools, caller, order);

    public Seeds SeedsFor(Caller caller, Func<string, string?> locate) => new(Store.Entries, Media.Intake, caller, locate);

    public async ValueTask DisposeAsync()
    {
        Tools.Dispose();
        Media.Dispose();
        await Store.DisposeAsync();
    }
}
