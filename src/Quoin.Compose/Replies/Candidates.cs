using System.Text.Json.Nodes;

namespace Quoin.Compose.Replies;

/// <summary>What has been found in one reply.</summary>
internal sealed class Candidates
{
    public const string NoValue = "no_value";

    private const int MostWithoutData = 100;
    private const int Most = 1_000;

    private readonly List<Candidate> candidates = [];
    private bool hasTooMany;

    public bool HasData { get; private set; }

    /// <summary>An answer was valid.</summary>
    public bool HasValue { get; private set; }

    public Candidate? Last { get; private set; }

    public void Add(Candidate candidate)
    {
        Last = candidate;
        HasData |= candidate is { Kind: CandidateKind.Answer } or { Result.Value: not null };
        HasValue |= candidate is { Kind: CandidateKind.Answer, Result.Value: not null };

        var isData = candidate.Kind != CandidateKind.NoData;
        if (candidates.Count < (isData ? Most : MostWithoutData))
            candidates.Add(candidate);
        else
            hasTooMany |= isData;
    }

    /// <summary>The one value that a reply's candidates agree on. None of them that holds data is passed over, unless a fence marks the answer.</summary>
    public ReplyResult Agree(string model)
    {
        if (hasTooMany)
            return Several(model);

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
        return data.TrueForAll(candidate => JsonNode.DeepEquals(candidate.Result.Value, last.Value)) ? last : Several(model);
    }

    private static ReplyResult Several(string model) =>
        ReplyResult.Failed(
            "several_values",
            $"The reply holds several different values. Reply with exactly one JSON object of type {model}."
        );
}
