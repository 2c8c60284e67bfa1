using System.Buffers;
using System.Buffers.Binary;
using System.Text.Unicode;
using Quoin.Content.Assets;

namespace Quoin.Application.Assets;

/// <summary>What a file's first bytes say of it.</summary>
internal sealed class FileHead(ReadOnlyMemory<byte> head)
{
    private const int Length = 64 * 1024;

    /// <summary>Null for a format that is not told by its start.</summary>
    public string? Extension =>
        head.Span switch
        {
            [0xFF, 0xD8, 0xFF, ..] => ".jpg",
            var bytes when bytes.StartsWith((ReadOnlySpan<byte>)[0x89, .. "PNG\r\n"u8]) => ".png",
            var bytes when bytes.StartsWith("GIF87a"u8) || bytes.StartsWith("GIF89a"u8) => ".gif",
            var bytes when bytes.StartsWith("RIFF"u8) && Holds(8, "WEBP"u8) => ".webp",
            _ when Holds(4, "ftypavif"u8) || Holds(4, "ftypavis"u8) => ".avif",
            _ when Holds(4, "ftyphei"u8) || Holds(4, "ftyphev"u8) => ".heic",
            var bytes when Holds(4, "ftypmif1"u8) => bytes[..Math.Min(bytes.Length, 40)].IndexOf("avif"u8) > 0 ? ".avif" : ".heic",
            var bytes when bytes.StartsWith("II*\0"u8) || bytes.StartsWith("MM\0*"u8) => ".tiff",
            var bytes when bytes.StartsWith("%PDF-"u8) => ".pdf",
            _ => null,
        };

    public bool IsDecoded => Extension is { } extension && MediaTypes.IsDecoded(extension);

    /// <summary>libvips would keep only its first frame.</summary>
    public bool IsAnimatedPng
    {
        get
        {
            const int Signature = 8;
            const int Framing = 12;
            long chunk = Signature;
            while (Extension == ".png" && chunk + Framing <= head.Length)
            {
                if (Holds((int)chunk + 4, "acTL"u8))
                    return true;
                chunk += Framing + BinaryPrimitives.ReadUInt32BigEndian(head.Span[(int)chunk..]);
            }

            return false;
        }
    }

    /// <summary>Null where it is not one of Unicode's.</summary>
    public string? Charset =>
        head.Span switch
        {
            [0xFF, 0xFE, ..] => "utf-16le",
            [0xFE, 0xFF, ..] => "utf-16be",
            var bytes
                when Utf8.ToUtf16(bytes, new char[bytes.Length], out _, out _, false, bytes.Length < Length)
                    != OperationStatus.InvalidData => "utf-8",
            _ => null,
        };

    public static async Task<FileHead> ReadAsync(Stream content)
    {
        var bytes = new byte[Math.Min(Length, content.Length)];
        content.Position = 0;
        await content.ReadExactlyAsync(bytes);
        return new FileHead(bytes);
    }

    /// <summary>The one to store it under: the claimed one, unless there is none or it is a picture's and wrong.</summary>
    public string Correct(string claimed)
    {
        var isPictureName = MediaTypes.IsDecoded(claimed) || claimed.ToLowerInvariant() is ".heic" or ".avif";
        return Extension is { } actual && (claimed is "" || (isPictureName && MediaTypes.Of(claimed) != MediaTypes.Of(actual)))
            ? actual
            : claimed;
    }

    private bool Holds(int offset, ReadOnlySpan<byte> text) => head.Length > offset && head.Span[offset..].StartsWith(text);
}
