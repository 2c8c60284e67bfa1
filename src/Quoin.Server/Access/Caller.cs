using Quoin.Content.Credentials;
using Quoin.Schema;

namespace Quoin.Server.Access;

/// <param name="Id">Owns jobs.</param>
/// <param name="Actor">What history shows as the writer.</param>
internal sealed record Caller(string Id, string Actor, Scopes Scopes)
{
    public static readonly Caller Nobody = new("", "", Scopes.None);

    /// <summary>Null for a caller without an account.</summary>
    public string? Email { get; private init; }

    /// <summary>Someone on a public app page, known only by a cookie.</summary>
    public bool IsVisitor { get; private init; }

    /// <summary>The schema in force when the caller was checked, where that is known.</summary>
    public long? SchemaVersion { get; init; }

    public bool SeesDrafts => Scopes.Allow(Scopes.ContentWrite);

    public static Caller Of(Token token) =>
        new($"token:{token.Id}", token.Name.Length > 0 ? $"token:{token.Name}" : $"token:{token.Id}", token.Scopes)
        {
            SchemaVersion = token.SchemaVersion,
        };

    public static Caller Of(SignIn signIn) =>
        signIn.Account is not { } account
            ? new("link", "sign-in link", Scopes.Admin)
            : new(
                $"user:{account.Id}",
                account.Email,
                account.Role == Account.Admin ? Scopes.Admin : Scopes.ContentWrite | Scopes.Compose | Scopes.ReadSchema
            )
            {
                Email = account.Email,
            };

    public static Caller Visitor(string cookie) => new($"visitor:{Secrets.Hash(cookie)}", "visitor", Scopes.Compose) { IsVisitor = true };

    public void Require(Scopes needed)
    {
        if (Scopes.Allow(needed))
            return;
        var name = needed.Names().FirstOrDefault("admin");
        throw new QuoinException(
            Failure.Forbidden,
            "forbidden",
            Email is not null
                ? "Only an admin may do this."
                : $"This needs the scope {name}, and the token has {string.Join(" and ", Scopes.Names())}. Create one with \"quoin token create --scope {name}\"."
        );
    }
}
