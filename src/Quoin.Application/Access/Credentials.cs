using Quoin.Content.Callers;
using Quoin.Content.Catalog;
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

    public static Caller PreviewerOf(string hash, SchemaStamp stamp) =>
        new($"preview:{hash}", "preview", Scopes.ContentPreview) { SchemaStamp = stamp };

    /// <summary>The id of the caller's account or token. Null for a sign-in by link and for the dev token, which have no row.</summary>
    public static string? StoredIdOf(Caller caller) =>
        caller.Id != DevToken.Holder.Id && caller.Id.Split(':') is ["user" or "token", var id] ? id : null;

    public static QuoinException Missing() =>
        new(
            Failure.Unauthenticated,
            "missing_token",
            "Send a token as \"Authorization: Bearer TOKEN\". Create one with \"quoin token create --scope content:read\"."
        );

    public static QuoinException BadToken() =>
        new(Failure.Unauthenticated, "invalid_token", "The token is not valid. It may have been revoked, or made for another database.");
}
