using System.Text.Json.Nodes;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Schema.Binding;

/// <summary>Checks an expression's names and types. A part that has been reported is null, and draws no further error.</summary>
internal sealed class ExpressionBinder(Model model, FieldLookup lookup, Reporter report)
{
    public Expression? BindCondition(ValueSyntax syntax)
    {
        if (Bind(syntax) is not { } bound)
            return null;
        if (TypeOf(bound)?.Primitive == KnownScalars.Boolean)
            return bound.Expression;

        var remedy =
            bound.Expression is Expression.Constant
                ? "write the condition without quotes, as in kind == \"paid\""
                : $"compare it, as in {Wording.Excerpt($"{bound.Expression}")} != null";
        report.NotACondition(syntax.Span, Describe(bound), remedy);
        return null;
    }

    private static FieldType? TypeOf(Typed bound) =>
        bound.Type ?? (bound.Expression is Expression.Constant { Value: JsonValue value } ? TypeOf(value) : null);

    private static ScalarType TypeOf(JsonValue value) =>
        value switch
        {
            _ when value.AsText() is not null => ScalarType.String,
            _ when value.AsNumber() is not null => ScalarType.Float,
            _ => ScalarType.Boolean,
        };

    /// <summary>The scalar by whose rules its values compare; null where they do not.</summary>
    private static Scalar? FamilyOf(FieldType? type) => type?.Primitive is { IsNumber: true } ? KnownScalars.Float : type?.Primitive;

    private static string Describe(Typed bound) => Wording.Excerpt($"{bound.Expression}") + (bound.Type is null ? "" : $" ({bound.Type})");

    private static Typed Truth(string sign, params IReadOnlyList<Expression> operands) =>
        new(new Expression.Operation(sign, operands), ScalarType.Boolean, default);

    private Typed? Bind(ValueSyntax syntax)
    {
        var bound = syntax switch
        {
            BracketSyntax bracket => Bind(bracket.Inner),
            PathSyntax path => BindPath(path.Names),
            OperationSyntax { Sign.Value: "!" or "&&" or "||" } logic => BindLogic(logic),
            OperationSyntax comparison => BindComparison(comparison),
            LiteralSyntax { Token: var word } when word.Is("null") => new Typed(new Expression.Constant(null), null, default),
            _ => Literals.Evaluate(syntax, report) is { } value ? new Typed(new Expression.Constant(value), null, default) : null,
        };
        return bound is null ? null : bound with { Span = syntax.Span };
    }

    private Typed? BindLogic(OperationSyntax syntax)
    {
        var operands = syntax.Operands.Select(BindCondition).ToList();
        return operands.Contains(null) ? null : Truth(syntax.Sign.Value, [.. operands.OfType<Expression>()]);
    }

    private Typed? BindPath(IReadOnlyList<Token> names)
    {
        Expression.Path Through(int count) => new([.. names.Take(count).Select(name => name.Value)]);

        FieldType type = new NestedType(model);
        foreach (var (i, name) in names.Index())
        {
            var isMeasurable = type is ListType || type.Primitive?.IsText == true;
            if (isMeasurable && name.Is(Expression.Length) && i == names.Count - 1)
                return new Typed(new Expression.Operation(Expression.Length, [Through(i)]), ScalarType.Int, default);

            if (type is not NestedType owner)
            {
                report.NoWayThrough(name.Span, $"{Through(i)}", $"{type}", WhyNoWayThrough(type));
                return null;
            }
            if (lookup.Find(owner.Model, name.Value, name.Span, takesSystemFields: i == 0) is not { } field)
                return null;
            type = field.Type;
        }

        return new Typed(Through(names.Count), type, default);
    }

    private static string WhyNoWayThrough(FieldType type) =>
        type switch
        {
            ReferenceType => "it is another entry, which can change without this one; compare its id, or with null",
            ListType => "a list has only .length; put a @check on the model of its items",
            UnionType { Primitive: null } => "its members differ; put a @check on each of them",
            _ => "it has no fields" + (type.IsText ? ", only .length" : ""),
        };

