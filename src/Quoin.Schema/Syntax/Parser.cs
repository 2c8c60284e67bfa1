using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>Parses declarations. It never throws: what it cannot place it reports, skips and keeps in the tree.</summary>
internal sealed class Parser
{
    private static readonly string[] Keywords = ["model", "union", "fn", "attribute"];

    private readonly TokenCursor cursor;
    private readonly Reporter report;
    private readonly AttributeParser attributes;
    private readonly FieldParser fields;
    private readonly int unclosedBraces;
    private int recoveredBraces;

    private Parser(SourceFile file, List<Token> tokens, Reporter report)
    {
        this.report = report;
        cursor = new TokenCursor(tokens, report);
        attributes = new AttributeParser(cursor, report);
        fields = new FieldParser(cursor, attributes, file.Dialect, report);
        unclosedBraces = tokens.Sum(token =>
            token.Kind switch
            {
                TokenKind.OpenBrace => 1,
                TokenKind.CloseBrace => -1,
                _ => 0,
            }
        );
    }

    public static FileSyntax Parse(SourceFile file, List<Diagnostic> diagnostics)
    {
        var report = new Reporter(file, diagnostics);
        var tokens = Lexer.Tokenize(file, report);
        var parser = new Parser(file, tokens, report);
        var declarations = new List<DeclarationSyntax>();
        while (!parser.cursor.AtEnd)
        {
            if (parser.ParseDeclaration() is { } declaration)
                declarations.Add(declaration);
        }
        parser.cursor.Take();
        // A long list is collected late, and would keep every token of every keystroke alive until then.
        tokens.Clear();
        return parser.cursor.Finish(0, new FileSyntax(file, declarations));
    }

    private DeclarationSyntax? ParseDeclaration()
    {
        var mark = cursor.Mark();
        var misplaced = attributes.ParseAtSpellings();
        if (misplaced.Count > 0)
            report.AttributeBeforeDeclaration(misplaced[0].Span, misplaced[0].Name.Value);

        DeclarationSyntax? declaration = ReadKeyword() switch
        {
            "model" => ParseModel(misplaced),
            "union" => ParseUnion(),
            "fn" => ParseFunction(),
            "attribute" => new AttributeDeclarationSyntax(ExpectName("attribute"), cursor.At(TokenKind.OpenParen) ? ParseParameters() : []),
            _ => null,
        };
        if (declaration is null)
            return null;
        cursor.TakeIf(TokenKind.Semicolon);
        return cursor.Finish(mark, declaration);
    }

    private string? ReadKeyword()
    {
        var word = cursor.Current;
        if (AtKeyword())
            return cursor.Take().Value;
        if (cursor.AtEnd)
            return null;

        if (word.Kind == TokenKind.Name && cursor.At(TokenKind.Name, 1))
        {
            var meant = word.Value switch
            {
                "class" or "interface" or "struct" or "table" or "collection" => "model",
                "type" => cursor.At(TokenKind.EqualsSign, 2) ? "union" : "model",
                "function" or "func" => "fn",
                _ => Spelling.Closest(word.Value, Keywords),
            };
            if (meant is not null)
            {
                report.WrongKeyword(cursor.Take().Span, word.Value, meant);
                return meant;
            }
        }

        var remedy = word.Is("enum")
            ? "write a union of literals: union Tone = \"formal\" | \"casual\""
            : "a declaration starts with model, union, fn or attribute";
        cursor.Skip("a declaration", remedy, () => AtKeyword() && cursor.At(TokenKind.Name, 1));
        return null;
    }

    private bool AtKeyword() => cursor.At(TokenKind.Name) && Keywords.Contains(cursor.Current.Value);

    private Token? ExpectName(string keyword) => cursor.Expect(TokenKind.Name, "a name", $"put the name after \"{keyword}\"");

    private ModelSyntax ParseModel(List<AttributeSyntax> modelAttributes)
    {
        var name = ExpectName("model");
        modelAttributes.AddRange(attributes.ParseAtSpellings());
        if (!cursor.At(TokenKind.OpenBrace) && !cursor.Current.StartsLine && !cursor.AtEnd)
        {
            cursor.Skip("\"{\"", "a model's name is one word, followed by attributes and then its fields in braces", () =>
                cursor.At(TokenKind.OpenBrace) || cursor.Current.StartsLine
            );
        }
        var open = cursor.Expect(TokenKind.OpenBrace, "\"{\"", "a model's fields stand between braces");

        var body = new List<FieldSyntax>();
        while (!cursor.At(TokenKind.CloseBrace) && !cursor.AtEnd && !AtNextDeclaration(isOpen: open is not null))
        {
            if (cursor.At(TokenKind.Name))
                body.Add(fields.ParseField());
            else
                SkipInModel();
        }

        if (cursor.TakeIf(TokenKind.CloseBrace) is null && open is not null)
        {
            recoveredBraces++;
            report.UnclosedBrace(open.Span, name?.Value);
        }
        return new ModelSyntax(name, modelAttributes, body);
    }

