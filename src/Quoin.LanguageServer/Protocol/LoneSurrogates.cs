using System.Text;
using System.Text.RegularExpressions;

namespace Quoin.LanguageServer.Protocol;

/// <summary>An editor can hold half of an emoji, which System.Text.Json refuses. U+FFFD has the same length, so positions still hold.</summary>
internal static partial class LoneSurrogates
{
    public static string Replace(byte[] json) =>
        Escape().Replace(Encoding.UTF8.GetString(json), match => match.Groups["lone"].Success ? "\uFFFD" : match.Value);

    [GeneratedRegex(@"\\(\\|ud[89ab]..\\ud[c-f]..|(?<lone>ud[89a-f]..))", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Escape();
}
