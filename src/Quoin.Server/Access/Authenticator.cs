using Microsoft.AspNetCore.Http;
using Quoin.Content.Credentials;
using Quoin.Schema;

namespace Quoin.Server.Access;

/// <summary>Finds out who is calling. It asks the database every time, so a revoked token stops working on every node at once.</summary>
internal sealed class Authenticator(Backend backend, ServerOptions options)
{
    private const string Scheme = "Bearer ";

    private readonly Tokens tokens = new(backend.Store);

    public static QuoinException BadToken() =>
        new(Failure.Unauthenticated, "invalid_token", "The token is not valid. It may have been revoked, or made for another database.");

    public async ValueTask<Caller> AuthenticateAsync(HttpContext http)
    {
        var header = http.Request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            throw new QuoinException(Failure.Unauthenticated, "missing_token",
                "Send a token as \"Authorization: Bearer TOKEN\". Create one with \"quoin token create --scope content:read\".");
        }

        var secret = header[Scheme.Length..].Trim();
        return options.DevToken?.Is(secret) == true ? new Caller("token:dev", "token:dev", Scopes.Admin) : Caller.Of(await tokens.FindAsync(secret) ?? throw BadToken());
    }
}
