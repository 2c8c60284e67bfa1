using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Projects;

/// <summary>A place in an attribute where a field's name belongs, whether or not <paramref name="Owner"/> has such a field.</summary>
internal sealed record FieldMention(Model Owner, string Name, TextSpan Span);

/// <summary>Finds the fields that attributes name, in expressions and in strings.</summary>
internal static class FieldMentions
{
    /// <param name="field">The one that the attribute is on; null on the model.</param>
    public static IEnumerable<FieldMention> In(AttributeSyntax attribute, Model model, string? field, CompiledSchema schema)
    {
        if (schema.Attributes.Any(own => own.Name == attribute.Name.Value))
            return [];

        if (field is null && attribute.Name.Is("preview"))
            return StringsIn(attribute).SelectMany(text => InPlaceholders(text, model));

        var owner = (attribute.Name.Value, field) switch
        {
            ("unique" or "index" or "title", null) or ("from", not null) => model,
            ("inverse" or "orderBy", not null) => model
                .FieldsAndInverses.FirstOrDefault(own => own.Name == field)
                ?.Type.Models()
                .FirstOrDefault(),
            _ => null,
        };
        if (owner is not null)
            return StringsIn(attribute).SelectMany(text => InString(text, owner));
        return ExpressionParser.IsTakenBy(attribute.Name) ? PathsIn(attribute).SelectMany(path => InPath(path, model)) : [];
    }

    /// <summary>The type of the field at the end of a path.</summary>
    public static FieldType? TypeAt(IEnumerable<Token> names, Model model) =>
        names.Aggregate<Token, FieldType?>(new NestedType(model), (type, name) =>
            (type as NestedType)?.Model.Fields.Concat(SystemFields.Fields).FirstOrDefault(field => field.Name == name.Value)?.Type
        );

    private static IEnumerable<PathSyntax> PathsIn(SyntaxNode node) =>
        node is PathSyntax path ? [path] : node.Children.OfType<SyntaxNode>().SelectMany(PathsIn);

    private static IEnumerable<FieldMention> InPath(PathSyntax path, Model model)
    {
        foreach (var name in path.Names)
        {
            yield return new FieldMention(model, name.Value, name.Span);
            if (model.Find(name.Value)?.Type is not NestedType nested)
                yield break;
            model = nested.Model;
        }
    }

    /// <summary>Not those with an escape, where the places of names in the file are not known.</summary>
    private static IEnumerable<Token> StringsIn(AttributeSyntax attribute) =>
        attribute.Tokens().Where(token => token.Kind == TokenKind.String && token.Span.Length == token.Value.Length + 2);

    private static IEnumerable<FieldMention> InPlaceholders(Token text, Model model)
    {
        var first = text.Span.Start + 1;
        foreach (var placeholder in Placeholder.In(text.Value))
        {
            var owner = model;
            foreach (var (name, start) in placeholder.Steps())
            {
                yield return new FieldMention(owner, name, new TextSpan(first + start, first + start + name.Length));
                if (owner.Find(name)?.Type.Holder is not { } next)
                    break;
                owner = next;
            }
        }
    }

    /// <summary>An order has several names.</summary>
    private static IEnumerable<FieldMention> InString(Token text, Model owner)
    {
        var start = text.Span.Start + 1;
        foreach (var part in text.Value.Split(',', '-', ' '))
        {
            if (part.Length > 0)
                yield return new FieldMention(owner, part, new TextSpan(start, start + part.Length));
            start += part.Length + 1;
        }
    }
}
