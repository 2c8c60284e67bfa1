using Quoin.Schema.Diagnostics;

namespace Quoin.Schema.Syntax;

/// <summary>Parses a condition. From the loosest to the tightest: <c>||</c>, <c>&amp;&amp;</c>, a comparison, <c>!</c>.</summary>
internal sealed class ExpressionParser(TokenCursor cursor, AttributeParser values, Reporter report)
{
    private const string Example = "a condition is written as: kind == \"paid\" && price > 0";

    public bool AtStart => cursor.Current.Kind is TokenKind.Not or TokenKind.OpenParen;

    private bool AtComparison =>
        cursor.Current is { Kind: TokenKind.Operator, Value: "==" or "!=" or "<" or "<=" or ">" or ">=" }
        || (cursor.Current.Is("in") && !cursor.At(TokenKind.Colon, 1));

    /// <summary>Whether the attribute of this name takes an expression.</summary>
    public static bool IsTakenBy(Token attribute) => attribute.Is("check") || attribute.Is("showIf");

    /// <summary>Null after a report.</summary>
    public ValueSyntax? Parse(int depth = 0) => ParseRow("||", () => ParseRow("&&", () => ParseComparison(depth)));

    private static string? AdviceOn(Token token) =>
        token.Value switch
        {
            _ when token.Kind == TokenKind.String => null,
            "=" or "===" or "is" => "compare with ==",
            "!==" or "<>" => "write != instead",
            "=>" => "write >= instead",
            "&" or "and" or "AND" => "join conditions with &&",
            "|" or "or" or "OR" => "join conditions with ||",
            "+" or "*" or ['-', ..] => "a condition compares values, and does no arithmetic",
            "not" => "write !(a in b)",
            "(" => "there are no functions; use .length, or \"a\" in tags",
            "?" => "there is no \"?\": write (a && b) || (!a && c) for a choice, and a plain path, which is unset where it ends early",
            _ => null,
        };

    private ValueSyntax? ParseRow(string sign, Func<ValueSyntax?> parseOperand)
    {
        bool AtSign() => cursor.At(TokenKind.Operator) && cursor.Current.Value == sign;

        var mark = cursor.Mark();
        var first = parseOperand();
        if (first is null || !AtSign())
            return first;

        var (token, operands) = (cursor.Current, new List<ValueSyntax> { first });
        while (AtSign())
        {
            cursor.Take();
            if (parseOperand() is not { } next)
                return null;
            operands.Add(next);
        }

        return cursor.Finish(mark, new OperationSyntax(token, operands));
    }

    private ValueSyntax? ParseComparison(int depth)
    {
        var mark = cursor.Mark();
        var result = ParseOperand(depth);
        if (result is not null && AtComparison)
        {
            var sign = cursor.Take();
            result = ParseOperand(depth) is { } right ? cursor.Finish(mark, new OperationSyntax(sign, [result, right])) : null;
        }

        var advice = AtComparison ? "compare two values at a time: a < b && b < c" : AdviceOn(cursor.Current);
        return result is null || advice is null ? result : GiveUp("the condition to go on or end", advice);
    }

    private ValueSyntax? ParseOperand(int depth)
    {
        if (depth == Limits.SchemaNesting)
        {
            report.NestedTooDeeply(cursor.Current.Span);
            cursor.SkipQuietly(AtEndOfAttribute);
            return null;
        }

        var mark = cursor.Mark();
        switch (cursor.Current)
        {
            case { Kind: TokenKind.Not }:
                var sign = cursor.Take();
                return ParseOperand(depth + 1) is { } negated ? cursor.Finish(mark, new OperationSyntax(sign, [negated])) : null;
            case { Kind: TokenKind.OpenParen }:
                cursor.Take();
                if (Parse(depth + 1) is not { } inner)
                    return null;
                return cursor.TakeIf(TokenKind.CloseParen) is null
                    ? GiveUp("\")\"", "close the bracket")
                    : cursor.Finish(mark, new BracketSyntax(inner));
            case { Kind: TokenKind.Name, Value: "not" } when cursor.At(TokenKind.Name, 1) || cursor.At(TokenKind.OpenParen, 1):
                return GiveUp("a value", "write ! for \"not\"");
            case { Kind: TokenKind.Name, Value: not ("true" or "false" or "null") }:
                return ParsePath();
            case { Kind: TokenKind.Name or TokenKind.String or TokenKind.Number or TokenKind.OpenBracket }:
                return values.ParseValue();
            default:
                return GiveUp("a field or a value", Example);
        }
    }

    private ValueSyntax? ParsePath()
    {
        var mark = cursor.Mark();
        List<Token> names = [cursor.Take()];
        while (cursor.TakeIf(TokenKind.Dot) is not null)
        {
            if (cursor.TakeIf(TokenKind.Name) is not { } name)
                return GiveUp("a field's name", "a path is written as seo.title");
            names.Add(name);
        }

        return cursor.Finish(mark, new PathSyntax(names));
    }

    /// <summary>What follows a mistake could mean anything, so the rest of the attribute is skipped.</summary>
    private ValueSyntax? GiveUp(string expected, string remedy)
    {
        if (cursor.AtEnd || AtEndOfAttribute())
            cursor.Missing(expected, remedy);
        else
            cursor.Skip(expected, remedy, AtEndOfAttribute);
        return null;
    }

    private bool AtEndOfAttribute() =>
        cursor.Current.Kind is TokenKind.OpenBrace or TokenKind.CloseBrace or TokenKind.At
        || (cursor.Previous.Kind == TokenKind.CloseParen && cursor.Current.StartsLine);
}
