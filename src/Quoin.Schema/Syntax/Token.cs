using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

internal enum TokenKind
{
    Name,
    String,
    Number,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    OpenParen,
    CloseParen,
    Colon,
    Comma,
    Semicolon,
    Question,
    At,
    EqualsSign,
    Bar,
    Arrow,
    FatArrow,
    Dot,
    Not,

    /// <summary>Between two operands.</summary>
    Operator,
    Unknown,
    EndOfFile,
}

internal abstract class SyntaxElement
{
    public abstract TextSpan Span { get; }
}

/// <summary>A token owns the white space and comments before it, so a file's tokens hold all of its text.</summary>
internal sealed class Token(TokenKind kind, int fullStart, TextSpan span, string value) : SyntaxElement
{
    public TokenKind Kind { get; } = kind;

    public override TextSpan Span { get; } = span;

    public TextSpan FullSpan => new(fullStart, Span.End);

    /// <summary>The token's text; for a string, what it stands for.</summary>
    public string Value { get; } = value;

    public IReadOnlyList<TextSpan> LeadingComments { get; init; } = [];

    public bool StartsLine { get; init; }

    /// <summary>The lexer has reported this token, so the parser need not.</summary>
    public bool IsMalformed { get; init; }

    public bool Is(string keyword) => Kind == TokenKind.Name && Value == keyword;
}
