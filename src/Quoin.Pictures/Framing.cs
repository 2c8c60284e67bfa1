namespace Quoin.Pictures;

/// <summary>How an upright picture becomes a variant: the size that it shrinks to, and the part of that which stays.</summary>
internal readonly record struct Framing(int ScaledWidth, int ScaledHeight, int Left, int Top, int Width, int Height)
{
    public bool Cuts => Width < ScaledWidth || Height < ScaledHeight;

    public static Framing Of(int width, int height, Variant variant)
    {
        var (across, down) = ((double)variant.Width / width, (double)variant.Height / height);
        if (variant.Focus is not { } focus)
        {
            var fitting = Math.Min(1, Math.Min(across, down));
            return new(Pixels(width * fitting), Pixels(height * fitting), 0, 0, Pixels(width * fitting), Pixels(height * fitting));
        }

        // Where the picture is too small to cover the box, the box shrinks and keeps its shape.
        var covering = Math.Max(across, down);
        var (scale, boxScale) = (Math.Min(1, covering), Math.Min(1, 1 / covering));
        var (scaledWidth, scaledHeight) = (Pixels(width * scale), Pixels(height * scale));
        var boxWidth = Math.Min(scaledWidth, Pixels(variant.Width * boxScale));
        var boxHeight = Math.Min(scaledHeight, Pixels(variant.Height * boxScale));
        return new(
            scaledWidth,
            scaledHeight,
            StartAround(focus.X, scaledWidth, boxWidth),
            StartAround(focus.Y, scaledHeight, boxHeight),
            boxWidth,
            boxHeight
        );
    }

    private static int Pixels(double length) => Math.Max(1, (int)Math.Round(length, MidpointRounding.AwayFromZero));

    private static int StartAround(int focus, int whole, int part) =>
        Math.Clamp((int)Math.Round(((double)focus / Variant.FocusSteps * whole) - (part / 2.0)), 0, whole - part);
}
