using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Providers.Sample;

/// <summary>Calls no model. It streams valid placeholder content, which then takes the same way as a real reply.</summary>
internal sealed class SampleLlm() : Llm(ProviderName, new SampleClient())
{
    public const string ProviderName = "sample";
    public override bool IsPlaceholder => true;

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common) => [];

    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new() { RawRepresentationFactory = _ => new SampleValues(model, references).Root() };

    private sealed class SampleClient : StreamingClient
    {
        private const int Chunks = 60;

        /// <summary>Slow enough to see a page fill, quick enough for tests.</summary>
        private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

        public override async IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
            IEnumerable<ChatMessage> messages,
            ChatOptions? options = null,
            [EnumeratorCancellation] CancellationToken cancellationToken = default
        )
        {
            var reply = JsonText.Write(options?.RawRepresentationFactory?.Invoke(this) as JsonNode);
            foreach (var chunk in reply.Chunk(Math.Max(16, reply.Length / Chunks)))
            {
                await Task.Delay(Pause, cancellationToken);
                yield return new ChatResponseUpdate(ChatRole.Assistant, new string(chunk));
            }
            yield return new ChatResponseUpdate { FinishReason = ChatFinishReason.Stop };
        }
    }
}
