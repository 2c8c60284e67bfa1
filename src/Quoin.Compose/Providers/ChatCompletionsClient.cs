using System.Net.Http.Headers;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Providers;

/// <summary>
/// OpenAI's Chat Completions as compatible servers speak it. OpenAI's SDK throws on a finish reason or a part that it has no
/// name for, so the records are read here, and whatever is unknown in them is passed over.
/// </summary>
internal sealed class ChatCompletionsClient(Endpoint endpoint) : StreamingClient
{
    private const string OldLimit = "max_tokens";
    private const string NewLimit = "max_completion_tokens";
    private const string StreamOptions = "stream_options";

    private readonly HttpClient http = endpoint.CreateHttpClient();

    /// <summary>OpenAI's own models refuse the old name, and say so. Some other servers ignore the new one, and say nothing.</summary>
    private string limitName = OpenAiLlm.IsOpenAi(endpoint) || endpoint.Model is ['g', 'p', 't', '-', ..] ? NewLimit : OldLimit;
    private bool asksForUsage = true;

    public override async IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        using var response = await SendAsync(
            [.. messages],
            options?.RawRepresentationFactory?.Invoke(this) as JsonObject,
            cancellationToken
        );
        var body = await response.Content.ReadAsStreamAsync(cancellationToken);
        if (response.Content.Headers.ContentType?.MediaType == "application/json")
            body = await AsStreamOfRecordsAsync(body, cancellationToken);
        var hasEnding = false;
        await foreach (var record in SseParser.Create(body).EnumerateAsync(cancellationToken))
        {
            if (record.Data.Trim() == "[DONE]")
            {
                // Some servers end in good order without ever giving a reason.
                if (!hasEnding)
                    yield return new ChatResponseUpdate { FinishReason = ChatFinishReason.Stop };
                yield break;
            }

            // A record of another name, such as a ping, need not be JSON.
            if (record.Data.TrimStart() is ['{', ..] && JsonNode.Parse(record.Data) is JsonObject chunk)
            {
                var update = UpdateOf(chunk);
                hasEnding |= update.FinishReason is not null;
                yield return update;
            }
        }
    }

    public override void Dispose()
    {
        http.Dispose();
        base.Dispose();
    }

    /// <summary>A gateway that cannot stream answers with the whole completion.</summary>
    private static async Task<Stream> AsStreamOfRecordsAsync(Stream body, CancellationToken cancellation)
    {
        using var reader = new StreamReader(body);
        var whole = (await reader.ReadToEndAsync(cancellation)).TrimStart();
        return new MemoryStream(
            Encoding.UTF8.GetBytes(whole.StartsWith('{') ? $"data: {whole.Replace('\r', ' ').Replace('\n', ' ')}\n\n" : whole)
        );
    }

    private static ChatResponseUpdate UpdateOf(JsonObject chunk)
    {
        var update = new ChatResponseUpdate();
        var choice = (chunk["choices"] as JsonArray)?.FirstOrDefault() as JsonObject;
        var delta = (choice?["delta"] ?? choice?["message"]) as JsonObject;
        if (TextOf(delta?["content"]) is { Length: > 0 } text)
            update.Contents.Add(new TextContent(text));
        var refusingPart = (delta?["content"] as JsonArray)
            ?.OfType<JsonObject>()
            .FirstOrDefault(part => part["type"].AsText() == "refusal");
        if ((refusingPart ?? delta)?["refusal"].AsText() is { Length: > 0 } refusal)
            update.Contents.Add(new ErrorContent(refusal));
        if (choice?["finish_reason"].AsText() is { } reason && !string.IsNullOrWhiteSpace(reason))
            update.FinishReason = new ChatFinishReason(reason);
        if (chunk["usage"] is JsonObject usage)
        {
            long? Count(string name) => (long?)usage[name].AsNumber();
            var (input, output, total) = (Count("prompt_tokens"), Count("completion_tokens"), Count("total_tokens"));
            update.Contents.Add(
                new UsageContent(
                    new()
                    {
                        InputTokenCount = input,
                        OutputTokenCount = output,
                        TotalTokenCount = total,
                    }
                )
            );
        }
        return update;
    }

    /// <summary>Content is a text, or a list of parts of which some are the model's thinking.</summary>
    private static string? TextOf(JsonNode? content) =>
        content switch
        {
            JsonArray parts => string.Concat(parts.Select(TextOf)),
            JsonObject part => part["type"].AsText() is "text" or "output_text" ? TextOf(part["text"]) : null,
            _ => content.AsText(),
        };

    /// <summary>A parameter that the server refuses by name is changed, once, and stays changed.</summary>
    private async Task<HttpResponseMessage> SendAsync(List<ChatMessage> messages, JsonObject? format, CancellationToken cancellation)
    {
        var hasRenamedLimit = false;
        while (true)
        {
            var (limit, hasStreamOptions) = (limitName, asksForUsage);
            using var request = Request(messages, format, limit, hasStreamOptions);
            try
            {
                return await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            }
            catch (ProviderException refusal) when (hasStreamOptions && refusal.RefusesParameter(StreamOptions))
            {
                asksForUsage = false;
            }
            catch (ProviderException refusal) when (!hasRenamedLimit && endpoint.MaxTokens is not null && refusal.RefusesParameter(limit))
            {
                (limitName, hasRenamedLimit) = (limit == OldLimit ? NewLimit : OldLimit, true);
            }
        }
    }

    private HttpRequestMessage Request(List<ChatMessage> messages, JsonObject? format, string limit, bool hasStreamOptions)
    {
        var body = new JsonObject
        {
            ["messages"] = new JsonArray([
                .. messages.Select(message => new JsonObject { ["role"] = message.Role.Value, ["content"] = message.Text }),
            ]),
            ["model"] = endpoint.Model,
        };
        if (endpoint.MaxTokens is { } most)
            body[limit] = most;
        if (format is not null)
            body["response_format"] = format.DeepClone();
        body["stream"] = true;
        if (hasStreamOptions)
            body[StreamOptions] = new JsonObject { ["include_usage"] = true };

        return new HttpRequestMessage(HttpMethod.Post, endpoint.UrlOf("chat/completions"))
        {
            Content = new StringContent(JsonText.Write(body), Encoding.UTF8, "application/json"),
            Headers = { Authorization = new AuthenticationHeaderValue("Bearer", endpoint.Key) },
        };
    }
}
