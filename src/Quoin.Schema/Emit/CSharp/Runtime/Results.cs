namespace Quoin.Client
{
    public sealed record Page<T>(IReadOnlyList<T> Items, string? NextCursor)
    {
        /// <summary>With <see cref="Query.Draft"/>, the ids of the items that have unpublished changes.</summary>
        public IReadOnlyList<string>? Unpublished { get; init; }

        /// <summary>With <see cref="Query.Total"/>, the number of entries on all pages together.</summary>
        public long? Total { get; init; }
    }

    public sealed record Revision<T>(long Rev, string Action, string Actor, DateTimeOffset At, T Entry)
    {
        /// <summary>Values that it holds and the schema no longer shows, by their field's name.</summary>
        public JsonObject? Retired { get; init; }

        /// <summary>Its entry has problems. Such revisions come only on request.</summary>
        public bool Incomplete { get; init; }
    }

    public sealed record Asset(string Name, string Url, string ContentType, long Size);

    public sealed record FieldError(string Path, string Code, string Message);

    /// <summary>The server's refusal.</summary>
    public sealed class QuoinException(int status, string code, string message, IReadOnlyList<FieldError> errors) : Exception(message)
    {
        public int Status { get; } = status;

        public string Code { get; } = code;

        public IReadOnlyList<FieldError> Errors { get; } = errors;
    }
}
