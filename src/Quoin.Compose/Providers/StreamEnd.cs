using System.Text;
using Quoin.Compose.Replies;
using Quoin.Schema.Text;

namespace Quoin.Compose.Providers;

/// <summary>How a stream ended, in the service's own words.</summary>
internal sealed class StreamEnd
{
    private static readonly string[] BlockWords =
    [
        "filter",
        "safety",
        "refus",
        "recitation",
        "block",
        "prohibited",
        "spii",
        "sensitive",
        "guardrail",
    ];

    public string? Reason { get; set; }

    public StringBuilder Refusal { get; } = new();

    /// <summary>The list of reasons is open. One that is not known leaves it to the reply to show that it is whole.</summary>
    public void RefuseUnfinished(Llm llm, ReplyResult result, bool isEmpty)
    {
        if (Refusal.Length > 0)
            throw ProviderException.Refused($"{llm.Name} refused: {Wording.Excerpt(Refusal.ToString(), 400)}");

        var word = Reason?.ToLowerInvariant().Replace("_", "");
        switch (word)
        {
            case null when llm.ReportsEnding:
                throw ProviderException.CutShort(
                    isEmpty
                        ? $"{llm.Name} ended its stream without a reply. Check that its address is the API's."
                        : $"The stream from {llm.Name} ended early, and its reply was cut short.",
                    isTransient: true
                );
            case null or "stop" or "endturn" or "stopsequence" or "eos" or "eostoken":
                return;
            case "length" or "modellength" or "maxtokens" or "maxoutputtokens" or "modelcontextwindowexceeded":
                throw ProviderException.CutShort(
                    $"The reply of {llm.Name} was cut short at its token limit ({Reason}). Ask for less at once, or raise QUOIN_LLM_MAX_TOKENS."
                );
            case "error" or "insufficientsystemresource" when result.Value is null:
                throw new ProviderException(
                    "provider_failed",
                    $"{llm.Name} failed in the middle of its reply ({Reason}).",
                    isTransient: true
                );
        }

        var isWhole = result.Errors is not [{ Code: SyntaxFaults.CutShort or Candidates.NoValue }];
        if (!isWhole || BlockWords.Any(word.Contains))
            throw ProviderException.Refused(
                $"{llm.Name} refused or cut short its reply ({Wording.Excerpt(Reason ?? "")}). Reword the prompt."
            );
    }
}
