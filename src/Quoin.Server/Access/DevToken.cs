using Quoin.Content.Credentials;

namespace Quoin.Server.Access;

internal sealed class DevToken
{
    public string Secret { get; } = Secrets.New("quoin_dev");

    public bool Is(string secret) => Secrets.Hash(secret) == Secrets.Hash(Secret);
}
