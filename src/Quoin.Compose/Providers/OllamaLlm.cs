using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using OllamaSharp;
using OllamaSharp.Models;
using OllamaSharp.Models.Chat;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Primitives;
using Model = Quoin.Schema.Models.Model;

namespace Quoin.Compose.Providers;

/// <summary>Ollama's own API, since its OpenAI layer cannot widen the context.</summary>
internal sealed class OllamaLlm(Endpoint endpoint, IChatClient client) : Llm(endpoint.Name, client)
{
    /// <summary>Its default of 4,096 silently drops the start of a longer conversation, which is where the types are.</summary>
    private const int ContextTokens = 16_384;

    public override bool ShowsSchema => false;

    public static Llm Create(Endpoint endpoint)
    {
        var http = endpoint.CreateHttpClient();
        http.BaseAddress = new Uri(endpoint.Url.AbsoluteUri.TrimEnd('/') + "/");
        return new OllamaLlm(endpoint, new OllamaApiClient(http, endpoint.Model));
    }

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common) =>
        JsonSchemaBuilder.Build(model, common with { Enforces = (keyword, _) => keyword is "description" or "minItems" or "maxItems" })
            is { } schema
        && !WireSchemas.IsRecursive(schema)
            ? schema
            : null;

    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new ChatOptions
        {
            MaxOutputTokens = endpoint.MaxTokens,
            ResponseFormat = schema is null ? ChatResponseFormat.Json : ChatResponseFormat.ForJsonSchema(JsonText.SchemaElement(schema)),
        }.AddOllamaOption(OllamaOption.NumCtx, ContextTokens + (endpoint.MaxTokens ?? 0));

    public override string? EndingOf(ChatResponseUpdate update) =>
        update.RawRepresentation is ChatDoneResponseStream done ? done.DoneReason ?? "stop" : null;
}
