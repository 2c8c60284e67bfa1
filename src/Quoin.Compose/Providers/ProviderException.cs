using Quoin.Schema;

namespace Quoin.Compose.Providers;

/// <summary>A service's failure, in words that hold no key.</summary>
internal sealed class ProviderException(string code, string message, bool isTransient = false) : Exception(message)
{
    private static readonly string[] UnknownWords =
    [
        "unsupported",
        "not supported",
        "not permitted",
        "not allowed",
        "unknown",
        "unrecognized",
        "unexpected",
    ];

    public string Code { get; } = code;

    public bool IsTransient { get; } = isTransient;

    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The service turned the schema down; the same request may work with the types in the prompt.</summary>
    public bool RefusesSchema { get; init; }

    /// <summary>The body of a 400 or a 422, which may hold anything and is never shown.</summary>
    public string Complaint { private get; init; } = "";

    /// <inheritdoc cref="QuoinException.ConcernsOneValue"/>
    public bool ConcernsOneValue { get; private init; }

    /// <inheritdoc cref="QuoinException.PublicMessage"/>
    public string? PublicMessage { get; private init; }

    public static ProviderException Refused(string message) =>
        new("provider_refused", message) { ConcernsOneValue = true, PublicMessage = "The model refused. Reword the prompt." };

    public static ProviderException CutShort(string message, bool isTransient = false) =>
        new("reply_cut_short", message, isTransient)
        {
            ConcernsOneValue = true,
            PublicMessage = "The reply was cut short. Ask for less at once, or try again.",
        };

    /// <summary>The SDKs wrap what the handler throws.</summary>
    public static ProviderException? Within(Exception? error) =>
        error is null ? null : error as ProviderException ?? Within(error.InnerException);

    /// <summary>The service does not know the parameter, as opposed to minding its value.</summary>
    public bool RefusesParameter(string name) =>
        Complaint.Contains(name, StringComparison.Ordinal)
        && UnknownWords.Any(word => Complaint.Contains(word, StringComparison.OrdinalIgnoreCase));

    public QuoinException ToFinal(int attempts = 1) =>
        new(Failure.Provider, Code, attempts > 1 ? $"{Message} Tried {attempts} times." : Message)
        {
            ConcernsOneValue = ConcernsOneValue,
            PublicMessage = PublicMessage,
        };
}
