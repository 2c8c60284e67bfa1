using Quoin.Schema.Diagnostics;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Formatting;

/// <summary>Lays a file out. Of the writer's own layout it keeps only the comments, and blank lines between fields.</summary>
internal sealed class Formatter(SourceFile file)
{
    private const int Width = 100;

    private readonly TokenWriter writer = new(file.Text);

    /// <summary>Null for a file with syntax errors, whose meaning is not known.</summary>
    public static string? Format(SourceFile file)
    {
        if (Parse(file) is not { } syntax)
            return null;
        var text = new Formatter(file).Write(syntax);
        // Error recovery looks at line breaks, so a file that is wrong in other ways could read differently afterwards.
        return Parse(new SourceFile(file.Path, text)) is { } again && Shape(again).SequenceEqual(Shape(syntax)) ? text : file.Text;
    }

    private static FileSyntax? Parse(SourceFile file)
    {
        var problems = new List<Diagnostic>();
        var syntax = Parser.Parse(file, problems);
        return problems.Exists(problem => problem.Severity == Severity.Error) ? null : syntax;
    }

    private static IEnumerable<string> Shape(SyntaxElement element) =>
        element switch
        {
            SyntaxNode node => node.Children.SelectMany(Shape).Prepend(node.GetType().Name),
            Token { Kind: not (TokenKind.Comma or TokenKind.Semicolon or TokenKind.Bar) } token => [token.Value],
            _ => [],
        };

    private static bool IsSeparator(SyntaxElement element) => element is Token { Kind: TokenKind.Comma or TokenKind.Semicolon };

    private static IEnumerable<Token> TokensOf(SyntaxElement element) => element is SyntaxNode node ? node.Tokens() : [(Token)element];

    private string Write(FileSyntax syntax)
    {
        foreach (var declaration in syntax.Declarations)
        {
            writer.Next(Gap.BlankLine, 0);
            if (declaration is ModelSyntax model)
                WriteModel(model);
            else if (declaration is UnionSyntax union)
                WriteUnion(union);
            else
                WriteInline(declaration);
        }
        return writer.Finish((Token)syntax.Children[^1]);
    }

    private void WriteModel(ModelSyntax model)
    {
        var isBroken =
            model.Attributes.Count > 0 && !Fits([.. model.Children.TakeWhile(child => child is not Token { Kind: TokenKind.OpenBrace })]);
        foreach (var child in model.Children)
        {
            switch (child)
            {
                case FieldSyntax field:
                    writer.Next(field == model.Fields[0] ? Gap.Line : Gap.LineOrBlank, 1);
                    WriteField(field);
                    continue;
                case AttributeSyntax when isBroken:
                    writer.Next(Gap.Line, 1);
                    break;
                case Token { Kind: TokenKind.OpenBrace } when isBroken:
                    writer.Next(Gap.Line, 0);
                    break;
                case Token { Kind: TokenKind.CloseBrace } close:
                    writer.Next(model.Fields.Count > 0 || close.LeadingComments.Count > 0 ? Gap.Closing : Gap.None, 0);
                    break;
            }
            WriteInline(child);
        }
    }

    private void WriteField(FieldSyntax field)
    {
        WriteAttributed([.. field.Children.TakeWhile(child => child is not PipeSyntax)], 1);
        foreach (var child in field.Children.SkipWhile(child => child is not PipeSyntax))
        {
            if (child is PipeSyntax pipe)
            {
                writer.Next(Gap.Line, 2);
                WriteAttributed(pipe.Children, 2);
            }
            else
            {
                WriteInline(child);
            }
        }
    }

    /// <summary>A field or a pipe: on one line, or else with a line for each attribute.</summary>
    private void WriteAttributed(SyntaxElement[] parts, int depth)
    {
        var attributes = parts.OfType<AttributeSyntax>().ToList();
        var isBroken = (attributes.Count > 1 || attributes is [{ IsBraced: true }]) && !Fits(parts, depth);
        SyntaxElement? previous = null;
        foreach (var part in parts)
        {
            if (part is AttributeSyntax && isBroken)
                writer.Next(Gap.Line, depth + 1);
            else if (part is AttributeSyntax { IsBraced: true } && previous is AttributeSyntax)
                writer.Insert(",");
            else if (part is Token { Kind: TokenKind.CloseBrace } && (isBroken || previous is not AttributeSyntax))
                writer.Next(isBroken ? Gap.Closing : Gap.None, depth);

            WriteInline(part);
            previous = IsSeparator(part) ? previous : part;
        }
    }

    private void WriteUnion(UnionSyntax union)
    {
        var isBroken = !Fits(union.Children);
        foreach (var child in union.Children)
        {
            if (child is Token { Kind: TokenKind.Bar } bar)
            {
                writer.Drop(bar);
                continue;
            }
            if (child is SyntaxNode && isBroken)
                writer.Next(Gap.Line, 1);
            WriteInline(child, prefix: child is SyntaxNode && (isBroken || child != union.Members[0]) ? "| " : "");
        }
    }

    /// <summary>Commas and semicolons are dropped, and commas put back between the items of a list.</summary>
    private void WriteInline(SyntaxElement element, string prefix = "")
    {
        if (element is Token token)
        {
            if (IsSeparator(token))
                writer.Drop(token);
            else
                writer.Write(token, prefix);
            return;
        }

        var (node, hasItem) = ((SyntaxNode)element, false);
        foreach (var child in node.Children)
        {
            var isItem = child is ArgumentSyntax or ParameterSyntax || (node is ListSyntax && child is ValueSyntax);
            if (isItem && hasItem)
                writer.Insert(",");
            if (node is TypeSyntax && child != node.Children[0])
                writer.Next(Gap.None);
            hasItem |= isItem;
            WriteInline(child, child == node.Children[0] ? prefix : "");
        }
    }

    /// <summary>Measured on the tokens that stay, so that the answer is the same before and after formatting.</summary>
    private bool Fits(SyntaxElement[] parts, int depth = 0)
    {
        var tokens = parts.SelectMany(TokensOf).ToList();
        var kept = tokens.FindAll(token => !IsSeparator(token) && token.Kind != TokenKind.Bar);
        var text = file.Text.AsSpan();
        var length = 2 * depth;
        foreach (var token in tokens.Skip(1).Where(token => token.Span.End <= kept[^1].Span.End))
        {
            if (token.LeadingComments.Count > 0)
                return false;
        }
        for (var i = 0; i < kept.Count; i++)
        {
            length += kept[i].Span.Length + (i > 0 && TokenWriter.IsSpaced(kept[i - 1], kept[i]) ? 1 : 0);
            if (text[kept[i].Span.Start..kept[i].Span.End].ContainsAny('\n', '\r'))
                return false;
        }
        return length
                + parts.Sum(part =>
                    part switch
                    {
                        AttributeSyntax { IsBraced: true } => 1,
                        TypeSyntax or LiteralMemberSyntax when kept[0].Is("union") => 2,
                        _ => 0,
                    }
                )
            <= Width;
    }
}
