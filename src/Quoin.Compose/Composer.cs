using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Pipes;
using Quoin.Compose.Prompts;
using Quoin.Compose.Providers;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Compose;

/// <summary>A schema that does not compile, a provider that fails, or a reply that stays invalid.</summary>
public sealed class ComposeException(string code, string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The same stable code that the HTTP API gives.</summary>
    public string Code { get; } = code;
}

/// <summary>Compose as a library: an LLM writes values of a schema, validated and with their pipes run. It needs no database and no Node.</summary>
public sealed class Composer : IDisposable
{
    private readonly CompiledSchema schema;
    private readonly FunctionSet functions;
    private readonly Lazy<Llm> llm;

    private Composer(IEnumerable<SourceFile> sources, IChatClient? client)
    {
        var compilation = Compilation.Compile(sources);
        schema = compilation.Schema
            ?? throw new ComposeException(
                "invalid_schema",
                string.Join('\n', compilation.Diagnostics.Select(problem => DiagnosticRenderer.Render(problem)))
            );

        var providers = new ProviderSettings(name => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null);
        llm = new Lazy<Llm>(() => client is null ? providers.CreateLlm() : new HostLlm(client));
        functions = new FunctionSet((content, extension, cancellation) => SaveAsset(content, extension, cancellation))
        {
            Picture = providers.CreatePictureMaker,
        };
    }

    /// <summary>Where pictures and functions' files go. By default each becomes a <c>data:</c> URL.</summary>
    public AssetSaver SaveAsset { get; set; } =
        async (content, extension, cancellation) =>
        {
            using var bytes = new MemoryStream();
            await content.CopyToAsync(bytes, cancellation);
            var type = extension switch
            {
                ".svg" => "image/svg+xml",
                ".jpg" => "image/jpeg",
                ".png" or ".webp" or ".gif" => $"image/{extension[1..]}",
                _ => "application/octet-stream",
            };
            return $"data:{type};base64,{Convert.ToBase64String(bytes.ToArray())}";
        };

    /// <param name="paths">The schema's .laizy and .flowform files.</param>
    /// <param name="client">Null to use the provider that the environment names, as the command does.</param>
    public static Composer FromFiles(IEnumerable<string> paths, IChatClient? client = null) =>
        new(paths.Select(path => SourceFile.FromBytes(path, File.ReadAllBytes(path))), client);

    /// <param name="flowform">A schema in the .flowform dialect.</param>
    /// <param name="client">Null to use the provider that the environment names, as the command does.</param>
    public static Composer FromText(string flowform, IChatClient? client = null) =>
        new([new SourceFile("schema.flowform", flowform)], client);

    /// <summary>Gives a body to a function that the schema declares, or replaces <c>DALLE3</c>.</summary>
    public Composer AddFunction(string name, FunctionBody body)
    {
        List<string> declared = [.. schema.Functions.Select(function => function.Name), Function.Picture.Name];
        functions.Registered[name] = declared.Contains(name)
            ? body
            : throw new ComposeException("unknown_function", $"The schema declares no function {name}. {Spelling.Suggest(name, declared)}");
        return this;
    }

    /// <param name="model">By default the only @entry.</param>
    /// <param name="onEvent">Hears each <c>patch</c>, <c>pipe</c> and <c>retry</c> event, by its name and with its data.</param>
    public async Task<JsonObject> ComposeAsync(
        string prompt,
        string? model = null,
        Action<string, JsonObject>? onEvent = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            var root = model is null ? OnlyEntryModel() : schema.Require(model);
            return await new Composition(new ComposeRequest(root, prompt), llm.Value, functions, happened =>
                onEvent?.Invoke(happened.Name, happened.Data)
            )
                .RunAsync(cancellation)
                .ConfigureAwait(false);
        }
        catch (QuoinException failure)
        {
            throw new ComposeException(failure.Code, failure.Message, failure);
        }
    }

    /// <summary>A client that the host passed in stays the host's to dispose.</summary>
    public void Dispose()
    {
        if (llm is { IsValueCreated: true, Value: not HostLlm })
            llm.Value.Dispose();
    }

    private Model OnlyEntryModel() =>
        schema.EntryModels.ToList() is [var only]
            ? only
            : throw new ComposeException("unknown_model", "The schema does not have exactly one @entry, so name the model.");

    /// <summary>Nothing is known of the service behind a host's client, so the types go into the prompt, which works everywhere.</summary>
    private sealed class HostLlm(IChatClient client) : Llm("the chat client", client)
    {
        public override bool ReportsEnding => false;

        public override JsonObject? WireSchema(Model model, JsonSchemaStyle common) => null;

        public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) => new();
    }
}
