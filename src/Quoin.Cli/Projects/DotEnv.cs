using System.Text.RegularExpressions;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>
/// Reads .env. Other tools share the file, so a line that Quoin cannot read only matters when it sets one of Quoin's
/// variables. Nothing is expanded, so a "$" in a password stays.
/// </summary>
internal static partial class DotEnv
{
    public static Dictionary<string, string> Read(string path)
    {
        var text = ConfigFile.ReadText(path) ?? "";
        var values = new Dictionary<string, string>();
        foreach (Match line in Assignment().Matches(text))
        {
            var (name, bare) = (line.Groups["name"].Value, line.Groups["bare"].Value.Trim().Trim('\u200B'));
            if (Ours().IsMatch(name) && bare.Length > 0 && (TextDecoder.IsCurlyQuote(bare[0]) || bare[0] is '"' or '\''))
            {
                var number = text.AsSpan(0, line.Groups["name"].Index).Count('\n') + 1;
                throw bare.FirstOrDefault(TextDecoder.IsCurlyQuote) is not '\0' and var quote
                    ? ConfigFile.CurlyQuote(".env", number, quote)
                    : new QuoinException(
                        Failure.BadRequest,
                        "bad_setting",
                        $"The quote after {name} on line {number} of .env is not closed."
                    );
            }
            values[name] = QuotedValue(line) ?? bare;
        }
        return values;
    }

    private static string? QuotedValue(Match line)
    {
        if (line.Groups["double"] is { Success: true } escaped)
            return escaped.Value.Replace("\\n", "\n").Replace("\\\"", "\"");
        return line.Groups["single"] is { Success: true } verbatim ? verbatim.Value : null;
    }

    [GeneratedRegex(
        """
            ^[\s\uFEFF\u200B-[\n]]*(export[^\S\n]+)?(?<name>[\w.]+)[^\S\n]*(=|:(?=[^\S\n]))
            ([^\S\n]*("(?<double>(\\.|[^"\\])*)"|'(?<single>[^']*)')|(?<bare>.*?))
            ([^\S\n]+\#.*|[^\S\n]*)$
            """,
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Assignment();

    [GeneratedRegex("^(QUOIN|OPENAI|ANTHROPIC|GEMINI|OLLAMA|AWS)_")]
    private static partial Regex Ours();
}
