using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema.Text;

namespace Quoin.Schema.Diagnostics;

internal static class DiagnosticRenderer
{
    private const int WidestLine = 160;
    private const int ContextBeforeSpan = 60;

    /// <summary>Title, place, source line, caret and remedy.</summary>
    public static string Render(Diagnostic diagnostic, bool colour = false)
    {
        var (line, column) = diagnostic.Position;
        var source = diagnostic.File.Line(line);
        var start = Math.Min(column - 1, source.Length);
        var from = source.Length > WidestLine ? Math.Max(0, start - ContextBeforeSpan) : 0;
        var to = Math.Min(source.Length, from + WidestLine);

        var before = (from > 0 ? "…" : "") + Wording.Printable(source[from..start]);
        var marked = Wording.Printable(source[start..Math.Min(to, start + diagnostic.Span.Length)]);
        var shown = before + Wording.Printable(source[start..to]) + (to < source.Length ? "…" : "");
        var margin = new string(' ', $"{line} ".Length);
        var tint = diagnostic.Severity switch
        {
            Severity.Error => "1;31",
            Severity.Warning => "1;33",
            _ => "1;36",
        };
        string Paint(string code, string text) => colour ? $"\e[{code}m{text}\e[0m" : text;

        return $"""
            {Paint(tint, $"{diagnostic.SeverityName} {diagnostic.Code}")}: {Paint("1", diagnostic.Title)}
            {margin}┌─ {Wording.Printable(diagnostic.File.Path)}:{line}:{column}
            {line} │ {shown.TrimEnd()}
            {margin}│ {new string(' ', Width(before))}{Paint(tint, $"{new string('^', Math.Max(1, Width(marked)))} {diagnostic.Remedy}")}

            """;
    }

    public static JsonArray ToJson(IEnumerable<Diagnostic> diagnostics) =>
        [
            .. diagnostics.Select(diagnostic => new JsonObject
            {
                ["file"] = diagnostic.File.Path,
                ["line"] = diagnostic.Position.Line,
                ["column"] = diagnostic.Position.Column,
                ["severity"] = diagnostic.SeverityName,
                ["code"] = diagnostic.Code,
                ["message"] = diagnostic.Message,
            }),
        ];

    /// <summary>Terminal cells, so that the caret stays under its word after accents, CJK text and emoji.</summary>
    private static int Width(string text) =>
        text.EnumerateRunes()
            .Sum(rune =>
                rune.Value switch
                {
                    (>= 0x1100 and <= 0x115F)
                    or (>= 0x2E80 and <= 0xA4CF)
                    or (>= 0xAC00 and <= 0xD7A3)
                    or (>= 0xF900 and <= 0xFAFF)
                    or (>= 0xFF01 and <= 0xFF60)
                    or (>= 0x1F300 and <= 0x1FAFF)
                    or (>= 0x20000 and <= 0x3FFFD) => 2,
                    _ => Rune.GetUnicodeCategory(rune)
                        is System.Globalization.UnicodeCategory.NonSpacingMark
                            or System.Globalization.UnicodeCategory.Format
                        ? 0
                        : 1,
                }
            );
}
