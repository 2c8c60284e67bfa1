namespace Quoin.Schema;

/// <summary>Who has to act on a failure. The server turns it into a status code.</summary>
internal enum Failure
{
    BadRequest,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    Stale,
    TooLarge,
    Invalid,
    RateLimited,
    Provider,
    Unavailable,
}

/// <summary>An expected failure, whose message gives the user the cause and the way out.</summary>
internal sealed class QuoinException(Failure failure, string code, string message, Exception? cause = null) : Exception(message, cause)
{
    public Failure Failure { get; } = failure;

    public string Code { get; } = code;

    public IReadOnlyList<ValueError> Errors { get; init; } = [];

    /// <summary>The fault lies in the value at hand, so work on many can go on with the next. An outage or a spent quota would meet them all.</summary>
    public bool ConcernsOneValue { get; init; }

    /// <summary>A function's or a provider's own words are for staff. This is what anyone else is told of such a failure.</summary>
    public string? PublicMessage { get; init; }

    public static QuoinException InvalidValues(string subject, IReadOnlyList<ValueError> errors) =>
        new(Failure.Invalid, "invalid_values", $"{subject} is not valid: {ValueError.Summarize(errors)}")
        {
            Errors = errors,
            ConcernsOneValue = true,
        };
}
