using System.Globalization;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Pictures;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Application.Pictures;

/// <summary>Reads the parameters of a picture's address. Those that make no difference are dropped, so that equal variants are one.</summary>
internal static class VariantRequest
{
    public static readonly string[] Parameters = ["w", "h", "fit", "focus", "format", "q"];

    /// <summary>The most that WebP holds. It bounds the side that an address leaves open.</summary>
    private const int LongestSide = 16_383;

    private const int UsualQuality = 80;
    private const int UsualAvifQuality = 50;

    private static readonly string[] Formats = ["jpeg", "png", "webp", "avif", "auto"];

    /// <param name="accepts">Whether the browser names a media type in its Accept header.</param>
    public static Variant Parse(string name, Func<string, string?> parameter, Func<string, bool> accepts)
    {
        var (width, height) = (Side("w", parameter("w")), Side("h", parameter("h")));
        var openSide = width is null && height is null ? Limits.VariantSide : LongestSide;
        var (covers, focus) = (Covers(parameter("fit")), FocusOf(parameter("focus")));
        var format = FormatOf(name, parameter("format")?.ToLowerInvariant(), accepts);
        var quality = QualityOf(parameter("q")) ?? (format == PictureFormat.Avif ? UsualAvifQuality : UsualQuality);
        return new Variant(width ?? openSide, height ?? openSide, format, format is PictureFormat.Png or PictureFormat.Gif ? 0 : quality)
        {
            Focus = covers && width is not null && height is not null ? focus : null,
        };
    }

    /// <summary>Its file's name, whose extension gives its type.</summary>
    public static string FileOf(Variant variant)
    {
        var cut = variant.Focus is var (x, y) ? $"-at{x}x{y}" : "";
        return $"{variant.Width}x{variant.Height}{cut}-q{variant.Quality}.{variant.Format}".ToLowerInvariant();
    }

    private static int? Side(string name, string? text)
    {
        if (text is null)
            return null;
        return Number(text) is >= 1 and var pixels
            ? (int)Math.Min(Math.Round(pixels), Limits.VariantSide)
            : throw BadQuery.At(name, "out_of_range", $"Expected a number of pixels from 1 up, got {Wording.Quote(text)}.");
    }

    private static int? QualityOf(string? text)
    {
        if (text is null)
            return null;
        return Number(text) is >= 1 and <= 100 and var quality
            ? (int)quality
            : throw BadQuery.At("q", "out_of_range", $"Expected a number from 1 to 100, got {Wording.Quote(text)}.");
    }

    private static bool Covers(string? fit) =>
        fit switch
        {
            null or "contain" => false,
            "cover" => true,
            _ => throw BadQuery.At("fit", "wrong_type", $"Expected \"contain\" or \"cover\", got {Wording.Quote(fit)}."),
        };

    private static (int, int) FocusOf(string? text) =>
        (text ?? "0.5,0.5").Split(',', 3).Select(Number).ToList() is [>= 0 and <= 1 and var x, >= 0 and <= 1 and var y]
            ? ((int)Math.Round(x * Variant.FocusSteps), (int)Math.Round(y * Variant.FocusSteps))
            : throw BadQuery.At(
                "focus",
                "out_of_range",
                $"Expected two numbers from 0 to 1, such as 0.5,0.3, got {Wording.Quote(text ?? "")}."
            );

    private static PictureFormat FormatOf(string name, string? format, Func<string, bool> accepts)
    {
        var own = MediaTypes.Find(name) switch
        {
            "image/jpeg" => PictureFormat.Jpeg,
            "image/png" => PictureFormat.Png,
            "image/gif" => PictureFormat.Gif,
            _ => PictureFormat.Webp,
        };
        var isStill = own is PictureFormat.Jpeg or PictureFormat.Png;
        return format switch
        {
            "auto" when isStill && accepts("image/avif") => PictureFormat.Avif,
            "auto" when accepts("image/webp") => PictureFormat.Webp,
            null or "auto" => own,
            "jpeg" or "jpg" => PictureFormat.Jpeg,
            "png" => PictureFormat.Png,
            "webp" => PictureFormat.Webp,
            "avif" => PictureFormat.Avif,
            _ => throw BadQuery.At("format", "wrong_type", $"Expected {Wording.List(Formats)}, got {Wording.Quote(format)}."),
        };
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;
}
