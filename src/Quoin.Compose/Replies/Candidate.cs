using System.Text.Json.Nodes;

namespace Quoin.Compose.Replies;

internal enum CandidateKind
{
    /// <summary>Braces in prose, an echo of the schema, or an empty object.</summary>
    NoData,

    /// <summary>JSON with none of the model's keys.</summary>
    OtherData,
    Answer,
}

/// <summary>Something in a reply that could be its value.</summary>
internal sealed record Candidate(ReplyResult Result, CandidateKind Kind, bool IsFenced = false)
{
    public const string NoValue = "no_value";

    /// <summary>It is JSON, and fits the schema as it stands.</summary>
    public bool IsExact { get; init; }

    /// <summary>The one value that a reply's candidates agree on. None of them that holds data is passed over, unless a fence marks the answer.</summary>
    public static ReplyResult Agree(List<Candidate> candidates, string model)
    {
        var answers = candidates.FindAll(candidate => candidate.Kind == CandidateKind.Answer);
        if (answers.Count == 0)
        {
            // "{}" is only the answer when nothing else tried to be one.
            return (candidates.FindLast(candidate => candidate.Result.Value is null) ?? candidates.LastOrDefault())?.Result
                ?? ReplyResult.Failed(NoValue, $"The reply holds no JSON. Reply with one JSON object of type {model}.");
        }
        if (answers[^1].Result.Errors is [{ Code: SyntaxFaults.CutShort }])
            return answers[^1].Result;
        if (answers[^1] is { IsFenced: true, Result.Errors: [{ Code: SyntaxFaults.Unreadable }] })
            return answers.First(answer => answer.Result.Value is null).Result;

        // Prose around a fence may quote examples.
        var isFenced = answers.Exists(answer => answer.IsFenced);
        var data = candidates.FindAll(candidate => candidate.Kind != CandidateKind.NoData && (candidate.IsFenced || !isFenced));
        if (
            data.Find(candidate => candidate is { Kind: CandidateKind.Answer, Result.Errors: [{ Code: SyntaxFaults.Unreadable }] }) is
            { } broken
        )
            return broken.Result;

        var last = data[^1].Result;
        return data.TrueForAll(candidate => JsonNode.DeepEquals(candidate.Result.Value, last.Value))
            ? last
            : ReplyResult.Failed(
                "several_values",
                $"The reply holds several different values. Reply with exactly one JSON object of type {model}."
            );
    }
}
