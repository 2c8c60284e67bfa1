using System.Text.RegularExpressions;

namespace Quoin.Application.Assets;

/// <summary>An asset is named by a hash of its content, so its address can be cached for good and holds no path.</summary>
internal static partial class AssetNames
{
    public const string UrlPrefix = "/assets/";

    private const int HashBytes = 20;

    public static string For(ReadOnlySpan<byte> sha256, string extension) =>
        Convert.ToHexStringLower(sha256[..HashBytes]) + (Extension().IsMatch(extension) ? extension.ToLowerInvariant() : "");

    public static bool IsValid(string name) => Name().IsMatch(name);

    [GeneratedRegex(@"^\.[A-Za-z0-9]{1,10}\z")]
    private static partial Regex Extension();

    [GeneratedRegex(@"^[0-9a-f]{40}(\.[a-z0-9]{1,10})?\z")]
    private static partial Regex Name();
}
