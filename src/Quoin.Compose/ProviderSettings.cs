using Quoin.Compose.Pipes;
using Quoin.Compose.Providers;
using Quoin.Compose.Providers.Sample;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Compose;

/// <summary>Picks services from a project's settings. It contacts none, and a service's SDK is only loaded once it is picked.</summary>
/// <param name="setting">A setting's value by the name of its variable; null where it is not set.</param>
internal sealed class ProviderSettings(Func<string, string?> setting)
{
    public const string Sample = SampleLlm.ProviderName;

    private const string DefaultImageModel = "gpt-image-2";

    /// <summary>Every default model id, in the order in which a key is looked for. An Ollama model is the user's choice.</summary>
    private static readonly Service[] Services =
    [
        new("openai", "OPENAI_API_KEY", "OPENAI_BASE_URL", "https://api.openai.com/v1", "gpt-6-luna"),
        new("anthropic", "ANTHROPIC_API_KEY", "ANTHROPIC_BASE_URL", "https://api.anthropic.com", "claude-sonnet-5-5"),
        new("gemini", "GEMINI_API_KEY", "GEMINI_BASE_URL", "https://generativelanguage.googleapis.com", "gemini-3.8-flash"),
        new("ollama", "OLLAMA_API_KEY", "OLLAMA_HOST", "http://127.0.0.1:11434", null) { IsLocal = true },
    ];

    /// <summary>The LLM that the settings name or imply; null where they do neither.</summary>
    public string? LlmName =>
        setting("QUOIN_LLM") ?? Services.FirstOrDefault(service => !service.IsLocal && setting(service.KeyVariable) is not null)?.Name;

    public Llm CreateLlm()
    {
        var name = LlmName
            ?? throw Unconfigured(
                "No LLM is set up. Set OPENAI_API_KEY, ANTHROPIC_API_KEY or GEMINI_API_KEY in the environment or in .env, "
                    + "or set QUOIN_LLM to ollama/MODEL for a local model or to sample for placeholder content."
            );
        if (name == Sample)
            return new SampleLlm();

        var (service, model) = Split(name, "QUOIN_LLM");
        var endpoint = Connect(
            service,
            model ?? service.DefaultModel ?? throw Unconfigured("Name the Ollama model, as in QUOIN_LLM=ollama/MODEL.")
        );
        var sendsSchema = SendsSchema();
        var llm = service.Name switch
        {
            "openai" => OpenAiLlm.Create(endpoint),
            "anthropic" => AnthropicLlm.Create(endpoint),
            "gemini" => GeminiLlm.Create(endpoint),
            _ => OllamaLlm.Create(endpoint),
        };
        llm.SendsSchema = sendsSchema;
        return llm;
    }

    /// <summary>The body of <c>DALLE3</c>.</summary>
    public FunctionBody CreatePictureMaker()
    {
        var name = setting("QUOIN_IMAGE_MODEL") ?? (LlmName == Sample ? Sample : "openai");
        if (name == Sample)
            return SamplePictures.MakeAsync;

        var (service, model) = Split(name, "QUOIN_IMAGE_MODEL");
        if (service.Name != "openai")
            throw Unconfigured("QUOIN_IMAGE_MODEL is openai/ID or sample. For another service, write functions/DALLE3.ts.");
        if (setting("OPENAI_API_KEY") is null && setting("OPENAI_BASE_URL") is null)
            throw Unconfigured(
                "This schema makes pictures with DALLE3, which needs OPENAI_API_KEY. Set it, or set QUOIN_IMAGE_MODEL=sample for placeholders."
            );
        return new OpenAiPictures(Connect(service, model ?? DefaultImageModel)).MakeAsync;
    }

    public TimeSpan Seconds(string variable, TimeSpan fallback)
    {
        if (setting(variable) is not { } text)
            return fallback;
        if (double.TryParse(text, out var seconds) && seconds is > 0 and <= 86_400)
            return TimeSpan.FromSeconds(seconds);
        throw Unconfigured($"{variable} is {Wording.Quote(text)}. It should be a number of seconds, up to 86400.");
    }

    private static (Service Service, string? Model) Split(string name, string variable)
    {
        var parts = name.Split('/', 2);
        var service = Services.FirstOrDefault(service => service.Name == parts[0])
            ?? throw Unconfigured(
                $"{variable} is {Wording.Quote(name)}, but it starts with a provider, as in openai/ID. {Spelling.Suggest(parts[0], [.. Services.Select(known => known.Name), Sample])}"
            );
        return (service, parts is [_, { Length: > 0 } model] ? model : null);
    }

    private Endpoint Connect(Service service, string model)
    {
        var (key, address) = (setting(service.KeyVariable), setting(service.UrlVariable));
        // A server of the user's own often needs no key.
        if (!service.IsLocal && key is null && address is null)
            throw Unconfigured($"{service.Name}/{model} needs {service.KeyVariable}. Set it in the environment or in .env.");
        if (key?.Any(c => c is < '!' or > '~') == true)
            throw Unconfigured($"{service.KeyVariable} holds a space, a curly quote or another character that no key has. Paste it again.");

        if (service.Name == "ollama" && address is not null)
            address = OllamaLlm.UrlOfHost(address);
        if (!Uri.TryCreate(address ?? service.DefaultUrl, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw Unconfigured($"{service.UrlVariable} is not an http:// or https:// address, like {service.DefaultUrl}.");

        var maxTokens = MaxTokens();
        return new Endpoint(service, model, url, key, Seconds("QUOIN_LLM_TIMEOUT", Limits.ProviderSilence), maxTokens);
    }

    private bool SendsSchema() =>
        setting("QUOIN_LLM_SCHEMA") switch
        {
            null or "auto" => true,
            "prompt" => false,
            var other => throw Unconfigured($"QUOIN_LLM_SCHEMA is {Wording.Quote(other)}. It should be prompt or auto."),
        };

    private int? MaxTokens()
    {
        if (setting("QUOIN_LLM_MAX_TOKENS") is not { } limit)
            return null;
        if (int.TryParse(limit, out var count) && count > 0)
            return count;
        throw Unconfigured($"QUOIN_LLM_MAX_TOKENS is {Wording.Quote(limit)}. It should be a whole number.");
    }

    private static QuoinException Unconfigured(string message) => new(Failure.Provider, "provider_not_configured", message);
}
