using Microsoft.AspNetCore.Http;
using Quoin.Schema;

namespace Quoin.Server.Http;

internal static class Cookies
{
    public const string Session = "session";
    public const string Visitor = "visitor";

    /// <summary>Another origin can only send this header after a preflight, and no preflight allows cookies.</summary>
    private const string CsrfHeader = "X-Quoin-Csrf";

    public static string? Read(HttpContext http, string kind) => http.Request.Cookies[NameOf(http, kind)];

    public static void Write(HttpContext http, string kind, string value, TimeSpan lifetime) =>
        http.Response.Cookies.Append(
            NameOf(http, kind),
            value,
            new CookieOptions
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                Secure = http.Request.IsHttps,
                MaxAge = lifetime,
                Path = http.Request.PathBase.HasValue ? http.Request.PathBase.Value : "/",
            }
        );

    /// <summary>For whatever a cookie alone would let through.</summary>
    public static void RefuseForgery(HttpContext http)
    {
        var request = http.Request;
        if (
            !HttpMethods.IsGet(request.Method)
            && !HttpMethods.IsHead(request.Method)
            && (!request.Headers.ContainsKey(CsrfHeader) || request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
        )
        {
            throw new QuoinException(
                Failure.Forbidden,
                "csrf",
                $"A request that relies on a cookie has to come from this origin and carry the header {CsrfHeader}. Programs use a token."
            );
        }
    }

    /// <summary>Browsers share cookies between ports and send them to deeper paths, and two projects on one host must not sign each other out.</summary>
    private static string NameOf(HttpContext http, string kind)
    {
        var name = http.Request.Host.Port is { } port ? $"quoin_{kind}_{port}" : $"quoin_{kind}";
        return name + http.Request.PathBase.Value?.Replace('/', '!');
    }
}
