using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Parsing;
using Quoin.Compose.Prompts;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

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
    private JsonObject? schema = llm.WireSchema(
        model,
        new JsonSchemaStyle
        {
            DefinitionsKey = "$defs",
            MemberTag = Vocabulary.WireTag,
            Includes = includes,
            Reference = type =>
                references.FirstOrDefault(known => known.Target == type.Target) is { Choices: [_, ..] choices }
                    ? new JsonObject { ["type"] = "string", ["enum"] = new JsonArray([.. choices.Select(choice => (JsonNode)choice.Id)]) }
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
        var ending = new Ending();
        ChatMessage system = new(ChatRole.System, PromptText.System(model, describesTypes: schema is null || !llm.ShowsSchema, references));
        await using var chunks = StreamAsync([system, .. conversation], ending, cancellation).GetAsyncEnumerator(cancellation);
        var text = new ReplyText(chunks);
        try
        {
            var reading = await read(text);
            RefuseUnfinished(ending, text);
            return (reading, text.Received.ToString());
        }
        catch (Exception error)
            when (error is not (QuoinException or OperationCanceledException)
                && ProviderException.Within(error) is null
                && ending.IsInsideSdk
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
            spent(ending.Usage);
        }
    }

    private async IAsyncEnumerable<string> StreamAsync(
        List<ChatMessage> messages,
        Ending ending,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        ending.IsInsideSdk = true;
        await foreach (var update in llm.Client.GetStreamingResponseAsync(messages, llm.Options(model, schema, references), cancellation))
        {
            ending.Reason = llm.EndingOf(update) ?? ending.Reason;
            ending.Refusal.Append(llm.RefusalIn(update));
            foreach (var content in update.Contents)
            {
                // Reasoning comes as another kind of content, and is passed over.
                if (content is TextContent { Text.Length: > 0 } text)
                {
                    ending.IsInsideSdk = false;
                    yield return text.Text;
                    ending.IsInsideSdk = true;
                }
                else if (content is UsageContent { Details: var usage })
                {
                    // Some services repeat a running total in every chunk.
                    ending.Usage = new Usage(
                        Math.Max(ending.Usage.InputTokens, usage.InputTokenCount ?? 0),
                        Math.Max(ending.Usage.OutputTokens, usage.OutputTokenCount ?? 0)
                    );
                }
            }
        }
        ending.IsInsideSdk = false;
    }

    private void RefuseUnfinished(Ending ending, ReplyText text)
    {
        if (ending.Refusal.Length > 0)
            throw ProviderException.Refused($"{llm.Name} refused: {Wording.Excerpt(ending.Refusal.ToString(), 400)}");

        switch (ending.Reason?.ToLowerInvariant().Replace("_", ""))
        {
            case null when llm.ReportsEnding:
                throw ProviderException.CutShort(
                    text.Received.Length == 0
                        ? $"{llm.Name} ended its stream without a reply. Check that its address is the API's."
                        : $"The stream from {llm.Name} ended early, and its reply was cut short.",
                    isTransient: true
                );
            case null or "stop" or "endturn" or "stopsequence":
                return;
            case "length" or "maxtokens" or "modelcontextwindowexceeded":
                throw ProviderException.CutShort(
                    $"The reply of {llm.Name} was cut short at its token limit ({ending.Reason}). Ask for less at once, or raise QUOIN_LLM_MAX_TOKENS."
                );
            default:
                // The list of reasons is open, so whatever is not known to be a normal end is not one.
                throw ProviderException.Refused(
                    $"{llm.Name} refused or cut short its reply ({Wording.Excerpt(ending.Reason)}). Reword the prompt."
                );
        }
    }

    private sealed class Ending
    {
        public string? Reason { get; set; }

        public StringBuilder Refusal { get; } = new();

        public Usage Usage { get; set; }

        public bool IsInsideSdk { get; set; }
    }
}
