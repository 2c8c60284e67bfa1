using Quoin.Content.Callers;

namespace Quoin.Application.Access;

/// <summary>An admin token that lasts as long as the process and is stored nowhere.</summary>
internal sealed class DevToken
{
    public static readonly Caller Holder = new("token:dev", "token:dev", Scopes.Admin);
    public string Secret { get; } = Secrets.New("quoin_dev");

    public bool Is(string secret) => Secrets.Hash(secret) == Secrets.Hash(Secret);
}
