using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using OllamaSharp.Models.Chat;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Primitives;
using Model = Quoin.Schema.Models.Model;

namespace Quoin.Compose.Providers;

/// <summary>Ollama's own API, since its OpenAI layer cannot widen the context.</summary>
internal sealed class OllamaLlm(Endpoint endpoint, IChatClient client) : Llm(endpoint.Name, client)
{
    public override bool ShowsSchema => false;

    public static Llm Create(Endpoint endpoint)
    {
        var http = endpoint.CreateHttpClient();
        http.BaseAddress = new Uri(endpoint.Url.AbsoluteUri.TrimEnd('/') + "/");
        if (endpoint.HasKey)
            http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", endpoint.Key);
        return new OllamaLlm(endpoint, new OllamaContext(endpoint, http));
    }

    /// <summary>Ollama's own tools take a bare host, a bare port, and the address that its server listens on.</summary>
    public static string UrlOfHost(string host)
    {
        if (!host.Contains("://", StringComparison.Ordinal))
        {
            var parts = host.Split('/', 2);
            var server = parts[0].Count(':') > 1 && !parts[0].StartsWith('[') ? $"[{parts[0]}]" : parts[0];
            var hasPort = server.LastIndexOf(':') > server.LastIndexOf(']');
            host = $"http://{server}{(hasPort ? "" : ":11434")}/{parts.ElementAtOrDefault(1)}";
        }
        return host.Replace("//:", "//127.0.0.1:").Replace("//0.0.0.0", "//127.0.0.1").Replace("//[::]", "//[::1]");
    }

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common) =>
        JsonSchemaBuilder.Build(model, common with { Enforces = (keyword, _) => keyword is "description" or "minItems" or "maxItems" })
            is { } schema
        && !WireSchemas.IsRecursive(schema)
            ? schema
            : null;

    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new()
        {
            MaxOutputTokens = endpoint.MaxTokens,
            ResponseFormat = schema is null ? ChatResponseFormat.Json : ChatResponseFormat.ForJsonSchema(JsonText.SchemaElement(schema)),
        };

    public override string? EndingOf(ChatResponseUpdate update) =>
        update.RawRepresentation is ChatDoneResponseStream done ? done.DoneReason ?? "stop" : null;
}
