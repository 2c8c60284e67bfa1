using System.Text.Json.Nodes;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema.Binding;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Features;

/// <summary>Learns its place from the real parser: a letter is put at the cursor, and the tree says what that letter became.</summary>
internal sealed class Completion(Analysis project, SourceFile file, int offset, bool takesSnippets)
{
    // The protocol's numbers for the kinds of item.
    private const int FunctionKind = 3;
    private const int ClassKind = 7;
    private const int PropertyKind = 10;
    private const int ValueKind = 12;
    private const int KeywordKind = 14;
    private const int FileKind = 17;

    private readonly List<SyntaxNode> path = [];

    private sealed record Item(string Label, int Kind, string? Meaning = null, string? Snippet = null);

    private ModelSyntax? Model => path.OfType<ModelSyntax>().FirstOrDefault();

    /// <summary>The type of the field or pipe output that the cursor is on, where it is known.</summary>
    private FieldType? FieldType =>
        (path.OfType<PipeSyntax>().FirstOrDefault()?.Output ?? path.OfType<FieldSyntax>().FirstOrDefault()?.Name) is { } name
            ? project.FieldOf(new Symbol(SymbolKind.Field, name.Value, Model?.Name?.Value))?.Type
            : null;

    public JsonArray Items()
    {
        SyntaxElement? element = Parser.Parse(new SourceFile(file.Path, file.Text.Insert(offset, "x")), []);
        while (element is SyntaxNode node)
        {
            path.Add(node);
            element = node.Children.FirstOrDefault(child => child.Span.Start <= offset && offset < child.Span.End);
        }
        if (element is not Token { Kind: TokenKind.Name or TokenKind.String } token)
            return [];

        var typed = TypedSpan(token);
        if (file.Text.AsSpan(typed.Start, typed.Length).ContainsAny('\n', '\r'))
            return [];

        return Wire.List(
            ItemsFor(token)
                .DistinctBy(item => item.Label)
                .Select(item => new JsonObject
                {
                    ["label"] = item.Label,
                    ["kind"] = item.Kind,
                    ["documentation"] = Wire.Markdown(item.Meaning ?? ""),
                    ["insertTextFormat"] = takesSnippets && item.Snippet is not null ? 2 : 1,
                    ["textEdit"] = file.Edit(typed, (takesSnippets ? item.Snippet : null) ?? item.Label),
                })
        );
    }

    /// <summary>What a completion replaces. The token is one longer than in the file, for the letter put at the cursor.</summary>
    private TextSpan TypedSpan(Token token)
    {
        var (start, end) = (token.Span.Start, token.Span.End - 1);
        if (token.Kind != TokenKind.String)
            return new TextSpan(start, end);
        return new TextSpan(start + 1, token.IsMalformed ? offset : end - 1);
    }

    private IEnumerable<Item> ItemsFor(Token token) =>
        path[^1] switch
        {
            TypeSyntax => Types(),
            AttributeSyntax attribute when attribute.Name == token => Attributes(attribute),
            LiteralSyntax when path.OfType<AttributeSyntax>().FirstOrDefault() is { } attribute => Values(
                attribute,
                token.Kind == TokenKind.String
            ),
            PipeSyntax pipe when pipe.Function == token => Functions(hasOutput: pipe.Output is not null),
            FileSyntax when token is { StartsLine: true, Kind: TokenKind.Name } => Keywords(),
            _ => [],
        };

    private static IEnumerable<Item> Keywords() =>
        [
            new("model", KeywordKind, Snippet: "model ${1:Name} {\n  $0\n}"),
            new("union", KeywordKind, Snippet: "union ${1:Name} = $0"),
            new("fn", KeywordKind, Snippet: "fn ${1:name}(${2:text}: ${3:String}) => ${0:String}"),
            new("attribute", KeywordKind, Snippet: "attribute ${1:name}($0)"),
        ];

    private IEnumerable<Item> Declared(SymbolKind kind, int itemKind) =>
        project
            .Occurrences.Where(found => found.IsDeclaration && found.Symbol.Kind == kind)
            .Select(found => new Item(found.Symbol.Name, itemKind));

    private IEnumerable<Item> Types() =>
        Declared(SymbolKind.Type, ClassKind).Concat(Manual.Types.Select(type => new Item(type.Key, KeywordKind, type.Value.Meaning)));

    private IEnumerable<Item> Functions(bool hasOutput) =>
        Declared(SymbolKind.Function, FunctionKind)
            .Append(new Item(Function.Picture.Name, FunctionKind, Manual.Picture))
            .Select(item => item with { Snippet = hasOutput ? null : $"{item.Label.Replace("$", "\\$")} as $0" });

    private IEnumerable<Item> Attributes(AttributeSyntax typing)
    {
        var (target, siblings) = path[^2] switch
        {
            FieldSyntax field => (AttributeTarget.Field, field.Attributes),
            PipeSyntax pipe => (AttributeTarget.Field, pipe.Attributes),
            _ => (AttributeTarget.Model, Model?.Attributes ?? []),
        };
        var (type, otherDialect) = (FieldType, file.Dialect == Dialect.Laizy ? "entry" : "embedded");
        string? Snippet(BuiltInAttribute attribute)
        {
            if (typing.Arguments.Count > 0)
                return null;
            if (attribute.Argument.IsSwitch)
                return typing.IsBraced ? $"{attribute.Name}: true" : null;

            var slot = attribute.Argument.Example.StartsWith('"') ? "\"$1\"" : "$1";
            return typing.IsBraced ? $"{attribute.Name}: {slot}" : $"{attribute.Name}({slot})";
        }

        return BuiltInAttribute
            .All.Values.Where(attribute =>
                attribute.Target.HasFlag(target)
                && attribute.Name != otherDialect
                && (type is null || attribute.Fits?.Accepts(type) != false)
            )
            .Select(attribute => new Item(attribute.Name, PropertyKind, Manual.Attributes[attribute.Name], Snippet(attribute)))
            .Concat(Declared(SymbolKind.Attribute, PropertyKind))
            .Where(item => !siblings.Any(sibling => sibling.Name.Value == item.Label));
    }

    private IEnumerable<Item> Values(AttributeSyntax attribute, bool isInString)
    {
        var name = attribute.Name.Value;
        var type = FieldType;
        var isFlag =
            BuiltInAttribute.All.GetValueOrDefault(name)?.Argument.IsSwitch == true || (name == "default" && type == ScalarType.Boolean);
        if (isFlag)
            return isInString ? [] : [new Item("true", ValueKind), new Item("false", ValueKind)];

        var texts = name switch
        {
            "renderer" or "itemRenderer" => project.CodeFiles(SymbolKind.Renderer).Select(Path.GetFileNameWithoutExtension),
            "onDelete" => ["restrict", "unset", "cascade"],
            "default" when type is ScalarType { Kind.ValueAt: not null } => [Field.Now],
            "default" => type?.Leaves().OfType<LiteralType>().Select(literal => literal.Value as string) ?? [],
            _ => [],
        };
        return texts
            .OfType<string>()
            .Select(text => text.Replace("\\", "\\\\").Replace("\"", "\\\""))
            .Select(text => new Item(
                isInString ? text : $"\"{text}\"",
                name.EndsWith("enderer", StringComparison.Ordinal) ? FileKind : ValueKind
            ));
    }
}
