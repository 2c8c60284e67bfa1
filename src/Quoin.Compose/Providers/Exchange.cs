using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Parsing;
using Quoin.Compose.Prompts;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;

namespace Quoin.Compose.Providers;

/// <summary>Asks an LLM for a value of one model and reads the stream, until a reply has ended the way a whole one does.</summary>
internal sealed class Exchange(
    Llm llm,
    Model model,
    IReadOnlyList<ReferenceChoices> references,
    Func<Field, bool> includes,
    Action<string> restart,
    Action<Usage> spent
)
{
    private JsonObject? schema = !llm.SendsSchema
        ? null
        : llm.WireSchema(
            model,
            new JsonSchemaStyle
            {
                DefinitionsKey = "$defs",
                MemberTag = Vocabulary.WireTag,
                Includes = includes,
                Reference = type =>
                    references.FirstOrDefault(known => known.Target == type.Target) is { Choices: [_, ..] choices }
                        ? new JsonObject
                        {
                            ["type"] = "string",
                            ["enum"] = new JsonArray([.. choices.Select(choice => (JsonNode)choice.Id)]),
                        }
                        : new JsonObject { ["type"] = "string" },
            }
        );

    public Task<(ReplyResult Result, string Reply)> AskAsync(
        List<ChatMessage> conversation,
        Func<ReplyText, Task<ReplyResult>> read,
        CancellationToken cancellation
    ) =>
        Retries.RunAsync(
            async () =>
            {
                try
                {
                    return await AskOnceAsync(conversation, read, cancellation);
                }
                catch (Exception error) when (schema is not null && ProviderException.Within(error) is { RefusesSchema: true } refusal)
                {
                    schema = null;
                    restart($"{refusal.Message} Describing the types in the prompt instead.");
                    return await AskOnceAsync(conversation, read, cancellation);
                }
            },
            restart,
            cancellation
        );

    private async Task<(ReplyResult, string)> AskOnceAsync(
        List<ChatMessage> conversation,
        Func<ReplyText, Task<ReplyResult>> read,
        CancellationToken cancellation
    )
    {
        var progress = new Progress();
        var style = new PromptStyle(
            DescribesTypes: schema is null || !llm.ShowsSchema,
            DemandsNull: schema is not null && llm.DemandsEveryField
        );
        ChatMessage system = new(ChatRole.System, PromptText.System(model, style, references));
        await using var chunks = StreamAsync([system, .. conversation], progress, cancellation).GetAsyncEnumerator(cancellation);
        var text = new ReplyText(chunks);
        try
        {
            var reading = await read(text);
            progress.End.RefuseUnfinished(llm, reading, text.Received.IsEmpty);
            return (reading, text.Received.ToString());
        }
        catch (Exception error)
            when (error is not (QuoinException or OperationCanceledException)
                && ProviderException.Within(error) is null
                && progress.IsInsideSdk
            )
        {
            // The SDK's own message could quote anything that the service sent.
            throw new ProviderException(
                "provider_failed",
                $"{llm.Name} sent something that is not its protocol ({error.GetType().Name}). Check its address.",
                isTransient: true
            );
        }
        finally
        {
            spent(progress.Usage);
        }
    }

    private async IAsyncEnumerable<string> StreamAsync(
        List<ChatMessage> messages,
        Progress progress,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        progress.IsInsideSdk = true;
        await foreach (var update in llm.Client.GetStreamingResponseAsync(messages, llm.Options(model, schema, references), cancellation))
        {
            progress.End.Reason = llm.EndingOf(update) ?? progress.End.Reason;
            progress.End.Refusal.Append(llm.RefusalIn(update));
            foreach (var content in update.Contents)
            {
                // Reasoning comes as another kind of content, and is passed over.
                if (content is TextContent { Text.Length: > 0 } text)
                {
                    progress.IsInsideSdk = false;
                    yield return text.Text;
                    progress.IsInsideSdk = true;
                }
                else if (content is UsageContent { Details: var usage })
                {
                    // Some services repeat a running total in every chunk, and some count their thinking only in the total.
                    var input = Math.Max(progress.Usage.InputTokens, usage.InputTokenCount ?? 0);
                    var output = Math.Max(usage.OutputTokenCount ?? 0, (usage.TotalTokenCount ?? 0) - input);
                    progress.Usage = new Usage(input, Math.Max(progress.Usage.OutputTokens, output));
                }
            }
        }
        progress.IsInsideSdk = false;
    }

    private sealed class Progress
    {
        public StreamEnd End { get; } = new();

        public Usage Usage { get; set; }

        public bool IsInsideSdk { get; set; }
    }
}
