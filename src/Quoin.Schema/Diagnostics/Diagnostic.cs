using Quoin.Schema.Text;

namespace Quoin.Schema.Diagnostics;

internal enum Severity
{
    Error,
    Warning,
    Hint,
}

/// <summary>A problem in a schema. <paramref name="Replacement"/>, where there is one, is the text that fixes the span.</summary>
internal sealed record Diagnostic(
    SourceFile File,
    TextSpan Span,
    Severity Severity,
    string Code,
    string Title,
    string Remedy,
    string? Replacement = null
)
{
    public TextPosition Position => File.PositionOf(Span.Start);

    public string Message => $"{Title}: {Remedy}";

    public string SeverityName => Severity.ToString().ToLowerInvariant();
}

/// <summary>Collects the diagnostics of one file. The catalogue of problems is its extension methods.</summary>
internal sealed class Reporter(SourceFile file, List<Diagnostic> diagnostics)
{
    public SourceFile File { get; } = file;

    public int Count => diagnostics.Count;

    public void Error(TextSpan span, string code, string title, string remedy, string? replacement = null) =>
        diagnostics.Add(new Diagnostic(File, span, Severity.Error, code, title, remedy, replacement));

    public void Warning(TextSpan span, string code, string title, string remedy) =>
        diagnostics.Add(new Diagnostic(File, span, Severity.Warning, code, title, remedy));

    public void Hint(TextSpan span, string code, string title, string remedy, string? replacement = null) =>
        diagnostics.Add(new Diagnostic(File, span, Severity.Hint, code, title, remedy, replacement));
}
