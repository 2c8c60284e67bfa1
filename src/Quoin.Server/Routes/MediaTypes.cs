using Microsoft.AspNetCore.StaticFiles;

namespace Quoin.Server.Routes;

/// <summary>An asset's type follows from its name alone, so nothing that an uploader sends becomes a header.</summary>
internal static class MediaTypes
{
    private const string Unknown = "application/octet-stream";

    private static readonly FileExtensionContentTypeProvider Known = new()
    {
        Mappings = { [".avif"] = "image/avif", [".heic"] = "image/heic" },
    };

    /// <summary>Where several extensions share a type, the one that people expect.</summary>
    private static readonly string[] Preferred = [".jpg", ".png", ".svg", ".txt", ".html", ".mp3", ".mp4", ".xml", ".tiff", ".md"];

    /// <summary>A script or style sheet from our origin could be pulled into a page that trusts it, so those are served as plain bytes.</summary>
    public static string Of(string name) =>
        Known.TryGetContentType(name, out var type) && !type.EndsWith("script", StringComparison.Ordinal) && type != "text/css"
            ? type
            : Unknown;

    public static bool IsShownInline(string type) =>
        type.Split('/')[0] is "image" or "video" or "audio" or "font" || type is "application/pdf" or "text/plain";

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
