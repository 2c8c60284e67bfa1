using Quoin.Content.Credentials;
using Quoin.Schema;

namespace Quoin.Server.Access;

/// <param name="Id">Owns jobs.</param>
/// <param name="Actor">What history shows as the writer.</param>
internal sealed record Caller(string Id, string Actor, Scopes Scopes)
{
    public static readonly Caller Nobody = new("", "", Scopes.None);

    public bool SeesDrafts => Scopes.Allow(Scopes.ContentWrite);

    public static Caller Of(Token token) => new($"token:{token.Id}", token.Name.Length > 0 ? $"token:{token.Name}" : $"token:{token.Id}", token.Scopes);

    public void Require(Scopes needed)
    {
        if (!Scopes.Allow(needed))
        {
            throw new QuoinException(Failure.Forbidden, "forbidden",
                $"This needs the scope {needed.Names().First()}, and the caller has {string.Join(" and ", Scopes.Names())}. Create a token with \"quoin token create --scope {needed.Names().First()}\".");
        }
    }
}

internal sealed class DevToken
{
    public string Secret { get; } = Secrets.New("quoin_dev");

    public bool Is(string secret) => Secrets.Hash(secret) == Secrets.Hash(Secret);
}
