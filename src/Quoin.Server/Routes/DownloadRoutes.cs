using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Quoin.Application.Pictures;
using Quoin.Content.Assets;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>Serves assets and their variants.</summary>
internal static class DownloadRoutes
{
    public static readonly Route[] All = [new("GET", "/assets/{name}", null, DownloadAsync)];

    private static async Task DownloadAsync(Call call)
    {
        var (name, media) = (call.Part("name"), call.Backend.Media);
        if (!AssetNames.IsValid(name))
            throw Asset.NotFound();

        // A page has many pictures, and needs nothing of them that only the database knows.
        var isPicture = MediaTypes.Of(name).StartsWith("image/", StringComparison.Ordinal);
        var asset = isPicture && !AssetNames.IsPrivate(name) ? null : await media.FindAsync(name);
        var caching = AssetNames.IsPrivate(name) ? $"private, max-age={SecondsLeft(call, asset)}" : "public, max-age=31536000, immutable";
        if (await ServeVariantAsync(call, name, caching))
            return;

        await using var content = await media.Files.OpenAsync(name) ?? throw Asset.NotFound();
        var type = MediaTypes.Of(name);
        call.Response.Headers.ContentDisposition = DispositionOf(type, asset);
        await SendAsync(call, content, asset?.Measures?.Charset is { } charset ? $"{type}; charset={charset}" : type, name, caching);
    }

    private static long SecondsLeft(Call call, Asset? asset) =>
        (asset is null ? null : Signatures.SecondsLeft(asset, call.Query("expires"), call.Query("signature"), DateTime.UtcNow)) switch
        {
            null => throw Asset.NotFound(),
            > 0 and { } seconds => seconds,
            _ => throw new QuoinException(
                Failure.Forbidden,
                "address_expired",
                "This address has run out. Load the page that had it again."
            ),
        };

    /// <summary>False where none is asked for, or the file is not one that is decoded.</summary>
    private static async Task<bool> ServeVariantAsync(Call call, string name, string caching)
    {
        var request = call.Http.Request;
        if (
            !request.QueryString.HasValue
            || !MediaTypes.MayBeDecoded(name)
            || !Array.Exists(VariantRequest.Parameters, key => call.Query(key) is not null)
        )
            return false;

        var variant = VariantRequest.Parse(name, call.Query, type =>
        {
            call.Response.Headers.Vary = HeaderNames.Accept;
            return request.GetTypedHeaders().Accept.Any(accepted => accepted.MediaType == type && accepted.Quality != 0);
        });
        await using var content = await call.Backend.Media.Variants.OpenAsync(
            name,
            variant,
            ClientAddress.Of(call.Http),
            call.Http.RequestAborted
        );
        if (content is null)
            return false;

        var file = VariantRequest.FileOf(variant);
        await SendAsync(call, content, MediaTypes.Of(file), $"{name}-{file}", caching);
        return true;
    }

    private static string? DispositionOf(string type, Asset? asset)
    {
        var kind = MediaTypes.IsShownInline(type) ? "inline" : "attachment";
        if (asset is not { Filename.Length: > 0 })
            return kind == "inline" ? null : kind;

        // A download that was renamed must still open as what it is.
        var (filename, extension) = (asset.Filename, Path.GetExtension(asset.Name));
        var disposition = new ContentDispositionHeaderValue(kind);
        disposition.SetHttpFileName(
            MediaTypes.Find(filename) == MediaTypes.Find(extension) || extension is "" ? filename : filename + extension
        );
        return disposition.ToString();
    }

    private static Task SendAsync(Call call, Stream content, string type, string tag, string caching)
    {
        var headers = call.Response.Headers;
        headers.CacheControl = caching;
        headers["Cross-Origin-Resource-Policy"] = "cross-origin";

        // Whatever a browser makes of the file, it has no origin and runs no script. Chromium will not show a PDF in a sandbox.
        if (type != "application/pdf")
            headers.ContentSecurityPolicy =
                "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; media-src 'self'";
        return Results
            .Stream(content, type, entityTag: new EntityTagHeaderValue($"\"{tag}\""), enableRangeProcessing: true)
            .ExecuteAsync(call.Http);
    }
}
