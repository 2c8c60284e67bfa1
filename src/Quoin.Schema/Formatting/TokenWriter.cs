using System.Text;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Schema.Formatting;

internal enum Gap
{
    /// <summary>A space or none, by the two tokens.</summary>
    Usual,
    None,
    Line,

    /// <summary>A new line, after a blank one if the source has one.</summary>
    LineOrBlank,
    BlankLine,

    /// <summary>A new line for a closing brace. The comments before it are still inside.</summary>
    Closing,
}

/// <summary>Writes tokens with the gaps that it is told, and each comment on the line, or above the line, where it was.</summary>
internal sealed class TokenWriter(string source)
{
    private readonly StringBuilder text = new();
    private readonly List<TextSpan> comments = [];
    private readonly string newLine = source.IndexOf('\n') is > 0 and var first && source[first - 1] == '\r' ? "\r\n" : "\n";
    private Token? previous;
    private Gap gap;
    private int depth;

    public static bool IsSpaced(Token before, Token after) =>
        before.Kind is not (TokenKind.At or TokenKind.OpenParen or TokenKind.OpenBracket or TokenKind.Dot or TokenKind.Not)
        && after.Kind is not (TokenKind.Colon or TokenKind.CloseParen or TokenKind.CloseBracket or TokenKind.Question or TokenKind.Dot)
        && (after.Kind != TokenKind.OpenParen || before.Kind != TokenKind.Name || before.Is("in"));

    public void Next(Gap wanted, int? atDepth = null) => (gap, depth) = (wanted, atDepth ?? depth);

    public void Insert(string punctuation) => text.Append(punctuation);

    /// <summary>Leaves a token out, and hands its comments to the next.</summary>
    public void Drop(Token token) => comments.AddRange(token.LeadingComments);

    public void Write(Token token, string prefix = "")
    {
        var startsLine = gap is not (Gap.Usual or Gap.None);
        var hadComments = comments.Count + token.LeadingComments.Count > 0;
        var (wroteOwnLine, isLineEnded) = WriteComments(token, startsLine && gap != Gap.Closing ? depth : depth + 1);

        if (startsLine || isLineEnded)
        {
            var isBlank = wroteOwnLine
                ? startsLine && gap != Gap.Closing && prefix.Length == 0 && FollowsBlankLine(token.Span.Start)
                : WantsBlankLine(token.Span.Start);
            StartLine(startsLine ? depth : depth + 1, isBlank);
        }
        else if (hadComments || (gap == Gap.Usual && previous is not null && IsSpaced(previous, token)))
        {
            text.Append(' ');
        }
        text.Append(prefix).Append(source, token.Span.Start, token.Span.Length);
        (previous, gap) = (token, Gap.Usual);
    }

    public string Finish(Token end)
    {
        Next(Gap.LineOrBlank, 0);
        WriteComments(end, 0);
        return text.Length == 0 ? "" : text.Append(newLine).ToString();
    }

    private (bool WroteOwnLine, bool IsLineEnded) WriteComments(Token token, int commentDepth)
    {
        var (wroteOwnLine, isLineEnded) = (false, false);
        foreach (var comment in comments.Concat(token.LeadingComments))
        {
            if (text.Length == 0 || isLineEnded || LineBreaksBefore(comment.Start) > 0)
            {
                StartLine(commentDepth, wroteOwnLine ? FollowsBlankLine(comment.Start) : WantsBlankLine(comment.Start));
                wroteOwnLine = true;
            }
            else
            {
                text.Append(' ');
            }
            text.Append(source.AsSpan(comment.Start, comment.Length).TrimEnd());
            isLineEnded = wroteOwnLine || source[comment.Start + 1] == '/';
        }
        comments.Clear();
        return (wroteOwnLine, isLineEnded);
    }

    private bool WantsBlankLine(int start) => gap == Gap.BlankLine || (gap == Gap.LineOrBlank && FollowsBlankLine(start));

    private bool FollowsBlankLine(int start) => LineBreaksBefore(start) > 1;

    private int LineBreaksBefore(int start)
    {
        var breaks = 0;
        for (var i = start - 1; i >= 0 && TextDecoder.IsBlank(source[i]); i--)
            breaks += source[i] == '\n' || (source[i] == '\r' && source[i + 1] != '\n') ? 1 : 0;
        return breaks;
    }

    private void StartLine(int atDepth, bool afterBlank)
    {
        if (text.Length > 0)
            text.Append(newLine).Append(afterBlank ? newLine : "").Append(' ', 2 * atDepth);
    }
}
