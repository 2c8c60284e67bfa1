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

    public override async IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        // A cloud model is never listed, and has its largest context anyway.
        if (await PresentTokensAsync(cancellationToken) is { } present)
            options = (options ?? new()).AddOllamaOption(OllamaOption.NumCtx, Math.Max(present, LeastTokens + (endpoint.MaxTokens ?? 0)));

        await foreach (var update in base.GetStreamingResponseAsync(messages, options, cancellationToken))
            yield return update;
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
            return (int?)loaded?["context_length"].AsNumber();
        }
        catch (Exception error)
            when (error is JsonException or ProviderException { Code: not ("provider_stalled" or "provider_unreachable") })
        {
            // If it matters, the chat itself will fail, and say why.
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
