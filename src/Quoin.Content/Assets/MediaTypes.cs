using Microsoft.AspNetCore.StaticFiles;

namespace Quoin.Content.Assets;

/// <summary>An asset's type follows from its name alone, so nothing that an uploader sends becomes a header.</summary>
internal static class MediaTypes
{
    private const string Unknown = "application/octet-stream";

    private static readonly FileExtensionContentTypeProvider Known = new()
    {
        Mappings =
        {
            [".apng"] = "image/apng",
            [".avif"] = "image/avif",
            [".csv"] = "text/csv",
            [".epub"] = "application/epub+zip",
            [".flac"] = "audio/flac",
            [".geojson"] = "application/geo+json",
            [".glb"] = "model/gltf-binary",
            [".gltf"] = "model/gltf+json",
            [".gpx"] = "application/gpx+xml",
            [".heic"] = "image/heic",
            [".heif"] = "image/heif",
            [".jfif"] = "image/jpeg",
            [".jsonl"] = "application/jsonl",
            [".jxl"] = "image/jxl",
            [".kml"] = "application/vnd.google-earth.kml+xml",
            [".mkv"] = "video/x-matroska",
            [".odp"] = "application/vnd.oasis.opendocument.presentation",
            [".ods"] = "application/vnd.oasis.opendocument.spreadsheet",
            [".odt"] = "application/vnd.oasis.opendocument.text",
            [".opus"] = "audio/ogg",
            [".srt"] = "application/x-subrip",
            [".vtt"] = "text/vtt",
            [".weba"] = "audio/webm",
            [".yaml"] = "application/yaml",
            [".yml"] = "application/yaml",
            [".7z"] = "application/x-7z-compressed",
        },
    };

    /// <summary>Where several extensions share a type, the one that people expect.</summary>
    private static readonly string[] Preferred = [".jpg", ".png", ".svg", ".txt", ".html", ".mp3", ".mp4", ".xml", ".tiff", ".md"];

    private static readonly string[] NotForBrowsers =
    [
        ".heic",
        ".heif",
        ".tif",
        ".tiff",
        ".psd",
        ".dng",
        ".cr2",
        ".cr3",
        ".nef",
        ".arw",
        ".raf",
        ".orf",
        ".rw2",
    ];

    /// <summary>A script or style sheet from our origin could be pulled into a page that trusts it, so those are served as plain bytes.</summary>
    public static string Of(string name) =>
        Find(name) is { } type && !type.EndsWith("script", StringComparison.Ordinal) && type != "text/css" ? type : Unknown;

    public static string? Find(string name) => Known.TryGetContentType(name, out var type) ? type : null;

    public static bool IsShownInline(string type) =>
        type.Split('/')[0] is "image" or "video" or "audio" or "font" || type is "application/pdf" or "text/plain" or "text/vtt";

    /// <summary>Whether the name promises a picture that Quoin decodes.</summary>
    public static bool IsDecoded(string name) => Find(name) is "image/jpeg" or "image/png" or "image/webp" or "image/gif";

    /// <summary>An earlier release stored a picture that came without a name under no extension.</summary>
    public static bool MayBeDecoded(string name) => IsDecoded(name) || Find(name) is null;

    /// <summary>Whether it names a picture that most browsers cannot show.</summary>
    public static bool IsNotForBrowsers(string name) => NotForBrowsers.Contains(Path.GetExtension(name));

    public static bool IsText(string name) => Of(name).StartsWith("text/", StringComparison.Ordinal);

    public static string ExtensionFor(string filename, string? contentType)
    {
        if (Path.GetExtension(filename) is { Length: > 1 } own)
            return own;
        var type = contentType?.Split(';')[0].Trim().ToLowerInvariant();
        return type is null or Unknown
            ? ""
            : Preferred.Concat(Known.Mappings.Keys).FirstOrDefault(extension => Known.Mappings[extension] == type, "");
    }
}
