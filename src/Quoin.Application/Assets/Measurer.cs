using Quoin.Application.Pictures;
using Quoin.Content.Assets;
using Quoin.Pictures;
using Quoin.Schema;

namespace Quoin.Application.Assets;

/// <summary>Looks at an asset's content.</summary>
internal sealed class Measurer(Decoders decoders)
{
    /// <summary>Making it decodes the whole picture, which shows any damage.</summary>
    private static readonly Variant Placeholder = new(16, 16, PictureFormat.Webp, Quality: 50) { IsStill = true };

    private static readonly Flaw NotAPicture = new(
        Measures.NotAPicture,
        "This file has a picture's name, but is no JPEG, PNG, WebP or GIF."
    );

    /// <summary>Null where no decoder could be had, or it failed for what may not be the file's fault.</summary>
    public async Task<Measures?> MeasureAsync(Stream content, string name, CancellationToken cancellation)
    {
        var head = await FileHead.ReadAsync(content);
        if (!head.IsDecoded || !MediaTypes.MayBeDecoded(name))
            return new Measures
            {
                Problem = MediaTypes.IsDecoded(name) ? NotAPicture : null,
                Charset = MediaTypes.IsText(name) ? head.Charset : null,
            };

        try
        {
            var (width, height, tiny) = await decoders.MakeAsync(content, Placeholder, asker: "uploads", cancellation);
            return new Measures
            {
                Width = width,
                Height = height,
                Placeholder = $"data:image/webp;base64,{Convert.ToBase64String(tiny)}",
            };
        }
        catch (QuoinException error)
        {
            var isOfFile = error is { Failure: Failure.Invalid, Code: not PictureProblems.CrashedCode };
            return isOfFile ? new Measures { Problem = new Flaw(error.Code, error.Message) } : null;
        }
    }
}
