using System.Text.Json.Nodes;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Features;

internal static class Navigation
{
    // The protocol's numbers for the kinds of symbol.
    private const int ClassKind = 5;
    private const int PropertyKind = 7;
    private const int FieldKind = 8;
    private const int EnumKind = 10;
    private const int FunctionKind = 12;

    /// <summary>A function has two: its body, and the line that declares it.</summary>
    public static JsonArray Definitions(Analysis project, Occurrence pointed)
    {
        var code = project.CodeOf(pointed.Symbol);
        var declarations = project.Of(pointed.Symbol).Where(found => found.IsDeclaration && (code is null || found != pointed));
        var locations = Wire.List(declarations.Select(project.LocationOf));
        if (code is not null)
            locations.Insert(0, new JsonObject { ["uri"] = Wire.UriOf(code), ["range"] = new SourceFile(code, "").Range(default) });
        return locations;
    }

    public static JsonArray References(Analysis project, Occurrence pointed, bool withDeclaration) =>
        Wire.List(project.Of(pointed.Symbol).Where(found => withDeclaration || !found.IsDeclaration).Select(project.LocationOf));

    public static JsonArray Outline(FileSyntax syntax)
    {
        var file = syntax.Source;
        IEnumerable<JsonObject> Item(
            Token? name,
            SyntaxNode node,
            int kind,
            SyntaxElement? detail = null,
            IEnumerable<JsonObject>? children = null
        )
        {
            if (name is null)
                return [];

            var item = new JsonObject
            {
                ["name"] = name.Value,
                ["detail"] = detail is null ? "" : file.Text[detail.Span.Start..detail.Span.End],
                ["kind"] = kind,
                ["range"] = file.Range(node.Span),
                ["selectionRange"] = file.Range(name.Span),
                ["children"] = Wire.List(children ?? []),
            };
            return [item];
        }

        return Wire.List(
            syntax.Declarations.SelectMany(declaration =>
                declaration switch
                {
                    ModelSyntax model => Item(
                        model.Name,
                        model,
                        ClassKind,
                        children: model.Fields.SelectMany(field =>
                            Item(
                                field.Name,
                                field,
                                FieldKind,
                                field.Type,
                                field.Pipes.SelectMany(pipe => Item(pipe.Output, pipe, FieldKind, pipe.Function))
                            )
                        )
                    ),
                    FunctionSyntax function => Item(function.Name, function, FunctionKind, function.ReturnType),
                    _ => Item(declaration.Name, declaration, declaration is UnionSyntax ? EnumKind : PropertyKind),
                }
            )
        );
    }
}
