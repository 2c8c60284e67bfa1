using System.Text;
using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>Reads the files that people edit by hand, however their editor saved them.</summary>
internal static class ConfigFile
{
    /// <summary>Null when there is no such file.</summary>
    public static string? ReadText(string path, bool warns = true)
    {
        if (!File.Exists(path))
            return null;
        var (text, isLegacyEncoded) = TextDecoder.Decode(ReadBytes(path));
        if (isLegacyEncoded && warns)
            Terminal.Warn($"{Path.GetFileName(path)} is not UTF-8 and was read as Windows-1252. Save it as UTF-8.");
        return text.Replace("\r\n", "\n").Replace('\r', '\n');
    }

    public static byte[] ReadBytes(string path) =>
        new FileInfo(path).Length <= Limits.SchemaFileBytes
            ? File.ReadAllBytes(path)
            : throw new QuoinException(
                Failure.TooLarge,
                "too_large",
                $"{path} is larger than {Limits.SchemaFileBytes >> 20} MB. Split it into several files."
            );

    /// <summary>JSON with comments and trailing commas. Null when the file is missing or empty.</summary>
    public static JsonNode? ReadJson(string path, bool warns = true)
    {
        if (ReadText(path, warns) is not { } text)
            return null;

        var file = Path.GetFileName(path);
        var tidy = Tidy(text, file);
        return string.IsNullOrWhiteSpace(tidy) ? null : JsonText.Parse(tidy, file, allowsComments: true);
    }

    public static QuoinException CurlyQuote(string file, int line, char quote) =>
        new(
            Failure.BadRequest,
            "bad_setting",
            $"{file} has the curly quote {quote} on line {line}. Replace the curly quotes with straight ones: \""
        );

    /// <summary>Outside strings and comments, makes every kind of blank a space and names a curly quote.</summary>
    private static string Tidy(string text, string file)
    {
        var tidy = new StringBuilder(text);
        for (var i = 0; i < text.Length; i++)
        {
            var rest = text.AsSpan(i);
            if (rest.StartsWith("//"))
                i = EndOfComment(text, i, closer: "\n");
            else if (rest.StartsWith("/*"))
                i = EndOfComment(text, i, closer: "*/");
            else if (text[i] == '"')
                i = EndOfString(text, i, file);
            else if (TextDecoder.IsCurlyQuote(text[i]))
                throw CurlyQuote(file, LineOf(text, i), text[i]);
            else if (text[i] != '\n' && TextDecoder.IsBlank(text[i]))
                tidy[i] = ' ';
        }
        return tidy.ToString();
    }

    /// <summary>The offset of the comment's last character; past the text if it is never closed.</summary>
    private static int EndOfComment(string text, int start, string closer)
    {
        var found = text.IndexOf(closer, start + 2, StringComparison.Ordinal);
        return found < 0 ? text.Length : found + closer.Length - 1;
    }

    private static int EndOfString(string text, int start, string file)
    {
        var end = start + 1;
        while (end < text.Length && text[end] is not ('"' or '\n'))
            end += text[end] == '\\' ? 2 : 1;
        if (end < text.Length && text[end] == '"')
            return end;

        var curly = text[start..Math.Min(end, text.Length)].FirstOrDefault(TextDecoder.IsCurlyQuote);
        if (curly != '\0')
            throw CurlyQuote(file, LineOf(text, start), curly);
        return end;
    }

    private static int LineOf(string text, int offset) => text.AsSpan(0, offset).Count('\n') + 1;
}
