using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Binding;

/// <summary>The compiler's front door: source files in, every diagnostic and (if none is an error) a schema out.</summary>
/// <param name="Partial">Whatever could be bound in spite of errors, which is of use only to an editor.</param>
internal sealed record Compilation(IReadOnlyList<FileSyntax> Files, IReadOnlyList<Diagnostic> Diagnostics, CompiledSchema Partial)
{
    public CompiledSchema? Schema { get; } = Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error) ? null : Partial;

    public IReadOnlyList<SourceFile> Sources => [.. Files.Select(file => file.Source)];

    public static Compilation Compile(IEnumerable<SourceFile> sources)
    {
        var diagnostics = new List<Diagnostic>();
        var files = sources.Select(source => Parser.Parse(source, diagnostics)).ToList();
        foreach (var source in files.Select(file => file.Source).Where(source => source.IsLegacyEncoded))
        {
            var first = Math.Max(0, source.Text.AsSpan().IndexOfAnyExceptInRange('\0', '\u007F'));
            new Reporter(source, diagnostics).LegacyEncoding(new TextSpan(first, first + 1));
        }

        var schema = Binder.Bind(files, diagnostics);
        return new Compilation(files, diagnostics.Count < 2 ? diagnostics : InSourceOrder(diagnostics, files), schema);
    }

    private static List<Diagnostic> InSourceOrder(List<Diagnostic> diagnostics, List<FileSyntax> files)
    {
        var order = files.Index().ToDictionary(file => file.Item.Source, file => file.Index);
        return [.. diagnostics.OrderBy(diagnostic => (order[diagnostic.File], diagnostic.Span.Start))];
    }
}
