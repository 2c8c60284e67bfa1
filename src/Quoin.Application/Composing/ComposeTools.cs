using Quoin.Compose;
using Quoin.Compose.Functions;
using Quoin.Compose.Pipes;
using Quoin.Compose.Providers;
using Quoin.Compose.Streaming;
using Quoin.Schema;

namespace Quoin.Application.Composing;

/// <summary>A project's LLM and functions. Neither is started before it is needed.</summary>
internal sealed class ComposeTools : IDisposable
{
    private readonly ProviderSettings providers;
    private readonly Lazy<Llm> llm;

    public ComposeTools(ProviderSettings providers, ProjectFunctions project, AssetSaver saveAsset)
    {
        (this.providers, Project) = (providers, project);
        llm = new Lazy<Llm>(providers.CreateLlm);
        Functions = new FunctionSet(saveAsset)
        {
            FindInProject = project.Find,
            Picture = providers.CreatePictureMaker,
            Timeout = providers.Seconds("QUOIN_FUNCTION_TIMEOUT", Limits.FunctionTime),
        };
    }

    public ProjectFunctions Project { get; }

    public FunctionSet Functions { get; }

    /// <summary>Throws, saying how to set one up, where there is none.</summary>
    public Llm Llm => llm.Value;

    public string? LlmName => providers.LlmName;

    public Composition CompositionOf(ComposeRequest request, Action<ComposeEvent>? emit = null) =>
        new(request, Llm, Functions, emit ?? (_ => { }));

    public void Dispose()
    {
        Project.Dispose();
        if (llm.IsValueCreated)
            llm.Value.Dispose();
    }
}
