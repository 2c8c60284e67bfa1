using System.Text.Json.Nodes;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Binding;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Features;

/// <summary>Renames a declaration and its uses, and writes the marker that makes the next sync keep the data.</summary>
internal sealed class Rename(Analysis project, Symbol? pointed, string name)
{
    private const string Marker = "renamedFrom";

    public static bool IsPossible(Analysis project, Symbol symbol) => project.Of(symbol).Count(found => found.IsDeclaration) == 1;

    public async Task<JsonObject> EditsAsync(bool canRenameFiles)
    {
        if (pointed is not { } symbol || !IsPossible(project, symbol))
            throw Refusal("Only a name that the schema declares once can be renamed.");
        if (name == symbol.Name)
            return new JsonObject { ["changes"] = new JsonObject() };
        CheckName(symbol);

        var edits = project.Of(symbol).Select(found => (found.File, found.Span, Text: name)).ToList();
        var declaration = project.Of(symbol).First(found => found.IsDeclaration);
        if (HoldsData(symbol) && await MarkerEditAsync(declaration) is var (span, text))
            edits.Add((declaration.File, span, text));

        var byUri = edits.GroupBy(edit => project.UriOf(edit.File), edit => edit.File.Edit(edit.Span, edit.Text));
        if (project.CodeOf(symbol) is not { } code)
            return new JsonObject
            {
                ["changes"] = new JsonObject(byUri.Select(file => KeyValuePair.Create(file.Key, (JsonNode?)Wire.List(file)))),
            };

        var moved = Path.Combine(Path.GetDirectoryName(code) ?? "", name + Path.GetExtension(code));
        var move = canRenameFiles
            ? new JsonObject
            {
                ["kind"] = "rename",
                ["oldUri"] = Wire.UriOf(code),
                ["newUri"] = Wire.UriOf(moved),
            }
            : throw Refusal("This editor cannot rename the function's file along with it.");
        return new JsonObject { ["documentChanges"] = Wire.List(byUri.Select(file => Wire.DocumentEdit(file.Key, file)).Append(move)) };
    }

    private static ProtocolException Refusal(string message) => new(ProtocolException.RequestFailed, message);

    private void CheckName(Symbol symbol)
    {
        if (name.Length == 0 || !Lexer.IsNameStart(name[0]) || !name.All(Lexer.IsNamePart))
            throw Refusal($"{Wording.Quote(name)} is not a name. Use letters and digits, starting with a letter.");

        var isBuiltIn = symbol.Kind switch
        {
            SymbolKind.Type => Scope.IsCoreType(name) || name is "true" or "false",
            SymbolKind.Field when name is "true" or "false" or "null" => project.Of(symbol).Any(found => !found.IsDeclaration),
            SymbolKind.Field => SystemFields.All.Contains(name) && project.Schema.Find(symbol.Owner ?? "")?.Kind != ModelKind.Nested,
            SymbolKind.Attribute => BuiltInAttribute.All.ContainsKey(name),
            _ => false,
        };
        if (isBuiltIn || project.Of(symbol with { Name = name }).Any(found => found.IsDeclaration || Manual.Types.ContainsKey(name)))
            throw Refusal($"The name {name} is taken.");
    }

    /// <summary>Whether it is, or is in, a model whose values are stored, by itself or inside another.</summary>
    private bool HoldsData(Symbol symbol) =>
        symbol.Kind is SymbolKind.Type or SymbolKind.Field
        && project.Schema.Find(symbol.Owner ?? symbol.Name) is { } model
        && model.FindInverse(symbol.Name) is null
        && (
            model.IsStored
            || project.Schema.Collections.Any(collection => new NestedType(collection).Reachable().Contains(new NestedType(model)))
        );

    private async Task<(TextSpan Span, string Text)?> MarkerEditAsync(Occurrence declaration)
    {
        var (node, symbol) = (declaration.Node, declaration.Symbol);
        var quoted = $"\"{symbol.Name}\"";
        var attributes = node.Children.OfType<AttributeSyntax>().ToList();
        if (attributes.Find(attribute => attribute.Name.Is(Marker)) is { Arguments: [{ Value: LiteralSyntax former }] })
            return await AwaitsSyncAsync(symbol, former.Token.Value) ? null : (former.Span, quoted);

        static TextSpan After(SyntaxElement element) => new(element.Span.End, element.Span.End);
        if (attributes.FindLast(attribute => attribute.IsBraced) is { } last)
        {
            var separator = last.Name.StartsLine ? NewLineIndentedTo(last.Span.Start, declaration.File) : ", ";
            return (new TextSpan(last.Span.Start, last.Span.Start), $"{Marker}: {quoted}{separator}");
        }

        var place =
            node is ModelSyntax
                ? new TextSpan(declaration.Span.End, declaration.Span.End)
                : After(node.Children.Last(child => child is not (PipeSyntax or Token { Kind: TokenKind.Comma or TokenKind.Semicolon })));
        return (
            place,
            declaration.File.Dialect == Dialect.Laizy && node is FieldSyntax ? $" {{ {Marker}: {quoted} }}" : $" @{Marker}({quoted})"
        );
    }

    private static string NewLineIndentedTo(int offset, SourceFile file)
    {
        var lineBreak = file.Text.Contains("\r\n") ? "\r\n" : "\n";
        var lineStart = offset - file.PositionOf(offset).Column + 1;
        return lineBreak + file.Text[lineStart..offset];
    }

    /// <summary>After two renames with no sync between them, the data is still under the first name.</summary>
    private async Task<bool> AwaitsSyncAsync(Symbol symbol, string former)
    {
        if (project.Layout is null || await project.Layout.ReadStored() is not { } stored)
            return false;
        if (symbol.Owner is not { } owner)
            return stored.Find(symbol.Name) is null && stored.Find(former) is not null;
        var model = stored.Find(owner) ?? stored.Find(project.Schema.Find(owner)?.RenamedFrom ?? "");
        return model?.Find(symbol.Name) is null && (former.Contains('.') || model?.Find(former) is not null);
    }
}
