using System.Text;
using System.Text.Unicode;

namespace Quoin.Schema.Text;

internal readonly record struct DecodedText(string Text, bool IsLegacyEncoded);

/// <summary>The one place where the bytes of a file that a person saved become text.</summary>
internal static class TextDecoder
{
    private const int SniffedBytes = 4096;

    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;

    public static DecodedText Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = DetectWideEncoding(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : null);
        var text = encoding?.GetString(bytes) ?? Windows1252.GetString(bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes);

        // DOS tools end a file with Ctrl-Z, and an interrupted save can pad it with NULs.
        return new DecodedText(text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0'), encoding is null);
    }

    /// <summary>UTF-16 or UTF-32, by the byte-order mark or else by the zero half of ASCII characters.</summary>
    public static Encoding? DetectWideEncoding(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => (IsMostlyZero(bytes, first: 0), IsMostlyZero(bytes, first: 1)) switch
            {
                (false, true) => Encoding.Unicode,
                (true, false) => Encoding.BigEndianUnicode,
                _ => null,
            },
        };

    /// <summary>White space, and the invisible characters that pasting and joining files leave behind.</summary>
    public static bool IsBlank(char c) => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B' or '\u2060' or '\u200E' or '\u200F';

    public static bool IsCurlyQuote(char c) => c is '“' or '”' or '„' or '‘' or '’' or '‚' or '«' or '»';

    private static bool IsMostlyZero(ReadOnlySpan<byte> bytes, int first)
    {
        var length = Math.Min(bytes.Length, SniffedBytes);
        var zeros = 0;
        for (var i = first; i < length; i += 2)
            zeros += bytes[i] == 0 ? 1 : 0;
        return zeros * 4 > length;
    }
}
