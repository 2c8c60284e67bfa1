namespace Quoin.Client.Publishing
{
    /// <param name="State">"open", "scheduled", "published", "failed" or "reverted".</param>
    /// <param name="Error">Why it failed.</param>
    public sealed record Release(
        string Id,
        string Name,
        string State,
        DateTimeOffset? At,
        IReadOnlyList<ReleaseEntry> Entries,
        string Actor,
        DateTimeOffset CreatedAt,
        DateTimeOffset? PublishedAt,
        ReleaseError? Error
    )
    {
        /// <summary>What would make it fail now. Null in a list.</summary>
        public IReadOnlyList<FieldError>? Problems { get; init; }
    }

    /// <param name="Model">Null in an answer if its collection has left the schema.</param>
    /// <param name="Action">"publish" or "unpublish".</param>
    /// <param name="Rev">The revision that is pinned; by default the entry's when it is added.</param>
    public sealed record ReleaseEntry(string? Model, string Id, string Action = "publish", long? Rev = null);

    public sealed record ReleaseError(string Code, string Message, IReadOnlyList<FieldError> Errors);

    public sealed record ReleaseUpdate : Changes
    {
        public string Name
        {
            init => Set("name", value);
        }

        /// <summary>Null takes the schedule back.</summary>
        public DateTimeOffset? At
        {
            init => Set("at", Releases.Time(value));
        }

        public IReadOnlyList<ReleaseEntry> Entries
        {
            init => Set("entries", value);
        }

        /// <summary>Takes in the edits made since the entries were added.</summary>
        public bool Repin
        {
            init => Set("repin", value);
        }
    }

    public sealed record PreviewToken(string Token, DateTimeOffset ExpiresAt);
}
