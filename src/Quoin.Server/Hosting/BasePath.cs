using System.Text.RegularExpressions;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Server.Hosting;

/// <summary>The path under which a proxy serves Quoin.</summary>
internal static partial class BasePath
{
    /// <summary>Empty, or with a slash before and none after. It goes into pages and cookies as it is, so only plain characters will do.</summary>
    public static string Parse(string? text)
    {
        var path = text?.Trim('/') is { Length: > 0 } inner ? $"/{inner}" : "";
        if (Segments().IsMatch(path))
            return path;
        throw new QuoinException(
            Failure.BadRequest,
            "bad_setting",
            $"QUOIN_BASE_PATH is {Wording.Quote(text ?? "")}. It is a path such as /cms, of letters, digits, \"-\", \"_\" and \".\"."
        );
    }

    [GeneratedRegex(@"^(/(?!\.+(/|\z))[A-Za-z0-9._~-]+)*\z")]
    private static partial Regex Segments();
}
