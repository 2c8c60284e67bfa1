using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Application;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Hosting;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>
/// Serves a project's <c>renderers/</c> as modules that a browser can run. The version in the path changes on every
/// save, which makes the browser load a renderer and all of its siblings afresh.
/// </summary>
internal sealed class RendererRoutes(Backend backend, ServerOptions options) : IDisposable
{
    public static readonly Route[] All =
    [
        new("GET", "/renderers", null, call => call.ReplyAsync(call.Service<RendererRoutes>().Describe())),
        new("GET", "/renderers/{version}/{**file}", null, call => call.Service<RendererRoutes>().ServeAsync(call)),
    ];

    private static readonly string[] Extensions = [".tsx", ".ts", ".jsx", ".js", ".css"];

    private readonly ConcurrentDictionary<string, (DateTime Saved, string Code)> compiled = [];

    /// <summary>Anyone may ask, and each compilation that runs beside another takes a Node process of its own.</summary>
    private readonly SemaphoreSlim oneAtATime = new(1);

    public void Dispose() => oneAtATime.Dispose();

    /// <summary>By their path inside the folder. Only a name from this list is ever opened, so no request can leave the folder.</summary>
    private Dictionary<string, FileInfo> Files() =>
        options.RenderersFolder is not { } folder || !Directory.Exists(folder)
            ? []
            : new DirectoryInfo(folder)
                .EnumerateFiles(
                    "*",
                    new EnumerationOptions
                    {
                        RecurseSubdirectories = true,
                        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
                    }
                )
                .Where(file => Extensions.Contains(file.Extension))
                .ToDictionary(file => Path.GetRelativePath(folder, file.FullName).Replace('\\', '/'));

    private JsonObject Describe()
    {
        var files = Files();
        return new JsonObject
        {
            ["version"] = $"{files.Count}-{files.Values.Select(file => file.LastWriteTimeUtc.Ticks).DefaultIfEmpty().Max()}",
            ["names"] = new JsonArray([
                .. files
                    .Keys.Where(name => !name.Contains('/') && !name.EndsWith(".css", StringComparison.Ordinal))
                    .Select(name => (JsonNode)Path.GetFileNameWithoutExtension(name)),
            ]),
        };
    }

    private async Task ServeAsync(Call call)
    {
        var (asked, files) = (call.Part("file"), Files());
        var stem = asked.EndsWith(".js", StringComparison.Ordinal) ? asked[..^3] : asked;
        var name = Extensions
            .SelectMany(extension => (string[])[stem + extension, $"{stem}/index{extension}"])
            .Prepend(asked)
            .FirstOrDefault(files.ContainsKey)
            ?? throw new QuoinException(Failure.NotFound, "renderer_not_found", $"There is no renderers/{Wording.Excerpt(asked)}.");

        (call.Response.ContentType, call.Response.Headers.CacheControl) = ("text/javascript; charset=utf-8", "no-cache");
        if (name != asked && Path.GetFileName(name).StartsWith("index.", StringComparison.Ordinal))
            call.Response.Redirect(
                call.LinkTo(
                    $"/renderers/{Uri.EscapeDataString(call.Part("version"))}/{string.Join('/', name.Split('/').Select(Uri.EscapeDataString))}"
                )
            );
        else
            await call.Response.WriteAsync(await CodeOfAsync(name, files[name], call.Http.RequestAborted));
    }

    private async Task<string> CodeOfAsync(string name, FileInfo file, CancellationToken cancellation)
    {
        string? Known() => compiled.TryGetValue(name, out var known) && known.Saved == file.LastWriteTimeUtc ? known.Code : null;

        if (Known() is { } code)
            return code;

        await oneAtATime.WaitAsync(cancellation);
        try
        {
            // A caller who leaves must not end it, or leaving again and again would start process after process.
            using var deadline = new CancellationTokenSource(Limits.FunctionTime);
            return Known() ?? await CompileAsync(name, file, deadline.Token);
        }
        finally
        {
            oneAtATime.Release();
        }
    }

    /// <summary>A file that does not compile becomes a module that throws the reason, which the page then shows.</summary>
    private async Task<string> CompileAsync(string name, FileInfo file, CancellationToken cancellation)
    {
        var source = TextDecoder.Decode(await File.ReadAllBytesAsync(file.FullName, cancellation)).Text;
        var (code, error) =
            file.Extension == ".css"
                ? (StyleModule(name, source), null)
                : await backend.Tools.Project.TranspileAsync($"renderers/{name}", source, cancellation);
        return (compiled[name] = (file.LastWriteTimeUtc, code ?? $"throw new Error({JsonText.Write(error)}); export default null;")).Code;
    }

    /// <summary>The page's policy allows no inline style element, but it does allow a constructed sheet. A reload replaces the old one.</summary>
    private static string StyleModule(string name, string css) =>
        $$"""
            const sheet = Object.assign(new CSSStyleSheet(), { file: {{JsonText.Write(name)}} });
            sheet.replaceSync({{JsonText.Write(css)}});
            document.adoptedStyleSheets = [...document.adoptedStyleSheets.filter((other) => other.file !== sheet.file), sheet];
            """;
}
