using Quoin.Pictures;
using Quoin.Schema;

namespace Quoin.Application.Pictures;

/// <summary>Why a picture is not decoded.</summary>
internal static class PictureProblems
{
    /// <summary>It may as well have been ended from outside, so this says nothing lasting of the file.</summary>
    public const string CrashedCode = "decoder_failed";

    private const string TooLargeCode = "picture_too_large";

    public static QuoinException Of(Receipt receipt)
    {
        if (receipt.Outcome == Outcome.Damaged)
            return new(Failure.Invalid, "damaged_picture", "This picture is cut short or damaged. Save it again, and upload that.");

        var size = receipt.Width == 0 ? "" : $" is {receipt.Width:N0} by {receipt.Height:N0} pixels, and";
        return TooLarge($"{size} has more than {Limits.DecodedPixels / 1_000_000} million pixels in all its frames");
    }

    public static QuoinException TooManyBytes() => TooLarge($" has more than {Limits.DecodedBytes >> 20} MB");

    public static QuoinException TooCostly(string limit) => TooLarge($" takes more than {limit}");

    public static QuoinException Crashed() =>
        new(
            Failure.Invalid,
            CrashedCode,
            "The decoder stopped on this picture. If it does so again, save the picture anew and upload that."
        );

    private static QuoinException TooLarge(string reason) =>
        new(Failure.Invalid, TooLargeCode, $"This picture{reason}. Use a smaller one.");
}
