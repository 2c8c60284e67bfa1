using System.Runtime.InteropServices;

namespace Quoin.Pictures;

/// <summary>What a worker is sent, before the picture's bytes. Both ends are one program, so numbers go as they lie in memory.</summary>
/// <param name="MostPixels">Of all frames together.</param>
internal sealed record Order(int Length, int MostPixels, Variant Variant)
{
    public const int Bytes = 9 * sizeof(int);

    private const int NoFocus = -1;

    public static Order From(ReadOnlySpan<byte> bytes) =>
        MemoryMarshal.Cast<byte, int>(bytes)
            is [var length, var pixels, var width, var height, var format, var quality, var x, var y, var still]
            ? new(
                length,
                pixels,
                new(width, height, (PictureFormat)format, quality) { Focus = x == NoFocus ? null : (x, y), IsStill = still == 1 }
            )
            : throw new InvalidDataException();

    public byte[] ToBytes()
    {
        var (x, y) = Variant.Focus ?? (NoFocus, NoFocus);
        int[] numbers =
        [
            Length,
            MostPixels,
            Variant.Width,
            Variant.Height,
            (int)Variant.Format,
            Variant.Quality,
            x,
            y,
            Variant.IsStill ? 1 : 0,
        ];
        return MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();
    }
}

internal enum Outcome
{
    Made,
    Damaged,
    TooManyPixels,
}

/// <summary>What a worker answers, before the variant's bytes.</summary>
/// <param name="Width">Of the upright original, as is <paramref name="Height"/>; 0 where it is not known.</param>
internal sealed record Receipt(Outcome Outcome, int Width, int Height, int Length)
{
    public const int Bytes = 4 * sizeof(int);

    public static Receipt From(ReadOnlySpan<byte> bytes) =>
        MemoryMarshal.Cast<byte, int>(bytes) is [var outcome, var width, var height, var length]
            ? new((Outcome)outcome, width, height, length)
            : throw new InvalidDataException();

    public byte[] ToBytes() => MemoryMarshal.AsBytes<int>([(int)Outcome, Width, Height, Length]).ToArray();
}
