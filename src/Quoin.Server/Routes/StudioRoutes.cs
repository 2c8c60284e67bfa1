using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Quoin.Schema;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>Serves the embedded Studio and app page. They hold no content, and get all of it from the public API.</summary>
internal static partial class StudioRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/", null, call => Results.Redirect(call.LinkTo("/studio")).ExecuteAsync(call.Http)),
        new("GET", "/studio/static/{name}", null, FileAsync),
        new("GET", "/studio/{**view}", null, PageAsync),
        new("GET", "/app/{**view}", null, PageAsync),
    ];

    private static readonly ConcurrentDictionary<string, (string Html, string Policy)> Pages = [];

    /// <param name="folder">Where the page's files are served. The build names them relative to itself.</param>
    private static (string Html, string Policy) PageFor(string folder)
    {
        using var reader = new StreamReader(Open("index.html") ?? throw new InvalidOperationException("The build left out the Studio."));
        var html = reader.ReadToEnd().Replace("\"./", $"\"{folder}");
        // The import map, which lets renderers import React, is the only inline script.
        var importMap = Convert.ToBase64String(
            SHA256.HashData(Encoding.UTF8.GetBytes(ImportMap().Match(html).Groups[1].Value.ReplaceLineEndings("\n")))
        );
        return (
            html,
            $"default-src 'self'; script-src 'self' 'sha256-{importMap}'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
        );
    }

    private static Stream? Open(string name) => typeof(StudioRoutes).Assembly.GetManifestResourceStream($"studio/{name}");

    private static Task PageAsync(Call call)
    {
        var (headers, page) = (call.Response.Headers, Pages.GetOrAdd(call.LinkTo("/studio/static/"), PageFor));
        (headers.ContentType, headers.ContentSecurityPolicy, headers.CacheControl, headers["Referrer-Policy"]) = (
            "text/html; charset=utf-8",
            page.Policy,
            "no-cache",
            "no-referrer"
        );
        return call.Response.WriteAsync(page.Html);
    }

    private static async Task FileAsync(Call call)
    {
        var name = call.Part("name");
        var type = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => null,
        };
        await using var content = (type is null ? null : Open(name))
            ?? throw new QuoinException(Failure.NotFound, "unknown_route", "The Studio has no such file. Reload the page.");
        // Hashed names have a dot before the hash. The modules that the import map names cannot have one.
        call.Response.Headers.CacheControl = name.Count(c => c == '.') > 1 ? "public, max-age=31536000, immutable" : "no-cache";
        await Results.Stream(content, type).ExecuteAsync(call.Http);
    }

    [GeneratedRegex("<script type=\"importmap\">(.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex ImportMap();
}
