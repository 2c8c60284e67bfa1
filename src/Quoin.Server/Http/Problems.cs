using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Quoin.Application.Hosting;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Http;

/// <summary>Errors as RFC 9457 problem documents.</summary>
internal static class Problems
{
    /// <summary>Null for a fault of Quoin's own.</summary>
    public static QuoinException? Explain(Exception error) =>
        error switch
        {
            BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => TooLarge(Limits.UploadBytes),
            BadHttpRequestException bad => new QuoinException(Failure.BadRequest, "malformed_request", bad.Message),
            _ => Failures.Explain(error),
        };

    public static QuoinException TooLarge(long limit) =>
        new(Failure.TooLarge, "too_large", $"The body is larger than {limit >> 20:N0} MB.");

    public static int StatusOf(Failure failure) =>
        failure switch
        {
            Failure.BadRequest => StatusCodes.Status400BadRequest,
            Failure.Unauthenticated => StatusCodes.Status401Unauthorized,
            Failure.Forbidden => StatusCodes.Status403Forbidden,
            Failure.NotFound => StatusCodes.Status404NotFound,
            Failure.Conflict => StatusCodes.Status409Conflict,
            Failure.Stale => StatusCodes.Status412PreconditionFailed,
            Failure.TooLarge => StatusCodes.Status413PayloadTooLarge,
            Failure.Invalid => StatusCodes.Status422UnprocessableEntity,
            Failure.RateLimited => StatusCodes.Status429TooManyRequests,
            Failure.Provider => StatusCodes.Status502BadGateway,
            Failure.Unavailable => StatusCodes.Status503ServiceUnavailable,
        };

    public static Task WriteAsync(HttpContext http, QuoinException? error) =>
        error is null
            ? WriteAsync(http, StatusCodes.Status500InternalServerError, Failures.InternalCode, Failures.InternalDetail)
            : WriteAsync(
                http,
                StatusOf(error.Failure),
                error.Code,
                Failures.DetailOf(error),
                new JsonObject { ["errors"] = ValueError.ToJson(error.Errors) }
            );

    public static Task WriteAsync(HttpContext http, int status, string code, string detail, JsonObject? more = null)
    {
        var problem = new JsonObject
        {
            ["type"] = "about:blank",
            ["title"] = ReasonPhrases.GetReasonPhrase(status),
            ["status"] = status,
            ["code"] = code,
            ["detail"] = detail,
            ["errors"] = new JsonArray(),
        };
        foreach (var (key, value) in more?.Drain() ?? [])
            problem[key] = value;

        var headers = http.Response.Headers;
        (headers.ETag, headers.ContentDisposition, headers.ContentLength, headers.CacheControl) = (default, default, null, "no-store");
        if (status == StatusCodes.Status401Unauthorized)
            headers.WWWAuthenticate = "Bearer";
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            headers.RetryAfter = "5";
        return Call.WriteAsync(http.Response, status, "application/problem+json", writer => problem.WriteTo(writer));
    }
}
