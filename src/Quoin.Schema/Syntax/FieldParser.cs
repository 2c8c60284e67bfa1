using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>Parses fields, their types and their pipes. The colon is the only thing here that depends on the dialect.</summary>
internal sealed class FieldParser(TokenCursor cursor, AttributeParser attributes, Dialect dialect, Reporter report)
{
    public FieldSyntax ParseField()
    {
        var mark = cursor.Mark();
        var name = cursor.Take();
        var type = ParseFieldType(name);
        var fieldAttributes = attributes.ParseBothSpellings();
        if (cursor.At(TokenKind.EqualsSign))
        {
            var example = dialect == Dialect.Laizy ? "{ default: 0 }" : "@default(0)";
            cursor.Missing("the next field", $"a default is written as {example}");
            cursor.Take();
            attributes.ParseValue();
        }

        var pipes = new List<PipeSyntax>();
        while (cursor.At(TokenKind.Arrow))
            pipes.Add(ParsePipe());
        _ = cursor.TakeIf(TokenKind.Comma) ?? cursor.TakeIf(TokenKind.Semicolon);
        return cursor.Finish(mark, new FieldSyntax(name, type, fieldAttributes, pipes));
    }

    public TypeSyntax ParseType()
    {
        var mark = cursor.Mark();
        var name = cursor.Take();
        var depth = 0;
        Token? question = null;
        while (cursor.Current.Kind is TokenKind.OpenBracket or TokenKind.Question)
        {
            if (question is not null)
                report.QuestionMarkNotLast(question.Span, name.Value);
            question = cursor.TakeIf(TokenKind.Question);
            if (question is not null)
                continue;

            var open = cursor.Take();
            cursor.Expect(TokenKind.CloseBracket, "\"]\"", $"a list is written as {Wording.Excerpt(name.Value)}[]");
            if (++depth == Limits.SchemaNesting + 1)
                report.NestedTooDeeply(open.Span);
        }
        return cursor.Finish(mark, new TypeSyntax(name, Math.Min(depth, Limits.SchemaNesting), question));
    }

    private TypeSyntax? ParseFieldType(Token name)
    {
        var separator = dialect == Dialect.Laizy ? ": " : " ";
        string Example(string typeName = "String") => Wording.Excerpt(name.Value) + separator + Wording.Excerpt(typeName);
        if (cursor.At(TokenKind.Question))
            report.QuestionMarkOnName(cursor.Take().Span, Example() + "?");

        var colon = cursor.TakeIf(TokenKind.Colon);
        if (!cursor.At(TokenKind.Name) || AtNextField(hasColon: colon is not null))
        {
            SkipMissingType(Example());
            return null;
        }

        var type = ParseType();
        if (colon is null && dialect == Dialect.Laizy)
            report.MissingColon(name.Span, Example(type.Name.Value));
        else if (colon is not null && dialect == Dialect.Flowform)
            report.ColonInFlowform(colon.Span, Example(type.Name.Value));

        if (cursor.At(TokenKind.Bar))
            cursor.Skip("the next field", "give the union a name, as in union Choice = A | B, and use that name here", AtEndOfField);
        return type;
    }

    private void SkipMissingType(string example)
    {
        var remedy = cursor.Current.Kind switch
        {
            TokenKind.OpenBracket => $"a list is written as {example}[]",
            TokenKind.String => "give the choices a name, as in union Tone = \"formal\" | \"casual\", and use that name here",
            _ => $"give the field a type, as in {example}",
        };
        if (cursor.AtEnd || AtEndOfField())
            cursor.Missing("a type", remedy);
        else
            cursor.Skip("a type", remedy, AtEndOfField);
    }

    private bool AtEndOfField() =>
        cursor.Current.StartsLine || cursor.Current.Kind is TokenKind.CloseBrace or TokenKind.OpenBrace or TokenKind.At or TokenKind.Arrow;

    /// <summary>Line breaks mean nothing, so this only holds where taking the name as a type is certain to fail later.</summary>
    private bool AtNextField(bool hasColon) =>
        cursor.Current.StartsLine
        && (cursor.At(TokenKind.Colon, 1) || (!hasColon && dialect == Dialect.Flowform && cursor.NamesAhead() % 2 == 0));

    private PipeSyntax ParsePipe()
    {
        const string Example = "a pipe is written as: -> DALLE3 as picture";
        var mark = cursor.Mark();
        cursor.Take();
        // In "-> fn as out" the function itself is called fn; in "-> fn as as out" it is called as.
        if (cursor.Current.Is("fn") && cursor.At(TokenKind.Name, 1) && (!cursor.Peek(1).Is("as") || cursor.Peek(2).Is("as")))
            cursor.Take();

        var function = cursor.Expect(TokenKind.Name, "a function", Example);
        Token? output = null;
        if (cursor.Current.Is("as"))
        {
            cursor.Take();
            output = cursor.Expect(TokenKind.Name, "a name for the result", Example);
        }
        else
        {
            cursor.Missing("\"as\"", Example);
            if (cursor.At(TokenKind.Name) && !cursor.Current.StartsLine)
                output = cursor.Take();
        }
        return cursor.Finish(mark, new PipeSyntax(function, output, attributes.ParseBothSpellings()));
    }
}
