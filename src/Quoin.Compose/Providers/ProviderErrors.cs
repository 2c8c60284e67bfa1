using System.Globalization;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Compose.Providers;

/// <summary>Reads the services' error bodies, which are alike enough for one set of rules about what is worth retrying.</summary>
internal static class ProviderErrors
{
    private static readonly string[] Exhausted = ["insufficient_quota", "enforced_spend_limit_reached", "billing_hard_limit", "PerDay"];

    /// <summary>Of a schema with too many states, Gemini says only that an argument is invalid.</summary>
    private static readonly string[] SchemaWords =
    [
        "schema",
        "response_format",
        "output_config",
        "grammar",
        "too complex",
        "invalid argument",
    ];

    /// <param name="status">200 for an error that came inside a stream.</param>
    public static ProviderException From(Endpoint endpoint, int status, string body, HttpResponseHeaders? headers = null)
    {
        var error = ErrorIn(body);
        var said = (error as JsonObject)?["message"].AsText() ?? error.AsText() ?? (body.TrimStart().StartsWith('<') ? "" : body);
        var quote = Wording.Excerpt(endpoint.Redact(said.Trim()), 400).TrimEnd('.') is { Length: > 0 } words ? $": {words}" : "";
        var (name, service) = (endpoint.Name, endpoint.Service);
        bool Mentions(string[] markers) => markers.Any(marker => body.Contains(marker, StringComparison.OrdinalIgnoreCase));

        // A router that has answered 200 gives the status of its failure in the error.
        var code = status == 200 ? (int?)(error as JsonObject)?["code"].AsNumber() : status;
        var delay = Delay(headers, error);

        // These come first, since they may quote the prompt.
        if (
            Mentions(["moderation_blocked", "content_policy_violation"])
            || (code == 403 && Mentions(["flagged", "moderation", "guardrail"]))
        )
            return ProviderException.Refused($"{name} refused the prompt{quote}. Reword it.");
        if (Mentions(Exhausted) || (code == 402 && delay is null) || (code == 403 && Mentions(["credits"])))
            return new ProviderException(
                "quota_exhausted",
                $"The quota for {name} is used up{quote}. Check the account's plan and billing."
            );

        var isAboutPlace = Mentions(["unsupported_country", "territory not supported"]);
        if ((status is 401 or 403 && !isAboutPlace) || Mentions(["API_KEY_INVALID"]))
            return new ProviderException(
                "provider_unauthorized",
                $"{name} did not accept the key ({status}){quote}. Check {service.KeyVariable}."
            );

        return status switch
        {
            200 => new ProviderException(
                "provider_failed",
                $"{name} failed in the middle of its reply{quote}.",
                isTransient: code is not (400 or 413 or 422) && !Mentions(["invalid_request_error"])
            ),
            404 => new ProviderException(
                "provider_failed",
                $"{name} was not found (404){quote}. Check the model's id, and {service.UrlVariable}."
            ),
            402 or 429 => new ProviderException(
                "provider_rate_limited",
                $"{name} is limiting requests ({status}){quote}.",
                isTransient: true
            )
            {
                RetryAfter = delay,
            },
            408 or 409 or >= 500 => new ProviderException("provider_failed", $"{name} is failing ({status}){quote}.", isTransient: true)
            {
                RetryAfter = delay,
            },
            _ => new ProviderException("provider_failed", $"{name} turned the request down ({status}){quote}.")
            {
                RefusesSchema = status is 400 or 422 && Mentions(SchemaWords),
                Complaint = status is 400 or 422 ? body : "",
            },
        };
    }

    /// <summary>The <c>error</c> member of a body or of one streamed record.</summary>
    public static JsonNode? ErrorIn(string json)
    {
        try
        {
            var body = JsonText.Parse(json, "The error");
            return ((body as JsonArray)?.FirstOrDefault() ?? body) is JsonObject record ? record["error"] : null;
        }
        catch (QuoinException)
        {
            return null;
        }
    }

    private static TimeSpan? Delay(HttpResponseHeaders? headers, JsonNode? error)
    {
        static double? Number(string? text) =>
            double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && number < 1e9
                ? number
                : null;
        string? Header(string name) =>
            headers is not null && headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null;

        // Gemini puts its delay in the body, as "12s".
        var inBody = ((error as JsonObject)?["details"] as JsonArray)
            ?.OfType<JsonObject>()
            .Select(detail => detail["retryDelay"].AsText())
            .FirstOrDefault(delay => delay is not null);
        return (Number(Header("retry-after-ms")) / 1000 ?? Number(Header("retry-after")) ?? Number(inBody?.TrimEnd('s'))) is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : headers?.RetryAfter?.Date - DateTimeOffset.UtcNow;
    }
}
