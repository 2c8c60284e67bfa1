using Quoin.Content.Callers;
using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>What a request was let in with, for one that lasts long enough to be asked again.</summary>
/// <param name="secret">The same for the same credential.</param>
/// <param name="authenticate">Gives null, or refuses, once it is no longer good.</param>
internal sealed class Credential(string secret, Func<Task<Caller?>> authenticate)
{
    public string Key { get; } = Secrets.Hash(secret);

    public async Task<Caller?> CheckAsync()
    {
        try
        {
            return await authenticate();
        }
        catch (QuoinException)
        {
            return null;
        }
    }
}
