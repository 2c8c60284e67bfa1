using Quoin.Content.Callers;
using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>The caller that each kind of credential stands for.</summary>
internal static class Credentials
{
    private const Scopes EditorScopes = Scopes.ContentWrite | Scopes.Compose | Scopes.ReadSchema;

    public static Caller CallerOf(Token token) =>
        new($"token:{token.Id}", $"token:{(token.Name.Length > 0 ? token.Name : token.Id)}", token.Scopes)
        {
            SchemaStamp = token.SchemaStamp,
        };

    public static Caller CallerOf(SignIn signIn)
    {
        if (signIn.Account is not { } account)
            return new Caller("link", "sign-in link", Scopes.Admin);

        return new Caller($"user:{account.Id}", account.Email, account.Role == Account.Admin ? Scopes.Admin : EditorScopes)
        {
            Email = account.Email,
        };
    }

    public static Caller VisitorOf(string cookie, string address) =>
        new($"visitor:{Secrets.Hash(cookie)}", "visitor", Scopes.Compose) { VisitorAddress = address };

    public static QuoinException Missing() =>
        new(
            Failure.Unauthenticated,
            "missing_token",
            "Send a token as \"Authorization: Bearer TOKEN\". Create one with \"quoin token create --scope content:read\"."
        );

    public static QuoinException BadToken() =>
        new(Failure.Unauthenticated, "invalid_token", "The token is not valid. It may have been revoked, or made for another database.");
}
