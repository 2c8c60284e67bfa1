using System.Security.Cryptography;
using System.Text;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Assets;

/// <summary>The expiring addresses of private assets.</summary>
internal static class Signatures
{
    private const int Bytes = 16;

    /// <summary>An address stays the same for this many seconds, so that a browser's cache can serve it.</summary>
    private const long Step = 15 * 60;

    public static string NewSecret() => RandomNumberGenerator.GetHexString(4 * Bytes, lowercase: true);

    public static string Add(string address, string name, string secret, DateTime now)
    {
        var expires = (Seconds(now) / Step * Step) + (long)Limits.SignedAddressTime.TotalSeconds;
        var unsigned = AssetNames.WithoutSignatures(address);
        var end = unsigned.IndexOf(name, StringComparison.Ordinal) + name.Length;
        var rest = unsigned[end..] is ['?', .. var query] ? $"&{query}" : unsigned[end..];
        return $"{unsigned[..end]}?expires={expires}&signature={Of(name, expires, secret)}{rest}";
    }

    /// <summary>For how many more seconds an address holds, which is 0 or less once it has run out. Null where it never did.</summary>
    public static long? SecondsLeft(Asset asset, string? expires, string? signature, DateTime now) =>
        asset.Secret is { } secret
        && long.TryParse(expires, out var end)
        && CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(signature ?? ""),
            Encoding.UTF8.GetBytes(Of(asset.Name, end, secret))
        )
            ? end - Seconds(now)
            : null;

    private static long Seconds(DateTime time) => (long)(time - DateTime.UnixEpoch).TotalSeconds;

    private static string Of(string name, long expires, string secret) =>
        Convert.ToHexStringLower(
            HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes($"{name} {expires}")),
            0,
            Bytes
        );
}
