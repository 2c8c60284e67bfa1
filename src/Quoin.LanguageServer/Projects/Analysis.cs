using System.Text.Json.Nodes;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Binding;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Projects;

/// <summary>A project as it stands in the editor, errors and all.</summary>
/// <param name="layout">Null for a buffer that has no file.</param>
internal sealed class Analysis(Compilation compilation, ProjectLayout? layout, Func<string, string> uriOfPath)
{
    public Compilation Compilation => compilation;

    public CompiledSchema Schema => compilation.Partial;

    public ProjectLayout? Layout => layout;

    public List<Occurrence> Occurrences => field ??= [.. compilation.Files.SelectMany(file => Occurrence.In(file, Schema))];

    public TypeScriptNames TypeScript => field ??= new TypeScriptNames(Schema);

    public string UriOf(SourceFile file) => uriOfPath(file.Path);

    public FileSyntax SyntaxOf(SourceFile file) => compilation.Files.First(syntax => syntax.Source.Path == file.Path);

    public JsonObject LocationOf(Occurrence occurrence) =>
        new() { ["uri"] = UriOf(occurrence.File), ["range"] = occurrence.File.Range(occurrence.Span) };

    public Occurrence? At(SourceFile file, int offset) =>
        Occurrences.Find(found => found.File.Path == file.Path && found.Span.Start <= offset && offset <= found.Span.End);

    public IEnumerable<Occurrence> Of(Symbol symbol) => Occurrences.Where(found => found.Symbol == symbol);

    public Field? FieldOf(Symbol symbol) =>
        Schema.Find(symbol.Owner ?? "")?.FieldsAndInverses.FirstOrDefault(field => field.Name == symbol.Name);

    /// <summary>The file that holds a function's body or a renderer, if it exists.</summary>
    public string? CodeOf(Symbol symbol) =>
        CodeFiles(symbol.Kind).FirstOrDefault(path => Path.GetFileNameWithoutExtension(path) == symbol.Name);

    public IEnumerable<string> CodeFiles(SymbolKind kind)
    {
        string[] extensions = kind == SymbolKind.Function ? [".ts", ".js", ".mjs"] : [".tsx", ".ts", ".jsx", ".js"];
        return CodeFolder(kind) is { } folder && Directory.Exists(folder)
            ? Directory.GetFiles(folder).Where(path => extensions.Contains(Path.GetExtension(path))).Order()
            : [];
    }

    public string? CodeFolder(SymbolKind kind) =>
        kind switch
        {
            _ when layout is null => null,
            SymbolKind.Function => Path.Combine(layout.Root, "functions"),
            SymbolKind.Renderer => Path.Combine(layout.Root, "renderers"),
            _ => null,
        };
}
