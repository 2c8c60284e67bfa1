using NetVips;
using static NetVips.Enums;

namespace Quoin.Pictures;

/// <summary>Makes a variant with libvips.</summary>
internal static class Resizer
{
    /// <summary>From here on, an Exif orientation swaps the sides.</summary>
    private const int FirstSidewaysOrientation = 5;

    /// <summary>The default of 4 takes several times as long, for files that are hardly smaller.</summary>
    private const int AvifEffort = 2;

    private const int GifEffort = 4;
    private const int White = 255;

    /// <summary>What is left to the good filter, which smooths what the decoder's coarse one leaves.</summary>
    private const double LeastResampling = 1.2;

    private static readonly int[] JpegShrinks = [2, 4, 8];

    public static (Receipt Receipt, byte[] Made) Make(byte[] picture, Order order)
    {
        try
        {
            // This reads only the header.
            using var header = Image.NewFromBuffer(picture, access: Access.Sequential, failOn: FailOn.Error);
            var frames = Math.Max(1, Number(header, "n-pages"));
            var isSideways = Number(header, "orientation") >= FirstSidewaysOrientation;
            var (width, height) = isSideways ? (header.Height, header.Width) : (header.Width, header.Height);
            if ((double)width * height * frames > order.MostPixels)
                return (new Receipt(Outcome.TooManyPixels, width, height, 0), []);

            var framing = Framing.Of(width, height, order.Variant);
            using var shown =
                frames > 1 && order.Variant.KeepsFrames ? Animation(picture, header, framing) : Still(picture, header, framing);
            var made = Encode(shown, order.Variant);
            return (new Receipt(Outcome.Made, width, height, made.Length), made);
        }
        catch (VipsException error)
        {
            // Some loaders have limits of their own.
            var isTooLarge = error.Message.Contains("too large", StringComparison.Ordinal);
            return (new Receipt(isTooLarge ? Outcome.TooManyPixels : Outcome.Damaged, 0, 0, 0), []);
        }
    }

    private static int Number(Image image, string name) => image.Contains(name) ? (int)image.Get(name) : 0;

    private static Image Still(byte[] picture, Image header, Framing framing)
    {
        using var scaled = Scale(picture, header, framing.ScaledWidth, framing.ScaledHeight, isAnimation: false);
        return scaled.Crop(framing.Left, framing.Top, framing.Width, framing.Height);
    }

    /// <summary>Its frames lie one below the other, so each is turned and cut by itself.</summary>
    private static Image Animation(byte[] picture, Image header, Framing framing)
    {
        var orientation = Number(header, "orientation");
        var (width, height) = (framing.ScaledWidth, framing.ScaledHeight);
        if (orientation >= FirstSidewaysOrientation)
            (width, height) = (height, width);

        using var scaled = Scale(picture, header, width, height, isAnimation: true);
        if (!framing.Cuts && orientation <= 1)
            return scaled.Copy();

        using var strip = scaled.CopyMemory();
        Image Frame(int number) =>
            strip.Crop(0, number * height, width, height).Autorot().Crop(framing.Left, framing.Top, framing.Width, framing.Height);
        using var joined = Image.Arrayjoin([.. Enumerable.Range(0, strip.Height / height).Select(Frame)], across: 1);
        return joined.Mutate(image => image.Set(GValue.GIntType, "page-height", framing.Height));
    }

    /// <summary>A picture's own profile goes with its metadata, so its colours are converted to the sRGB that a browser then assumes.</summary>
    private static Image Scale(byte[] picture, Image header, int width, int height, bool isAnimation)
    {
        var profile = header.Contains("icc-profile-data") ? "srgb" : null;
        var options = isAnimation ? "fail_on=error,n=-1" : "fail_on=error";
        using var jpeg = (string)header.Get("vips-loader") == "jpegload_buffer" ? ShrunkJpeg(picture, header, width, height) : null;
        using var scaled = jpeg?.ThumbnailImage(width, height, Size.Force, outputProfile: profile)
            ?? Image.ThumbnailBuffer(picture, width, options, height, Size.Force, noRotate: isAnimation, outputProfile: profile);
        return scaled.Colourspace(scaled.Bands < 3 ? Interpretation.Bw : Interpretation.Srgb);
    }

    /// <summary>A JPEG decodes much sooner at a fraction of its size. libvips by itself would keep twice the size that is wanted.</summary>
    private static Image ShrunkJpeg(byte[] picture, Image header, int width, int height)
    {
        var room = (double)Math.Min(header.Width, header.Height) / Math.Min(width, height) / LeastResampling;
        return Image.JpegloadBuffer(
            picture,
            shrink: JpegShrinks.LastOrDefault(shrink => shrink <= room, 1),
            access: Access.Sequential,
            failOn: FailOn.Error
        );
    }

    private static byte[] Encode(Image image, Variant variant) =>
        variant.Format switch
        {
            PictureFormat.Jpeg => image.JpegsaveBuffer(variant.Quality, optimizeCoding: true, keep: ForeignKeep.None, background: [White]),
            PictureFormat.Png => image.PngsaveBuffer(keep: ForeignKeep.None),
            PictureFormat.Webp => image.WebpsaveBuffer(variant.Quality, keep: ForeignKeep.None),
            PictureFormat.Gif => image.GifsaveBuffer(effort: GifEffort, keep: ForeignKeep.None),
            PictureFormat.Avif => image.HeifsaveBuffer(
                variant.Quality,
                bitdepth: 8,
                compression: ForeignHeifCompression.Av1,
                effort: AvifEffort,
                keep: ForeignKeep.None
            ),
        };
}
