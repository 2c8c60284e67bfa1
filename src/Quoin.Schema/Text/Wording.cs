using System.Text;
using System.Text.RegularExpressions;

namespace Quoin.Schema.Text;

/// <summary>Small pieces of English that messages share.</summary>
internal static partial class Wording
{
    public static string Count(long count, string one, string? many = null) => $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";

    public static string Entries(long count) => Count(count, "entry", "entries");

    public static string List(IEnumerable<string> items, string conjunction = "or", int most = 12)
    {
        var all = items.ToList();
        if (all.Count > most)
            return $"{string.Join(", ", all.Take(most))} {conjunction} {all.Count - most} more";
        return all.Count < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>Someone else's text, cut short and unable to move a terminal's cursor.</summary>
    public static string Excerpt(string text, int most = 60)
    {
        if (text.Length <= most)
            return Printable(text);
        return Printable(text.AsSpan(0, char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)) + "…";
    }

    public static string Quote(string text) => $"\"{Excerpt(text)}\"";

    public static string Printable(ReadOnlySpan<char> text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            var shown = c switch
            {
                '\t' or '\n' or '\r' => ' ',
                _ when char.IsControl(c) => '\uFFFD',
                _ => c,
            };
            printable.Append(shown);
        }
        return printable.ToString();
    }

    /// <summary>"bulletPoints" becomes "bullet points".</summary>
    public static string Words(string name) => WordBoundary().Replace(name, " ").Trim().ToLowerInvariant();

    public static string UpperFirst(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string LowerFirst(string text) => text.Length == 0 ? text : char.ToLowerInvariant(text[0]) + text[1..];

    [GeneratedRegex(@"[_$]+|(?<=[\p{Ll}\d])(?=\p{Lu})")]
    private static partial Regex WordBoundary();
}
