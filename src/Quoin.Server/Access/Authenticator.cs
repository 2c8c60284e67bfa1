using Microsoft.AspNetCore.Http;
using Quoin.Content.Credentials;
using Quoin.Schema;

namespace Quoin.Server.Access;

/// <summary>Finds out who is calling. It asks the database every time, so a revoked token or sign-in ends on every node at once.</summary>
internal sealed class Authenticator(Backend backend, ServerOptions options)
{
    private const string Scheme = "Bearer ";

    private readonly Tokens tokens = new(backend.Store);
    private readonly Sessions sessions = new(backend.Store);

    public static QuoinException BadToken() =>
        new(Failure.Unauthenticated, "invalid_token", "The token is not valid. It may have been revoked, or made for another database.");

    public static QuoinException NoCredentials() =>
        new(
            Failure.Unauthenticated,
            "missing_token",
            "Send a token as \"Authorization: Bearer TOKEN\". Create one with \"quoin token create --scope content:read\"."
        );

    /// <summary>Null when the request carries no credentials that are still good.</summary>
    /// <param name="admitsVisitors">The route is one that a public app's visitors may use.</param>
    public async ValueTask<Caller?> AuthenticateAsync(HttpContext http, bool admitsVisitors)
    {
        var header = http.Request.Headers.Authorization.ToString();
        if (header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            var secret = header[Scheme.Length..].Trim();
            return options.Dev?.Token.Is(secret) == true
                ? new Caller("token:dev", "token:dev", Scopes.Admin)
                : Caller.Of(await tokens.FindAsync(secret) ?? throw BadToken());
        }

        var caller =
            Cookies.Read(http, Cookies.Session) is { } session && await sessions.FindAsync(session) is { } signIn ? Caller.Of(signIn)
            : admitsVisitors && options.App.PublicModels is not [] && Cookies.Read(http, Cookies.Visitor) is { Length: > 0 } visitor
                ? Caller.Visitor(visitor)
            : null;
        if (caller is not null)
            Cookies.RefuseForgery(http);
        return caller;
    }
}
