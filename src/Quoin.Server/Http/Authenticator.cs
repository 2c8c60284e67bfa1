using Microsoft.AspNetCore.Http;
using Quoin.Application;
using Quoin.Application.Access;
using Quoin.Content.Callers;
using Quoin.Server.Hosting;

namespace Quoin.Server.Http;

/// <summary>Finds out who is calling. It asks the database every time, so a revoked token or sign-in ends on every node at once.</summary>
internal sealed class Authenticator(Backend backend, ServerOptions options)
{
    private const string Scheme = "Bearer ";

    /// <summary>Null when the request carries no credentials that are still good.</summary>
    /// <param name="admitsVisitors">The route is one that a public app's visitors may use.</param>
    public async ValueTask<Caller?> AuthenticateAsync(HttpContext http, bool admitsVisitors)
    {
        if (TokenIn(http) is { } token)
            return await ByTokenAsync(token);

        var caller = await ByCookieAsync(http, admitsVisitors);
        if (caller is not null)
            Cookies.RefuseForgery(http);
        return caller;
    }

    /// <summary>The token or sign-in of a request that has been let in.</summary>
    public Credential CredentialOf(HttpContext http)
    {
        if (TokenIn(http) is { } token)
            return new Credential(token, async () => await ByTokenAsync(token));

        var session = Cookies.Read(http, Cookies.Session) ?? "";
        return new Credential(session, () => BySessionAsync(session));
    }

    private static string? TokenIn(HttpContext http) =>
        http.Request.Headers.Authorization.ToString() is var header && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    private async ValueTask<Caller> ByTokenAsync(string secret) =>
        options.Dev?.Token.Is(secret) == true ? DevToken.Holder : await backend.Store.Tokens.AuthenticateAsync(secret);

    private async Task<Caller?> BySessionAsync(string session) =>
        await backend.Store.Sessions.FindAsync(session) is { } signIn ? Credentials.CallerOf(signIn) : null;

    private async ValueTask<Caller?> ByCookieAsync(HttpContext http, bool admitsVisitors)
    {
        if (Cookies.Read(http, Cookies.Session) is { } session && await BySessionAsync(session) is { } signedIn)
            return signedIn;
        if (admitsVisitors && options.App.PublicModels is not [] && Cookies.Read(http, Cookies.Visitor) is { Length: > 0 } visitor)
            return Credentials.VisitorOf(visitor, ClientAddress.Of(http));
        return null;
    }
}
