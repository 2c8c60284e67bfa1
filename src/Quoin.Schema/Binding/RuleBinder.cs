using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;

namespace Quoin.Schema.Binding;

/// <summary>Binds the attributes that name fields, once every model has its own.</summary>
internal sealed class RuleBinder(Model model, FieldLookup lookup, Reporter report)
{
    private ExpressionBinder Expressions => field ??= new(model, lookup, report);

    public void BindModel(BoundAttributes attributes)
    {
        lookup.Find(model, attributes, "title", TypeRule.Titles);
        BindPreview(attributes);
        model.Checks = [.. attributes.Rules("check").Select(BindCheck).OfType<Check>()];
        var indexes = attributes.Rules("unique").Concat(attributes.Rules("index")).Select(BindIndex).OfType<CompoundIndex>();
        model.Indexes = [.. indexes.DistinctBy(index => $"{index.IsUnique} {string.Join(' ', index.Fields)}")];
    }

    public void BindField(Field field, BoundAttributes attributes)
    {
        if (model.FindInverse(field.Name) is { } inverse && attributes.IsOn("inverse"))
            CheckInverse(inverse, attributes);
        if (lookup.Find(model, attributes, "from", TypeRule.SingleText) is { SlugSource: not null })
            report.Contradiction(attributes.ValueSpan("from"), "a slug cannot be made from one that is made itself", "name the title");

        foreach (var syntax in attributes.Rules("showIf"))
        {
            if (syntax.Arguments is [{ Label: null, Value: var condition }])
                field.Form = field.Form with { ShowIf = Expressions.BindCondition(condition) };
            else
                report.WrongArguments(syntax.Span, "showIf", "a condition", "write it as showIf: kind == \"paid\"");
        }
    }

    private static string? TextOf(ArgumentSyntax argument) =>
        argument is { Label: null, Value: LiteralSyntax { Token: { Kind: TokenKind.String } text } } ? text.Value : null;

    private void BindPreview(BoundAttributes attributes)
    {
        if ((model.Preview = attributes.Text("preview")) is not { } path)
            return;
        if (model.Kind == ModelKind.Nested)
            report.OnlyOnCollections(attributes.Span("preview"), "preview", model.Name);
        else
            new PreviewBinder(model, path, attributes.ValueSpan("preview"), lookup, report).Check();
    }

    private void CheckInverse(Inverse inverse, BoundAttributes attributes)
    {
        var referring = new TypeRule($"a reference to {model.Name}, or a list of them", type =>
            type.Leaves().Contains(new ReferenceType(model)) && type.Leaves().All(leaf => leaf is ReferenceType)
        );
        lookup.Find(inverse.Source, attributes, "inverse", referring);

        if (inverse.Order.Count > Limits.SortFields)
            report.WrongArguments(attributes.ValueSpan("orderBy"), "orderBy", $"at most {Limits.SortFields} fields", "name fewer");
        foreach (var name in inverse.Order.Take(Limits.SortFields).Select(term => term.StartsWith('-') ? term[1..] : term))
        {
            var span = attributes.ValueSpan("orderBy");
            if (lookup.Find(inverse.Source, name, span, takesSystemFields: true) is { Type.Primitive: null } field)
                report.WrongField(span, "orderBy", name, $"{field.Type}", TypeRule.Primitives.Description);
        }
    }

    private CompoundIndex? BindIndex(AttributeSyntax syntax)
    {
        var (attribute, names) = (syntax.Name.Value, syntax.Arguments.Select(TextOf).OfType<string>().Distinct().ToList());
        if (model.Kind == ModelKind.Nested)
        {
            report.OnlyOnCollections(syntax.Span, attribute, model.Name);
            return null;
        }
        if (names.Count is < 2 or > Limits.CompoundFields || names.Count != syntax.Arguments.Count)
        {
            var remedy = $"write it as @{attribute}(\"venue\", \"day\"); for one field, put {attribute} after its type";
            report.WrongArguments(syntax.Span, attribute, $"the names of 2 to {Limits.CompoundFields} different fields", remedy);
            return null;
        }

        var isUnique = attribute == "unique";
        foreach (var (name, argument) in names.Zip(syntax.Arguments))
        {
            if (lookup.Find(model, name, argument.Span, takesSystemFields: !isUnique) is { Type.Primitive: null } field)
                report.WrongField(argument.Span, attribute, name, $"{field.Type}", TypeRule.Primitives.Description);
        }

        return new CompoundIndex(names, isUnique);
    }

    private Check? BindCheck(AttributeSyntax syntax)
    {
        var message = syntax.Arguments is [_, var second] ? TextOf(second) : null;
        if (syntax.Arguments is not [{ Label: null, Value: var written }, ..] || (syntax.Arguments.Count > 1 && message is null))
        {
            const string Example = "write it as @check(ends >= starts, \"It cannot end before it starts\")";
            report.WrongArguments(syntax.Span, "check", "a condition and a message", Example);
            return null;
        }

        return Expressions.BindCondition(written) is { } condition ? new Check(condition, message ?? $"Must hold: {condition}.") : null;
    }
}
