namespace Quoin.Schema.Text;

internal static class TextRules
{
    public const string LoneSurrogate = "a lone surrogate";

    /// <summary>Names what keeps a string from being stored as text on every engine, if anything does.</summary>
    public static string? Flaw(string text)
    {
        if (text.Contains('\0'))
            return "the character U+0000";

        for (var i = text.AsSpan().IndexOfAnyInRange('\uD800', '\uDFFF'); i >= 0 && i < text.Length; i++)
        {
            if (char.IsSurrogate(text[i]) && !char.IsSurrogatePair(text, i++))
                return LoneSurrogate;
        }
        return null;
    }

    public static int CodePoints(string text) =>
        text.AsSpan().ContainsAnyInRange('\uDC00', '\uDFFF') ? text.Length - text.Count(char.IsLowSurrogate) : text.Length;
}
