using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Models;

namespace Quoin.LanguageServer.Features;

internal static partial class Hover
{
    public static JsonObject? Of(Analysis project, Occurrence pointed) =>
        Describe(project, pointed.Symbol) is { } text
            ? new JsonObject { ["contents"] = Wire.Markdown(text), ["range"] = pointed.File.Range(pointed.Span) }
            : null;

    private static string? Describe(Analysis project, Symbol symbol)
    {
        var (schema, name) = (project.Schema, symbol.Name);
        var declaration = project.Of(symbol).FirstOrDefault(found => found.IsDeclaration);
        var source = declaration is null ? null : Fence(declaration.File.Text[declaration.Node.Span.Start..declaration.Node.Span.End], "");
        return symbol.Kind switch
        {
            SymbolKind.Type when schema.Find(name) is { } model => Join(
                Fence(TypesFile.Preview(model, project.TypeScript)),
                Plain(model.Description),
                model.IsStored ? "A collection: its entries are stored." : "Nested: its values live inside others."
            ),
            SymbolKind.Type when schema.Unions.FirstOrDefault(union => union.Name == name) is { } union => Fence(
                TypesFile.Preview(union, project.TypeScript)
            ),
            SymbolKind.Type when Manual.Types.TryGetValue(name, out var type) => Join(Fence(type.TypeScript), type.Meaning),
            SymbolKind.Field when schema.Find(symbol.Owner ?? "") is { } model && model.Find(name) is { } field => Join(
                Fence(TypesFile.Preview(field, model, project.TypeScript)),
                Plain(field.Description)
            ),
            SymbolKind.Field when schema.Find(symbol.Owner ?? "")?.FindInverse(name) is { } inverse => Join(
                Plain(
                    $"The {inverse.Source.Name} entries whose {inverse.Through} refers to this one. Reads show them when they are included."
                ),
                Plain(inverse.Field.Description)
            ),
            SymbolKind.Function when declaration is null && name == Function.Picture.Name => Join(
                Fence($"fn {name}(prompt: String) => Image", ""),
                Manual.Picture
            ),
            SymbolKind.Attribute => source ?? Manual.Attributes.GetValueOrDefault(name),
            SymbolKind.Renderer => project.CodeOf(symbol) is { } path ? Plain($"renderers/{Path.GetFileName(path)}") : null,
            _ => source,
        };
    }

    private static string Join(params string?[] parts) => string.Join("\n\n", parts.OfType<string>());

    /// <summary>The fence is longer than any run of backticks in the user's text.</summary>
    private static string Fence(string code, string language = "typescript")
    {
        var fence = new string('`', Backticks().Matches(code).Select(run => run.Length + 1).Append(3).Max());
        return $"{fence}{language}\n{code.Trim()}\n{fence}";
    }

    private static string? Plain(string? text) => text is null ? null : Markup().Replace(text, @"\$0");

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();

    [GeneratedRegex(@"[\\`*_\[\]<>#|~&]")]
    private static partial Regex Markup();
}