    private Typed? BindComparison(OperationSyntax syntax)
    {
        if (
            syntax.Operands[0] is OperationSyntax { Sign.Value: "!" } negation
            && Bind(negation.Operands[0]) is { } negated
            && TypeOf(negated)?.Primitive != KnownScalars.Boolean
        )
        {
            report.NotACondition(
                negation.Span,
                Describe(negated),
                "! takes only what follows it, so put the comparison in brackets: !(a == b)"
            );
            return null;
        }

        var (left, sign) = (Bind(syntax.Operands[0]), syntax.Sign.Value);
        if (
            syntax.Operands[1] is PathSyntax { Names: [var word] }
            && model.Find(word.Value) is null
            && left?.Type?.Alternatives.Contains(new LiteralType(word.Value)) == true
        )
        {
            report.BareWord(word.Span, word.Value);
            return null;
        }

        var right = Bind(syntax.Operands[1]);
        if (left is null || right is null)
            return null;

        if ((WhyNotComparable(left, sign, right) ?? WhyNeverEmpty(left, right) ?? WhyNeverEmpty(right, left)) is { } reason)
        {
            report.CannotCompare(syntax.Span, Describe(left), sign, Describe(right), reason);
            return null;
        }

        var first = Conform(left, sign == "in" ? (right.Type as ListType)?.Item : right.Type, sign);
        var second = Conform(right, left.Type, sign);
        return first is null || second is null ? null : Truth(sign, first, second);
    }

    private static string? WhyNotComparable(Typed left, string sign, Typed right)
    {
        var isEquality = sign is "==" or "!=";
        if (left.Type is null && right.Type is null)
            return "one side has to be a field, whose name stands without quotes";
        if (left.Expression is Expression.Constant { Value: null } || right.Expression is Expression.Constant { Value: null })
            return isEquality ? null : "null goes only with == and !=";
        if (sign == "in" && right is { Type: not ListType, Expression: not Expression.Constant { Value: JsonArray } })
            return "put a list after \"in\", as in kind in [\"a\", \"b\"]";

        FieldType?[] sides = [left.Type, sign == "in" ? (right.Type as ListType)?.Item : right.Type];
        var types = sides.OfType<FieldType>().ToList();
        var comparesMixedUnion = (isEquality || sign == "in") && types is [UnionType];
        if (!comparesMixedUnion && types.Exists(type => FamilyOf(type) is null))
            return "a list, a nested value or Json compares only with null; use its .length or its fields, or \"in\"";
        if (types is [var a, var b] && FamilyOf(a) != FamilyOf(b))
            return "both sides need the same type";

        var isOrdered = FamilyOf(types[0]) != KnownScalars.Boolean && !types.Exists(type => type is ReferenceType);
        return isEquality || sign == "in" || isOrdered ? null : "it has no order; use == or !=";
    }

    private string? WhyNeverEmpty(Typed side, Typed other) =>
        side.Expression is Expression.Path path
        && path.FieldsIn(model).Last().TakesEmptyAsUnset
        && other.Expression is Expression.Constant constant
        && constant.Value.AsText() is ""
            ? "an optional text that is empty is unset, so compare it with null"
            : null;

    /// <summary>Gives a constant the form in which the other side is stored, such as a time in UTC.</summary>
    private Expression? Conform(Typed side, FieldType? other, string sign)
    {
        if (side.Expression is not Expression.Constant { Value: { } value } || other is null)
            return side.Expression;

        // A bound need not be a value that the field could hold, and a literal that is misspelt must not pass.
        var isExact = sign is "==" or "!=" or "in" && !other.IsNumber;
        var type = isExact ? other : new ScalarType(FamilyOf(other) ?? KnownScalars.String);
        var validator = new ValueValidator(default);
        var isList = value is JsonArray && sign == "in" && side.Type is null;
        var stored = validator.Value(value, isList ? new ListType(type) : type, Constraints.None, ValuePath.Root);
        if (validator.Errors is not [var error, ..])
            return new Expression.Constant(stored);

        report.ConstantDoesNotFit(side.Span, $"{other}", Wording.LowerFirst(error.Message).TrimEnd('.'));
        return null;
    }

    /// <param name="Type">Null for a constant, which takes the type of what it is compared with.</param>
    private sealed record Typed(Expression Expression, FieldType? Type, TextSpan Span);
}
