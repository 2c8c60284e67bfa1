using System.Text.Json.Nodes;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Features;

/// <summary>The compiler's diagnostics, those for code files that are missing, and the fixes for both.</summary>
internal static class Problems
{
    private const int MostPerFile = 500;

    public static IEnumerable<(string Uri, JsonArray Diagnostics)> ByFile(Analysis project)
    {
        var byPath = All(project)
            .Select(problem => problem.Diagnostic)
            .OrderBy(diagnostic => diagnostic.Severity)
            .ToLookup(diagnostic => diagnostic.File.Path);
        return project.Compilation.Sources.Select(file =>
            (project.UriOf(file), Wire.List(byPath[file.Path].Take(MostPerFile).Select(ToJson)))
        );
    }

    public static JsonArray Fixes(Analysis project, SourceFile file, TextSpan span, bool canCreateFiles)
    {
        var fixes = new JsonArray();
        foreach (var (diagnostic, use) in All(project))
        {
            if (diagnostic.File.Path != file.Path || diagnostic.Span.Start > span.End || span.Start > diagnostic.Span.End)
                continue;

            void Add(string title, JsonObject edit) =>
                fixes.Add(
                    new JsonObject
                    {
                        ["title"] = title,
                        ["kind"] = "quickfix",
                        ["isPreferred"] = true,
                        ["diagnostics"] = new JsonArray(ToJson(diagnostic)),
                        ["edit"] = edit,
                    }
                );

            if (diagnostic.Replacement is { } text)
            {
                Add(
                    text.Length == 0
                        ? $"Remove {Wording.Quote(file.Text[diagnostic.Span.Start..diagnostic.Span.End])}"
                        : $"Change to {Wording.Excerpt(text)}",
                    new JsonObject
                    {
                        ["changes"] = new JsonObject { [project.UriOf(file)] = new JsonArray(file.Edit(diagnostic.Span, text)) },
                    }
                );
            }
            else if (use is not null && canCreateFiles && Stubs.For(project, use) is var (path, code))
            {
                var uri = Wire.UriOf(path);
                Add(
                    $"Create {Path.GetFileName(Path.GetDirectoryName(path))}/{Path.GetFileName(path)}",
                    new JsonObject
                    {
                        ["documentChanges"] = new JsonArray(
                            new JsonObject { ["kind"] = "create", ["uri"] = uri },
                            Wire.DocumentEdit(uri, [new SourceFile(path, "").Edit(default, code)])
                        ),
                    }
                );
            }
        }
        return fixes;
    }

    private static IEnumerable<(Diagnostic Diagnostic, Occurrence? Use)> All(Analysis project)
    {
        foreach (var diagnostic in project.Compilation.Diagnostics)
            yield return (diagnostic, null);

        var hasCode =
            project.Schema.Functions.Count > 0
            || project.Schema.Models.Any(model =>
                model.Renderer is not null || model.Fields.Any(field => (field.Renderer ?? field.ItemRenderer) is not null)
            );
        if (project.Layout is null || !hasCode)
            yield break;

        var withoutCode = project
            .Occurrences.Where(use => NeedsFile(project, use.Symbol))
            .GroupBy(use => use.Symbol)
            .Where(uses => project.CodeOf(uses.Key) is null)
            .SelectMany(uses => uses);
        foreach (var use in withoutCode)
            yield return (MissingFile(use), use);
    }

    private static Diagnostic MissingFile(Occurrence use)
    {
        var name = use.Symbol.Name;
        var (code, message, remedy) =
            use.Symbol.Kind == SymbolKind.Function
                ? ("missing_function_file", $"{name} has no body", $"create functions/{name}.ts")
                : ("missing_renderer_file", $"There is no renderer {name}", $"create renderers/{name}.tsx");
        return new Diagnostic(use.File, use.Span, Severity.Warning, code, message, remedy);
    }

    /// <summary>Only a plain name is ever made into a path.</summary>
    private static bool NeedsFile(Analysis project, Symbol symbol) =>
        symbol.Kind switch
        {
            SymbolKind.Function => symbol.Name != Function.Picture.Name
                && project.Schema.Functions.Any(function => function.Name == symbol.Name),
            SymbolKind.Renderer => symbol.Name.Length > 0 && symbol.Name.All(c => Lexer.IsNamePart(c) || c == '-'),
            _ => false,
        };

    private static JsonObject ToJson(Diagnostic diagnostic) =>
        new()
        {
            ["range"] = diagnostic.File.Range(diagnostic.Span),
            ["severity"] = diagnostic.Severity switch
            {
                Severity.Error => 1,
                Severity.Warning => 2,
                _ => 4,
            },
            ["code"] = diagnostic.Code,
            ["source"] = "quoin",
            ["message"] = diagnostic.Message,
        };
}
