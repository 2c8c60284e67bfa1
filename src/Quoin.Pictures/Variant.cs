namespace Quoin.Pictures;

internal enum PictureFormat
{
    Jpeg,
    Png,
    Webp,
    Avif,
    Gif,
}

/// <summary>What to make of a picture.</summary>
/// <param name="Width">The most pixels across; <paramref name="Height"/> is the most down.</param>
internal sealed record Variant(int Width, int Height, PictureFormat Format, int Quality)
{
    /// <summary>A focus is in whole hundredths, so that equal wishes are equal variants.</summary>
    public const int FocusSteps = 100;

    /// <summary>The point to cut the picture around; null to show all of it.</summary>
    public (int X, int Y)? Focus { get; init; }

    /// <summary>It shows only the first frame, even where its format could hold all.</summary>
    public bool IsStill { get; init; }

    public bool KeepsFrames => !IsStill && Format is (PictureFormat.Gif or PictureFormat.Webp);
}
