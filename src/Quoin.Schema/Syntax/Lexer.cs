using System.Globalization;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

internal sealed class Lexer(SourceFile file, Reporter report)
{
    private readonly string text = file.Text;
    private readonly HashSet<string> names = [];
    private int position;

    /// <summary>Operators exist only here. Elsewhere a "!" or "&lt;" is another language's habit, and gets advice.</summary>
    private bool isInExpression;

    public static List<Token> Tokenize(SourceFile file, Reporter report)
    {
        var lexer = new Lexer(file, report);
        var tokens = new List<Token>(file.Text.Length / 3);
        do
        {
            tokens.Add(lexer.Next());
            lexer.isInExpression = tokens[^1].Kind switch
            {
                TokenKind.OpenBrace or TokenKind.CloseBrace or TokenKind.At => false,
                TokenKind.OpenParen or TokenKind.Colon when tokens is [.., var name, _] && ExpressionParser.IsTakenBy(name) => true,
                _ => lexer.isInExpression,
            };
        } while (tokens[^1].Kind != TokenKind.EndOfFile);
        return tokens;
    }

    public static bool IsNameStart(char c) => char.IsLetter(c) || c is '_' or '$';

    public static bool IsNamePart(char c) =>
        IsNameStart(c)
        || char.IsDigit(c)
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private char Peek(int ahead = 0) => position + ahead < text.Length ? text[position + ahead] : '\0';

    private Token Next()
    {
        var fullStart = position;
        var comments = SkipTrivia();
        var start = position;
        var problemsBefore = report.Count;
        var (kind, value) = Scan();
        return new Token(kind, fullStart, new TextSpan(start, position), value ?? text[start..position])
        {
            LeadingComments = comments ?? (IReadOnlyList<TextSpan>)[],
            StartsLine = fullStart == 0 || text.AsSpan(fullStart..start).ContainsAny('\n', '\r'),
            IsMalformed = report.Count > problemsBefore,
        };
    }

    private List<TextSpan>? SkipTrivia()
    {
        List<TextSpan>? comments = null;
        while (position < text.Length)
        {
            var start = position;
            if (TextDecoder.IsBlank(Peek()))
            {
                position++;
                continue;
            }

            if (Peek() == '/' && Peek(1) == '*')
            {
                SkipBlockComment();
            }
            else if (Peek() == '/' && Peek(1) == '/')
            {
                position = EndOfLine();
            }
            else if (Peek() == '#')
            {
                report.HashComment(new TextSpan(start, start + 1));
                position = EndOfLine();
            }
            else
            {
                break;
            }
            (comments ??= []).Add(new TextSpan(start, position));
        }
        return comments;
    }

    private void SkipBlockComment()
    {
        var close = text.IndexOf("*/", position + 2, StringComparison.Ordinal);
        if (close < 0)
            report.UnclosedComment(new TextSpan(position, position + 2));
        position = close < 0 ? text.Length : close + 2;
    }

    private int EndOfLine() => text.AsSpan(position).IndexOfAny('\n', '\r') is >= 0 and var found ? position + found : text.Length;

    private (TokenKind Kind, string? Value) Scan()
    {
        if (position == text.Length)
            return (TokenKind.EndOfFile, "");

        var (c, start) = (Peek(), position);
        if (IsNameStart(c))
        {
            while (IsNamePart(Peek()))
                position++;
            return (TokenKind.Name, Intern(text.AsSpan(start..position)));
        }
        if (char.IsAsciiDigit(c) || (c == '-' && char.IsAsciiDigit(Peek(1))))
            return ScanNumber();
        if (c is '"' or '\'' || TextDecoder.IsCurlyQuote(c))
            return (TokenKind.String, StringScanner.Scan(text, ref position, report));
        if (((isInExpression ? Operator(c, Peek(1)) : null) ?? Punctuation(c, Peek(1))) is var (kind, spelling))
        {
            position += spelling.Length;
            return (kind, spelling);
        }
        return ScanUnknown();
    }

    /// <summary>A schema uses few names many times.</summary>
    private string Intern(ReadOnlySpan<char> name)
    {
        if (!names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var known))
            names.Add(known = name.ToString());
        return known;
    }

    private (TokenKind, string)? Operator(char c, char next) =>
        (c, next) switch
        {
            ('=' or '!', '=') when Peek(2) == '=' => (TokenKind.Operator, $"{c}=="),
            ('=' or '!' or '<' or '>', '=') or ('&', '&') or ('|', '|') or ('<', '>') => (TokenKind.Operator, $"{c}{next}"),
            ('<' or '>' or '&' or '+' or '*', _) => (TokenKind.Operator, $"{c}"),
            ('!', _) => (TokenKind.Not, "!"),
            ('.', _) => (TokenKind.Dot, "."),
            _ => null,
        };

    private static (TokenKind, string)? Punctuation(char c, char next) =>
        (c, next) switch
        {
            ('-', '>') => (TokenKind.Arrow, "->"),
            ('=', '>') => (TokenKind.FatArrow, "=>"),
            ('{', _) => (TokenKind.OpenBrace, "{"),
            ('}', _) => (TokenKind.CloseBrace, "}"),
            ('[', _) => (TokenKind.OpenBracket, "["),
            (']', _) => (TokenKind.CloseBracket, "]"),
            ('(', _) => (TokenKind.OpenParen, "("),
            (')', _) => (TokenKind.CloseParen, ")"),
            (':', _) => (TokenKind.Colon, ":"),
            (',', _) => (TokenKind.Comma, ","),
            (';', _) => (TokenKind.Semicolon, ";"),
            ('?', _) => (TokenKind.Question, "?"),
            ('@', _) => (TokenKind.At, "@"),
            ('=', _) => (TokenKind.EqualsSign, "="),
            ('|', _) => (TokenKind.Bar, "|"),
            _ => null,
        };

    private (TokenKind, string?) ScanNumber()
    {
        var start = position++;
        // Taking in what clings to the digits makes "10px" and "1.2.3" one error instead of several.
        while (IsNamePart(Peek()) || Peek() == '.' || (Peek() is '+' or '-' && Peek(-1) is 'e' or 'E'))
            position++;

        var spelling = text[start..position];
        if (
            char.IsAsciiDigit(spelling[^1])
            && double.TryParse(spelling, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
        )
        {
            return (TokenKind.Number, spelling);
        }
        report.BadNumber(new TextSpan(start, position), spelling);
        return (TokenKind.Number, "0");
    }

    private (TokenKind, string?) ScanUnknown()
    {
        var start = position++;
        while (position < text.Length && !StartsToken(Peek(), Peek(1)))
            position++;
        report.UnexpectedCharacter(new TextSpan(start, position), text[start..position]);
        return (TokenKind.Unknown, null);
    }

    private static bool StartsToken(char c, char next) =>
        IsNamePart(c)
        || TextDecoder.IsBlank(c)
        || TextDecoder.IsCurlyQuote(c)
        || c is '"' or '\'' or '/' or '#'
        || Punctuation(c, next) is not null;
}
