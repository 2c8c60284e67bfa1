using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Compose.Pipes;
using Quoin.Compose.Providers;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Jobs;
using Quoin.Schema;

namespace Quoin.Server;

/// <summary>A project's store, assets, LLM and functions: what the server, MCP and the commands all work with.</summary>
internal sealed class Backend : IAsyncDisposable
{
    private readonly ProviderSettings providers;
    private readonly Lazy<Llm> llm;

    /// <param name="store">Null for a compose that has no database.</param>
    public Backend(Store? store, AssetStore assets, ProviderSettings providers, ProjectFunctions? functions)
    {
        (StoreIfAny, Assets, this.providers) = (store, assets, providers);
        ProjectFunctions = functions;
        llm = new Lazy<Llm>(providers.CreateLlm);
        Functions = new FunctionSet(SaveAssetAsync)
        {
            FindInProject = functions is null ? null : functions.Find,
            Picture = providers.CreatePictureMaker,
            Timeout = providers.Seconds("QUOIN_FUNCTION_TIMEOUT", Limits.FunctionTime),
        };
    }

    public Store? StoreIfAny { get; }

    public Store Store => StoreIfAny ?? throw new InvalidOperationException("This backend was opened without a store.");

    public AssetStore Assets { get; }

    public AssetLibrary Library => new(Store, Assets);

    public FunctionSet Functions { get; }

    public ProjectFunctions? ProjectFunctions { get; }

    /// <summary>Throws, saying how to set one up, where there is none.</summary>
    public Llm Llm => llm.Value;

    public string? LlmName => providers.LlmName;

    public JobQuota JobQuota { get; init; } = new(Limits.ConcurrentJobs, Limits.JobsPerMinute);

    public async ValueTask DisposeAsync()
    {
        ProjectFunctions?.Dispose();
        Assets.Dispose();
        if (llm.IsValueCreated)
            llm.Value.Dispose();
        if (StoreIfAny is not null)
            await StoreIfAny.DisposeAsync();
    }

    private async Task<string> SaveAssetAsync(Stream content, string extension, CancellationToken cancellation) =>
        StoreIfAny is null
            ? AssetNames.UrlPrefix + (await Assets.SaveAsync(content, extension, cancellation)).Name
            : (await Library.AddAsync(content, extension, $"generated{extension}", cancellation)).Url;
}
