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
    /// <summary>It is JSON, and fits the schema as it stands.</summary>
    public bool IsExact { get; init; }
}
