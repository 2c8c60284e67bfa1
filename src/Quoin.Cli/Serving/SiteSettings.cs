using Quoin.Cli.Projects;

namespace Quoin.Cli.Serving;

/// <summary>The "site" of quoin.json.</summary>
internal static class SiteSettings
{
    /// <summary>Without a slash at its end, since a preview path starts with one. Null where there is no site.</summary>
    public static string? UrlOf(Settings settings)
    {
        if (settings.File.Fields("site", "url") is not { } site)
            return null;

        var text = settings.TextOrVariable(site, "url");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw site.Bad("url", "wrong_type", "Expected an http:// or https:// address, such as https://example.com, or \"env:NAME\".");
        if (url.UserInfo.Length > 0)
            throw site.Bad("url", "wrong_type", "Has a user name or a password, which every editor would see. Remove it.");
        if (url.Query.Length + url.Fragment.Length > 0)
            throw site.Bad("url", "wrong_type", "Has a query or a fragment. Put that in the model's @preview path.");
        return url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
    }
}