    private void SkipInModel()
    {
        var remedy = cursor.At(TokenKind.At)
            ? "a model's attributes go between its name and \"{\", a field's after its type"
            : "a field starts with its name, in letters and digits";
        var depth = 0;
        cursor.Skip("a field", remedy, () =>
        {
            depth += cursor.Previous.Kind switch
            {
                TokenKind.OpenBrace => 1,
                TokenKind.CloseBrace => -1,
                _ => 0,
            };
            return depth <= 0 && (cursor.At(TokenKind.CloseBrace) || (cursor.At(TokenKind.Name) && cursor.Current.StartsLine));
        });
    }

    /// <summary><c>model Part { … }</c> is also a good field, so it only ends this model when a brace is known to be missing.</summary>
    private bool AtNextDeclaration(bool isOpen) =>
        cursor.At(TokenKind.Name)
        && cursor.At(TokenKind.Name, 1)
        && cursor.Current.Value switch
        {
            "model" => (!isOpen || unclosedBraces > recoveredBraces) && cursor.Peek(2).Kind is TokenKind.OpenBrace or TokenKind.At,
            "union" => cursor.At(TokenKind.EqualsSign, 2),
            "fn" or "attribute" => cursor.At(TokenKind.OpenParen, 2),
            _ => false,
        };

    private UnionSyntax ParseUnion()
    {
        const string Example = "write it as: union Block = Text | Picture";
        var name = ExpectName("union");
        cursor.Expect(TokenKind.EqualsSign, "\"=\"", Example);
        cursor.TakeIf(TokenKind.Bar);

        var members = new List<SyntaxNode>();
        do
        {
            if (cursor.Current.Kind is TokenKind.String or TokenKind.Number || cursor.Current.Is("true") || cursor.Current.Is("false"))
                members.Add(
                    cursor.Finish(cursor.Mark(), new LiteralMemberSyntax(attributes.ParseLiteral(), attributes.ParseAtSpellings()))
                );
            else if (cursor.At(TokenKind.Name) && !AtNextDeclaration(isOpen: false))
                members.Add(fields.ParseType());
            else
                cursor.Missing("a union member", Example);
        } while (TakeMemberSeparator());
        return new UnionSyntax(name, members);
    }

    private bool TakeMemberSeparator()
    {
        if (cursor.At(TokenKind.Comma))
            cursor.Missing("\"|\"", "members are separated by \"|\"");
        return (cursor.TakeIf(TokenKind.Bar) ?? cursor.TakeIf(TokenKind.Comma)) is not null;
    }

    private FunctionSyntax ParseFunction()
    {
        const string Example = "write it as: fn readingTime(text: Markdown) => Int";
        var name = ExpectName("fn");
        var parameters = ParseParameters();
        if (cursor.Expect(TokenKind.FatArrow, "\"=>\"", Example) is null && cursor.Current.Kind is TokenKind.Arrow or TokenKind.Colon)
            cursor.Take();

        if (cursor.At(TokenKind.Name) && !AtNextDeclaration(isOpen: false))
            return new FunctionSyntax(name, parameters, fields.ParseType());
        cursor.Missing("the return type", Example);
        return new FunctionSyntax(name, parameters, null);
    }

    private List<ParameterSyntax> ParseParameters()
    {
        const string Example = "parameters are written as (text: String, count: Int)";
        var parameters = new List<ParameterSyntax>();
        if (cursor.Expect(TokenKind.OpenParen, "\"(\"", Example) is null)
            return parameters;

        while (cursor.At(TokenKind.Name) && !AtNextDeclaration(isOpen: false))
        {
            var mark = cursor.Mark();
            var name = cursor.Take();
            cursor.Expect(TokenKind.Colon, "\":\"", Example);
            var type = cursor.At(TokenKind.Name) ? fields.ParseType() : null;
            if (type is null)
                cursor.Missing("a type", Example);
            parameters.Add(cursor.Finish(mark, new ParameterSyntax(name, type)));
            cursor.TakeIf(TokenKind.Comma);
        }
        cursor.Expect(TokenKind.CloseParen, "\")\"", Example);
        return parameters;
    }
}
