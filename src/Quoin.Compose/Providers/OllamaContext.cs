using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using OllamaSharp;
using OllamaSharp.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Providers;

/// <summary>
/// Widens Ollama's context where it is small, and never narrows it. With the 4,096 tokens of a small machine, it silently drops
/// the start of a longer conversation, which is where the types are.
/// </summary>
internal sealed class OllamaContext(Endpoint endpoint, HttpClient http) : DelegatingChatClient(new OllamaApiClient(http, endpoint.Model))
{
    private const int LeastTokens = 16_384;

    /// <summary>A prompt of this size leaves as much again for the reply, on any machine.</summary>
    private const int TokensThatAlwaysFit = 2_048;
    private const int CharactersPerToken = 3;

    public override async IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var promptTokens = messages.Sum(message => message.Text.Length) / CharactersPerToken;
        if (TokensToAskFor(await PresentTokensAsync(cancellationToken), promptTokens) is { } tokens)
            options = (options ?? new()).AddOllamaOption(OllamaOption.NumCtx, tokens);

        await foreach (var update in base.GetStreamingResponseAsync(messages, options, cancellationToken))
            yield return update;
    }

    /// <param name="present">Null for a cloud model, and behind a proxy that passes on only the chat.</param>
    private int? TokensToAskFor(int? present, int promptTokens)
    {
        var least = LeastTokens + (endpoint.MaxTokens ?? 0);
        if (present is { } known)
            return Math.Max(known, least);
        return promptTokens <= TokensThatAlwaysFit && !(endpoint.MaxTokens > TokensThatAlwaysFit) ? null : least + promptTokens;
    }

    /// <summary>The size depends on the machine, its settings and the model's file, and only a loaded model shows the outcome.</summary>
    private async Task<int?> PresentTokensAsync(CancellationToken cancellation)
    {
        try
        {
            if (await LoadedModelAsync(cancellation) is not { } loaded)
            {
                var request = new JsonObject { ["model"] = endpoint.Model, ["stream"] = false };
                using var content = new StringContent(JsonText.Write(request), Encoding.UTF8, "application/json");
                using var response = await http.PostAsync(endpoint.UrlOf("api/generate"), content, cancellation);
                loaded = await LoadedModelAsync(cancellation);
            }
            // The versions that do not tell it are the ones with the smallest.
            return loaded is null ? null : (int)(loaded["context_length"].AsNumber() ?? 0);
        }
        catch (Exception error)
            when (error is JsonException or ProviderException { Code: not ("provider_stalled" or "provider_unreachable") })
        {
            return null;
        }
    }

    private async Task<JsonObject?> LoadedModelAsync(CancellationToken cancellation)
    {
        var listed = JsonNode.Parse(await http.GetStringAsync(endpoint.UrlOf("api/ps"), cancellation)) as JsonObject;
        string?[] names = [endpoint.Model, $"{endpoint.Model}:latest"];
        return (listed?["models"] as JsonArray ?? [])
            .OfType<JsonObject>()
            .FirstOrDefault(model => names.Contains(model["name"].AsText(), StringComparer.OrdinalIgnoreCase));
    }
}
