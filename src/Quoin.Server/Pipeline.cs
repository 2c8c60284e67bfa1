using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Quoin.Application;
using Quoin.Application.Access;
using Quoin.Application.Hosting;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Text;
using Quoin.Server.Http;

namespace Quoin.Server;

/// <summary>What happens to every request: cross-origin headers, authentication, the route, and one shape of error.</summary>
internal static class Pipeline
{
    public static void Map(WebApplication app, string basePath)
    {
        var (node, authenticator) = (app.Services.GetRequiredService<Node>(), app.Services.GetRequiredService<Authenticator>());
        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("Quoin");

        if (basePath.Length > 0)
            app.Use((http, next) => next(Under(basePath, http)));
        app.Use((http, next) => AllowOtherOrigins(http) ? Task.CompletedTask : GuardAsync(http, next, log));
        app.UseRouting();
        var (requests, transfers) = (new SemaphoreSlim(1), new SemaphoreSlim(1));
        foreach (var route in RouteTable.All)
        {
            app.MapMethods(route.Pattern, route.Method == "GET" ? ["GET", "HEAD"] : [route.Method], async http =>
            {
                var caller = route.Needs is null
                    ? Caller.Nobody
                    : await authenticator.AuthenticateAsync(http, route.AdmitsVisitors) ?? throw Credentials.Missing();
                if (route.Needs is { } needs)
                {
                    node.Pace.Wake();
                    caller.Rights.Require(needs);
                    RefuseUnknownParameters(http.Request, route.Query);
                }
                using var turn = new MemoryTurn(route.IsTransfer ? transfers : requests, http.RequestAborted);
                using var backlog = new Backlog(http.Response, turn);
                await HandleAsync(route, new Call(http, node, caller with { Turn = turn }, turn, backlog));
                await backlog.SendAsync();
            });
        }
    }

    /// <summary>Some proxies pass the base path on and some take it off, and a health check comes past both.</summary>
    private static HttpContext Under(string basePath, HttpContext http)
    {
        if (http.Request.Path.StartsWithSegments(basePath, StringComparison.Ordinal, out var rest))
            http.Request.Path = rest.HasValue ? rest : "/";
        http.Request.PathBase = basePath;
        return http;
    }

    private static Task HandleAsync(Http.Route route, Call call) =>
        route.Method == "GET" ? call.RepeatableAsync(route.Handle) : route.Handle(call);

    /// <summary>Any origin may call with a token. Credentials are never allowed, so cookies stay with their own origin.</summary>
    /// <returns>Whether the request was a preflight, which is now answered.</returns>
    private static bool AllowOtherOrigins(HttpContext http)
    {
        var (request, headers) = (http.Request, http.Response.Headers);
        headers.XContentTypeOptions = "nosniff";
        headers.AccessControlAllowOrigin = "*";
        if (request.Headers.Origin.Count == 0)
            return false;

        headers.AccessControlExposeHeaders = "ETag, Location, Retry-After, Content-Range, Content-Disposition, Mcp-Session-Id";
        if (!HttpMethods.IsOptions(request.Method))
            return false;

        headers.AccessControlAllowMethods = "GET, POST, PATCH, DELETE";
        headers.AccessControlAllowHeaders =
            "Authorization, Content-Type, If-Match, If-None-Match, Last-Event-ID, Range, Mcp-Protocol-Version, *";
        headers.AccessControlMaxAge = "7200";
        http.Response.StatusCode = StatusCodes.Status204NoContent;
        return true;
    }

    private static async Task GuardAsync(HttpContext http, RequestDelegate next, ILogger log)
    {
        var request = http.Request;
        try
        {
            if (http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Length > Limits.UrlBytes)
            {
                var detail =
                    $"The address is longer than {Limits.UrlBytes >> 10} KB. Ask for less at once, such as fewer values in an \"in\".";
                await Problems.WriteAsync(http, StatusCodes.Status414UriTooLong, "url_too_long", detail);
                return;
            }

            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound } && http.GetEndpoint() is null)
                throw new QuoinException(
                    Failure.NotFound,
                    "unknown_route",
                    $"There is no route {Wording.Quote(request.Path.Value ?? "")}. Entries are under {request.PathBase}/api/content/{{Model}}."
                );
            if (http.Response is { HasStarted: false, StatusCode: StatusCodes.Status405MethodNotAllowed })
                await Problems.WriteAsync(
                    http,
                    StatusCodes.Status405MethodNotAllowed,
                    "method_not_allowed",
                    $"This route takes {http.Response.Headers.Allow}, not {request.Method}."
                );
        }
        catch (Exception) when (http.RequestAborted.IsCancellationRequested)
        {
            // The caller has gone.
        }
        catch (Exception error)
        {
            var (work, known) = (
                $"{request.Method} {(http.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText}",
                Problems.Explain(error)
            );
            if (known is null)
                log.Crashed(work, error);
            else if (known.Failure == Failure.Unavailable)
                log.Failed(work, known.Code, known.Message);

            // Half a list must not look like a whole one.
            if (http.Response.HasStarted)
                http.Abort();
            else
                await Problems.WriteAsync(http, known);
        }
    }

    private static void RefuseUnknownParameters(HttpRequest request, string[] known)
    {
        if (!request.QueryString.HasValue)
            return;
        foreach (var (name, values) in request.Query)
        {
            // A leading underscore is the custom for cache busters.
            if (!name.StartsWith('_') && !known.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                throw BadQuery.At(
                    Wording.Excerpt(name),
                    "unknown_parameter",
                    name.StartsWith("where[", StringComparison.Ordinal)
                        ? "A filter is JSON: where={\"title\":\"Hello\"}."
                        : $"This route has no such parameter. {Spelling.Suggest(name, known)}"
                );
            }
            if (values.Count > 1 && name is not ("select" or "include" or "orderBy" or "ignore"))
                throw BadQuery.At(Wording.Excerpt(name), "repeated_parameter", "Give it once.");
        }
    }
}
