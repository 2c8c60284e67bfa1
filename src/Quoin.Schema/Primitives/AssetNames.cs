using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Primitives;

/// <summary>An asset is named by a hash of its content, so its address can be cached for good and holds no path.</summary>
internal static partial class AssetNames
{
    public const string UrlPrefix = "/assets/";

    /// <summary>A name without its extension.</summary>
    public const string StemPattern = $"(?:{PrivatePrefix})?[0-9a-f]{{40}}";

    public const string Pattern = StemPattern + @"(?:\.[a-z0-9]{1,10})?";

    private const string PrivatePrefix = "private-";
    private const int HashBytes = 20;
    private const int SaltBytes = 16;

    public static string For(ReadOnlySpan<byte> sha256, string extension) =>
        Convert.ToHexStringLower(sha256[..HashBytes]) + Usable(extension);

    /// <summary>It is random, but for a few bytes by which a restore can tell that the content is whole.</summary>
    public static string NewPrivate(ReadOnlySpan<byte> sha256, string extension) =>
        Private(RandomNumberGenerator.GetBytes(SaltBytes), sha256, extension);

    public static bool IsValid(string name) => Name().IsMatch(name);

    public static bool IsPrivate(string name) => name.StartsWith(PrivatePrefix, StringComparison.Ordinal);

    /// <summary>Whether a valid name is one for this content.</summary>
    public static bool Fits(string name, ReadOnlySpan<byte> sha256) =>
        name
        == (
            IsPrivate(name)
                ? Private(Convert.FromHexString(name.AsSpan(PrivatePrefix.Length, 2 * SaltBytes)), sha256, Path.GetExtension(name))
                : For(sha256, Path.GetExtension(name))
        );

    public static string StemOf(string name) => name.Split('.')[0];

    /// <summary>The asset that a path such as <c>/assets/NAME?w=300</c> leads to; null for any other address.</summary>
    public static string? InPath(string address) => AssetPath().Match(address) is { Success: true } found ? found.Groups[1].Value : null;

    /// <summary>
    /// Makes the private addresses in a text plain paths. A signature runs out, and would be a key for whoever reads it. Only a path is signed anew.
    /// </summary>
    public static string WithoutSignatures(string text) =>
        text.Contains(UrlPrefix + PrivatePrefix, StringComparison.Ordinal) ? PrivateAddress().Replace(text, Unsigned) : text;

    private static string Unsigned(Match address)
    {
        var parameters = address.Groups["query"].Value.Replace("&amp;", "&").Split('&');
        var kept = Array.FindAll(parameters, parameter => parameter.Split('=')[0] is not ("" or "expires" or "signature"));
        return address.Groups["path"].Value + (kept is [] ? "" : $"?{string.Join('&', kept)}");
    }

    private static string Usable(string extension) => Extension().IsMatch(extension) ? extension.ToLowerInvariant() : "";

    private static string Private(byte[] salt, ReadOnlySpan<byte> sha256, string extension) =>
        PrivatePrefix + For([.. salt, .. HMACSHA256.HashData(salt, sha256)], extension);

    [GeneratedRegex(@"^\.[A-Za-z0-9]{1,10}\z")]
    private static partial Regex Extension();

    [GeneratedRegex($@"^{Pattern}\z")]
    private static partial Regex Name();

    [GeneratedRegex($@"^{UrlPrefix}({Pattern})(?:[?#]|\z)")]
    private static partial Regex AssetPath();

    [GeneratedRegex($@"(?:https?://[\w.:/~%-]{{1,200}}?)?(?<path>{UrlPrefix}(?={PrivatePrefix}){Pattern})(?:\?(?<query>[\w.,=&;%-]*\w))?")]
    private static partial Regex PrivateAddress();
}
