using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>Parses attributes in both spellings, and the values that they take.</summary>
internal sealed class AttributeParser(TokenCursor cursor, Reporter report)
{
    private const string ValueExample = "a value is a \"string\", a number, true, false or a [list]";

    private ExpressionParser Expressions => field ??= new(cursor, this, report);

    private bool AtValue => cursor.Current.Kind is TokenKind.String or TokenKind.Number or TokenKind.Name or TokenKind.OpenBracket;

    private bool AtLabel => cursor.At(TokenKind.Name) && cursor.At(TokenKind.Colon, 1);

    public List<AttributeSyntax> ParseAtSpellings()
    {
        var attributes = new List<AttributeSyntax>();
        while (cursor.At(TokenKind.At))
            ParseAtSpelling(attributes);
        return attributes;
    }

    public List<AttributeSyntax> ParseBothSpellings()
    {
        var attributes = new List<AttributeSyntax>();
        while (cursor.Current.Kind is TokenKind.At or TokenKind.OpenBrace)
        {
            if (cursor.At(TokenKind.At))
                ParseAtSpelling(attributes);
            else
                ParseBraces(attributes);
        }
        return attributes;
    }

    public LiteralSyntax ParseLiteral()
    {
        var mark = cursor.Mark();
        var token = cursor.Take();
        // Taking the "()" of now() lets the binder answer with the right spelling.
        if (
            token.Kind == TokenKind.Name
            && token.Value is not ("true" or "false")
            && cursor.At(TokenKind.OpenParen)
            && cursor.At(TokenKind.CloseParen, 1)
        )
        {
            cursor.Take();
            cursor.Take();
        }
        return cursor.Finish(mark, new LiteralSyntax(token));
    }

    public ValueSyntax? ParseValue(int depth = 0)
    {
        if (!AtValue)
        {
            cursor.Missing("a value", ValueExample);
            return null;
        }
        if (!cursor.At(TokenKind.OpenBracket))
            return ParseLiteral();
        if (depth < Limits.SchemaNesting)
            return ParseList(depth);

        report.NestedTooDeeply(cursor.Current.Span);
        cursor.SkipQuietly(() => cursor.Current.Kind is TokenKind.CloseParen or TokenKind.CloseBrace);
        return null;
    }

    private ListSyntax ParseList(int depth)
    {
        var mark = cursor.Mark();
        cursor.Take();
        var items = new List<ValueSyntax>();
        while (AtValue && !AtLabel && ParseValue(depth + 1) is { } item)
        {
            items.Add(item);
            if (cursor.TakeIf(TokenKind.Comma) is null)
                break;
        }
        cursor.Expect(TokenKind.CloseBracket, "\",\" or \"]\"", "a list is written as [\"a\", \"b\"]");
        return cursor.Finish(mark, new ListSyntax(items));
    }

    private void ParseAtSpelling(List<AttributeSyntax> attributes)
    {
        var mark = cursor.Mark();
        var problemsBefore = cursor.Problems;
        cursor.Take();
        if (cursor.Expect(TokenKind.Name, "an attribute's name", "write it as @description(\"…\")") is not { } name)
            return;

        var arguments = new List<ArgumentSyntax>();
        if (cursor.TakeIf(TokenKind.OpenParen) is not null)
        {
            while ((AtValue || AtExpression(name)) && ParseArgument(name, allowsLabel: true) is { } argument)
            {
                arguments.Add(argument);
                if (cursor.TakeIf(TokenKind.Comma) is null)
                    break;
            }
            CloseArguments();
        }
        attributes.Add(cursor.Finish(mark, new AttributeSyntax(name, arguments, isBraced: false, cursor.Problems > problemsBefore)));
    }

    private void CloseArguments()
    {
        bool CanResume() =>
            cursor.Current.StartsLine
            || cursor.AtEnd
            || cursor.Current.Kind is TokenKind.CloseParen or TokenKind.OpenBrace or TokenKind.CloseBrace or TokenKind.At;

        if (!CanResume())
        {
            var remedy = cursor.Previous.Kind == TokenKind.String ? "inside a string, write a quote as \\\" or \\'" : ValueExample;
            cursor.Skip("\")\"", remedy, CanResume);
        }
        cursor.Expect(TokenKind.CloseParen, "\")\"", "close the attribute with \")\"");
    }

    private bool AtExpression(Token attribute) => ExpressionParser.IsTakenBy(attribute) && Expressions.AtStart;

    private ArgumentSyntax? ParseArgument(Token attribute, bool allowsLabel)
    {
        var mark = cursor.Mark();
        var label = allowsLabel && AtLabel ? cursor.Take() : null;
        if (label is not null)
            cursor.Take();
        var value = ExpressionParser.IsTakenBy(attribute) ? Expressions.Parse() : ParseValue();
        return value is null ? null : cursor.Finish(mark, new ArgumentSyntax(label, value));
    }

    private void ParseBraces(List<AttributeSyntax> attributes)
    {
        var open = cursor.Take();
        while (!cursor.At(TokenKind.CloseBrace))
        {
            if (cursor.AtEnd || cursor.At(TokenKind.OpenBrace) || AtField())
            {
                report.UnclosedBrace(open.Span, model: null);
                return;
            }

            if (cursor.At(TokenKind.Name))
                attributes.Add(ParseConstraint());
            else
                cursor.Skip("a constraint", "constraints are written as { required: true, maxLength: 200 }", CanResumeInBraces);
            _ = cursor.TakeIf(TokenKind.Comma) ?? cursor.TakeIf(TokenKind.Semicolon);
        }
        cursor.Take();
    }

    private bool CanResumeInBraces() => cursor.At(TokenKind.CloseBrace) || AtLabel || cursor.Current.StartsLine;

    /// <summary>No constraint takes a capitalised word, so <c>slug: String</c> on a new line means that a brace is missing.</summary>
    private bool AtField() =>
        AtLabel
        && cursor.Current.StartsLine
        && cursor.Current.Value is not ("default" or "showIf")
        && cursor.Peek(2) is { Kind: TokenKind.Name, Value: not ("True" or "False" or "TRUE" or "FALSE") } type
        && char.IsUpper(type.Value[0]);

    private AttributeSyntax ParseConstraint()
    {
        var mark = cursor.Mark();
        var problemsBefore = cursor.Problems;
        var name = cursor.Take();
        var hasValue = cursor.TakeIf(TokenKind.Colon) is not null;
        if (
            !hasValue
            && (
                cursor.Current.Kind is TokenKind.EqualsSign or TokenKind.String or TokenKind.Number or TokenKind.OpenBracket
                || cursor.Current.Is("true")
                || cursor.Current.Is("false")
            )
        )
        {
            cursor.Missing("\":\"", $"put a colon between {Wording.Excerpt(name.Value)} and its value");
            cursor.TakeIf(TokenKind.EqualsSign);
            hasValue = true;
        }

        if (hasValue && AtLabel)
            cursor.Missing("a value", ValueExample);
        var argument = hasValue && !AtLabel ? ParseArgument(name, allowsLabel: false) : null;
        var isMalformed = cursor.Problems > problemsBefore;
        return cursor.Finish(mark, new AttributeSyntax(name, argument is null ? [] : [argument], isBraced: true, isMalformed));
    }
}
