using System.Text;
using Quoin.Schema.Text;

namespace Quoin.Content.Transfer;

/// <summary>Tells the encoding of a file that is too large to hold.</summary>
internal static class FileEncoding
{
    private const int BufferBytes = 64 * 1024;

    /// <summary>A byte that is not UTF-8, however late in the file, makes it Windows-1252.</summary>
    public static Encoding Detect(string path, string name)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var (bytes, characters) = (new byte[BufferBytes], new char[BufferBytes + 4]);
        var count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw ImportFile.Unreadable($"{name} is a spreadsheet's own format or a zip. Save it as CSV.");
        if (TextDecoder.DetectWideEncoding(bytes.AsSpan(0, count)) is { } wide)
            return wide;

        var strict = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true).GetDecoder();
        try
        {
            for (; count > 0; count = stream.Read(bytes))
                strict.GetChars(bytes.AsSpan(0, count), characters, flush: false);
            strict.GetChars([], characters, flush: true);
            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            RefuseMixed(path, name);
            return TextDecoder.Windows1252;
        }
    }

    /// <summary>Windows-1252 text is valid UTF-8 only by accident. Where much of it is, either reading would garble a part.</summary>
    private static void RefuseMixed(string path, string name)
    {
        using var text = new StreamReader(path, Encoding.UTF8);
        var (valid, invalid, line, firstInvalid) = (0L, 0L, 1L, 0L);
        int c;
        while ((c = text.Read()) >= 0)
        {
            if (c == '\uFFFD' && invalid++ == 0)
                firstInvalid = line;
            if (c is > 127 and not '\uFFFD')
                valid++;
            if (c == '\n')
                line++;
        }
        if (valid >= invalid)
            throw ImportFile.Unreadable(
                $"{name} is UTF-8, but line {firstInvalid} has a character in another encoding. Type it again, and save the file as UTF-8."
            );
    }
}
