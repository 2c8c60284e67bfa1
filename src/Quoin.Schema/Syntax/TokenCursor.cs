using System.Runtime.InteropServices;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Schema.Syntax;

/// <summary>The parser's place in the tokens. Every token that it passes ends up in the tree.</summary>
internal sealed class TokenCursor(List<Token> tokens, Reporter report)
{
    private readonly List<SyntaxElement> unclaimed = [];
    private int index;
    private int lastProblemIndex = -1;
    private int nameRunEnd;

    public Token Current => tokens[index];

    public Token Previous => tokens[Math.Max(index - 1, 0)];

    /// <summary>Counts problems, reported or not, so that a caller can tell whether a stretch had any.</summary>
    public int Problems { get; private set; }

    public bool AtEnd => Current.Kind == TokenKind.EndOfFile;

    public Token Peek(int ahead) => tokens[Math.Min(index + ahead, tokens.Count - 1)];

    public bool At(TokenKind kind, int ahead = 0) => Peek(ahead).Kind == kind;

    public Token Take()
    {
        var token = Current;
        unclaimed.Add(token);
        Problems += token.IsMalformed ? 1 : 0;
        index = Math.Min(index + 1, tokens.Count - 1);
        return token;
    }

    public Token? TakeIf(TokenKind kind) => At(kind) ? Take() : null;

    public Token? Expect(TokenKind kind, string expected, string remedy)
    {
        if (At(kind))
            return Take();
        Missing(expected, remedy);
        return null;
    }

    /// <summary>Reports what should have followed the previous token.</summary>
    public void Missing(string expected, string remedy)
    {
        if (IsFirstProblemHere())
        {
            var span = Current.StartsLine || AtEnd ? new TextSpan(Previous.Span.End, Previous.Span.End) : Current.Span;
            report.Expected(span, expected, Describe(Current), remedy);
        }
    }

    /// <summary>Reports the current token and skips to where parsing can go on.</summary>
    public void Skip(string expected, string remedy, Func<bool> canResume)
    {
        if (IsFirstProblemHere())
            report.Expected(Current.Span, expected, Describe(Current), remedy);
        SkipQuietly(canResume);
    }

    public void SkipQuietly(Func<bool> canResume)
    {
        Problems++;
        do
        {
            Take();
        } while (!AtEnd && !canResume());
        lastProblemIndex = index;
    }

    /// <summary>How many names follow each other from here.</summary>
    public int NamesAhead()
    {
        nameRunEnd = Math.Max(nameRunEnd, index);
        while (tokens[nameRunEnd].Kind == TokenKind.Name)
            nameRunEnd++;
        return nameRunEnd - index;
    }

    public int Mark() => unclaimed.Count;

    /// <summary>Gives the node everything that was consumed since the mark.</summary>
    public T Finish<T>(int mark, T node)
        where T : SyntaxNode
    {
        node.Children = CollectionsMarshal.AsSpan(unclaimed)[mark..].ToArray();
        unclaimed.RemoveRange(mark, unclaimed.Count - mark);
        unclaimed.Add(node);
        return node;
    }

    /// <summary>One mistake should give one message.</summary>
    private bool IsFirstProblemHere()
    {
        var isFirst = index != lastProblemIndex && !Current.IsMalformed && !Previous.IsMalformed;
        lastProblemIndex = index;
        Problems++;
        return isFirst;
    }

    private static string Describe(Token token) =>
        token.Kind switch
        {
            TokenKind.EndOfFile => "the end of the file",
            TokenKind.String => "a string",
            _ => Wording.Quote(token.Value),
        };
}
