using System.Text.Json.Nodes;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Binding;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Projects;

/// <summary>The editor's open documents, laid over the files on disk.</summary>
internal sealed class Workspace(Func<string, ProjectLayout> locate)
{
    private readonly Dictionary<string, SourceFile> open = [];
    private readonly Dictionary<string, Analysis> analyses = [];

    public IEnumerable<Analysis> Projects => open.Keys.Select(uri => Find(uri).Project).Distinct();

    public void Open(string uri, string text, string? language)
    {
        // The extension picks the dialect, so a buffer with no file gets one from its language.
        var path = Wire.PathOf(uri) ?? uri;
        open[uri] = new SourceFile(SourceFile.DialectOf(path) is null ? $"{path}.{language}" : path, text);
        Forget();
    }

    public void Change(string uri, JsonNode? change)
    {
        var file = open.GetValueOrDefault(uri) ?? throw NotOpen(uri);
        var span = change.At("range") is { } range ? file.SpanOf(range) : new TextSpan(0, file.Text.Length);
        open[uri] = new SourceFile(
            file.Path,
            string.Concat(file.Text.AsSpan(0, span.Start), change.Text("text"), file.Text.AsSpan(span.End))
        );
        Forget();
    }

    public void Close(string uri)
    {
        open.Remove(uri);
        Forget();
    }

    public void Forget() => analyses.Clear();

    public (Analysis Project, SourceFile File) Find(string uri)
    {
        var file = open.GetValueOrDefault(uri) ?? throw NotOpen(uri);
        if (analyses.TryGetValue(file.Path, out var known))
            return (known, file);

        var layout = Wire.PathOf(uri) is null ? null : locate(file.Path);
        var buffers = open.DistinctBy(pair => pair.Value.Path).ToDictionary(pair => pair.Value.Path);
        var sources = (layout?.SchemaFiles ?? [file.Path])
            .Select(path => buffers.TryGetValue(path, out var buffer) ? buffer.Value : Read(path))
            .OfType<SourceFile>()
            .ToList();
        var analysis = new Analysis(Compilation.Compile(sources), layout, path =>
            buffers.TryGetValue(path, out var buffer) ? buffer.Key : Wire.UriOf(path)
        );
        foreach (var source in sources)
            analyses.TryAdd(source.Path, analysis);
        return (analysis, file);
    }

    private static SourceFile? Read(string path)
    {
        try
        {
            return SourceFile.FromBytes(path, File.ReadAllBytes(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It was deleted or locked a moment ago, and the editor will say when it changes again.
            return null;
        }
    }

    private static ProtocolException NotOpen(string uri) => new(ProtocolException.InvalidParams, $"{uri} is not open.");
}
