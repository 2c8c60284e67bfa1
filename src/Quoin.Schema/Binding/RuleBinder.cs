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
        lookup.Find(model, attributes, "title", TypeRule.Primitives);
        model.Checks = [.. attributes.Rules("check").Select(BindCheck).OfType<Check>()];
    }

    public void BindField(Field field, BoundAttributes attributes)
    {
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
