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
    private const int FieldKind = 5;
    private const int ClassKind = 7;
    private const int PropertyKind = 10;
    private const int ValueKind = 12;
    private const int KeywordKind = 14;
    private const int FileKind = 17;

    private readonly List<SyntaxNode> path = [];

    private sealed record Item(string Label, int Kind, string? Meaning = null, string? Snippet = null);

    private ModelSyntax? Model => path.OfType<ModelSyntax>().FirstOrDefault();

    private Model? BoundModel => project.Schema.Find(Model?.Name?.Value ?? "");

    private AttributeSyntax? Attribute => path.OfType<AttributeSyntax>().FirstOrDefault();

    /// <summary>The field or pipe output that the cursor is on.</summary>
    private string? FieldName =>
        (path.OfType<PipeSyntax>().FirstOrDefault()?.Output ?? path.OfType<FieldSyntax>().FirstOrDefault()?.Name)?.Value;

    private FieldType? FieldType =>
        FieldName is null ? null : project.FieldOf(new Symbol(SymbolKind.Field, FieldName, Model?.Name?.Value))?.Type;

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

        var mention = MentionAtCursor();
        var typed = mention is null ? TypedSpan(token) : new TextSpan(mention.Span.Start, mention.Span.End - 1);
        if (file.Text.AsSpan(typed.Start, typed.Length).ContainsAny('\n', '\r'))
            return [];

        return Wire.List(
            (mention is null ? ItemsFor(token) : FieldsOf(mention.Owner).Concat(ChoicesInComparison(isInString: false)))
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
            PathSyntax { Names: [_, _, ..] } => [new Item(Expression.Length, PropertyKind)],
            LiteralSyntax when path.OfType<OperationSyntax>().Any() => ChoicesInComparison(token.Kind == TokenKind.String),
            LiteralSyntax when Attribute is { } attribute => Values(attribute, token.Kind == TokenKind.String),
            PipeSyntax pipe when pipe.Function == token => Functions(hasOutput: pipe.Output is not null),
            FileSyntax when token is { StartsLine: true, Kind: TokenKind.Name } => Keywords(),
            _ => [],
        };

    private FieldMention? MentionAtCursor() =>
        Attribute is { } attribute && BoundModel is { } model
            ? FieldMentions
                .In(attribute, model, FieldName, project.Schema)
                .FirstOrDefault(found => found.Span.Start <= offset && offset < found.Span.End)
            : null;

    private IEnumerable<Item> FieldsOf(Model owner)
    {
        var takesSystemFields = owner.IsStored && Attribute?.Name.Value is "check" or "showIf" or "index" or "orderBy" or "preview";
        return owner
            .Fields.Concat(takesSystemFields ? SystemFields.Fields : [])
            .Select(field => new Item(field.Name, FieldKind, field.Description));
    }

    /// <summary>On the right of a comparison, the literals of the field on its left.</summary>
    private IEnumerable<Item> ChoicesInComparison(bool isInString)
    {
        if (
            path.OfType<OperationSyntax>().LastOrDefault() is not { Sign.Value: "==" or "!=" or "in", Operands: [PathSyntax left, _] }
            || path.Contains(left)
        )
            return [];

        var choices = Texts(LiteralsOf(BoundModel is { } model ? FieldMentions.TypeAt(left.Names, model) : null), isInString, ValueKind);
        return isInString ? choices : choices.Append(new Item("null", KeywordKind));
    }

    private static IEnumerable<string?> LiteralsOf(FieldType? type) =>
        type?.Leaves().OfType<LiteralType>().Select(literal => literal.Value as string) ?? [];

    private static IEnumerable<Item> Texts(IEnumerable<string?> texts, bool isInString, int kind) =>
        texts
            .OfType<string>()
            .Select(text => text.Replace("\\", "\\\\").Replace("\"", "\\\""))
            .Select(text => new Item(isInString ? text : $"\"{text}\"", kind));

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
            LiteralMemberSyntax member => (AttributeTarget.Literal, member.Attributes),
            _ => (AttributeTarget.Model, Model?.Attributes ?? []),
        };
        var (type, otherDialect) = (FieldType, file.Dialect == Dialect.Laizy ? "entry" : "embedded");
        bool MayRepeat(string name) => target == AttributeTarget.Model && BuiltInAttribute.All.GetValueOrDefault(name)?.IsRuleOn == target;
        string? Snippet(BuiltInAttribute attribute)
        {
            if (typing.Arguments.Count > 0)
                return null;
            if (attribute.Argument.IsSwitch && !attribute.IsRuleOn.HasFlag(target))
                return typing.IsBraced ? $"{attribute.Name}: true" : null;

            var slot = attribute switch
            {
                { Name: "check" } => "$1, \"$2\"",
                { Argument.IsSwitch: true } => "\"$1\", \"$2\"",
                _ => attribute.Argument.Example.StartsWith('"') ? "\"$1\"" : "$1",
            };
            return typing.IsBraced ? $"{attribute.Name}: {slot}" : $"{attribute.Name}({slot})";
        }

        return BuiltInAttribute
            .All.Values.Where(attribute =>
                attribute.Target.HasFlag(target)
                && attribute.Name != otherDialect
                && !project.Schema.Attributes.Any(own => own.Name == attribute.Name)
                && (type is null || attribute.Fits?.Accepts(type) != false)
            )
            .Select(attribute => new Item(attribute.Name, PropertyKind, Manual.Attributes[attribute.Name], Snippet(attribute)))
            .Concat(Declared(SymbolKind.Attribute, PropertyKind))
            .Where(item => MayRepeat(item.Label) || !siblings.Any(sibling => sibling.Name.Value == item.Label));
    }

    private IEnumerable<Item> Values(AttributeSyntax attribute, bool isInString)
    {
        var name = attribute.Name.Value;
        var type = FieldType;
        var argument = BuiltInAttribute.All.GetValueOrDefault(name)?.Argument;
        var isFlag = argument?.IsSwitch == true || (name == "default" && type == ScalarType.Boolean);
        Item[] flags = isFlag && !isInString ? [new("true", ValueKind), new("false", ValueKind)] : [];

        var texts = name switch
        {
            "renderer" or "itemRenderer" => project.CodeFiles(SymbolKind.Renderer).Select(Path.GetFileNameWithoutExtension),

            "default" when type is ScalarType { Kind.ValueAt: not null } => [Field.Now],
            "default" => LiteralsOf(type),
            _ => argument?.Choices ?? [],
        };
        return flags.Concat(Texts(texts, isInString, name.EndsWith("enderer", StringComparison.Ordinal) ? FileKind : ValueKind));
    }
}
