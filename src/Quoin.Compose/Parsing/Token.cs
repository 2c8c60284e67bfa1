namespace Quoin.Compose.Parsing;

internal enum TokenKind
{
    OpenObject,
    OpenList,
    Close,
    Key,
    Quoted,

    /// <summary>A number, a keyword, or words without quotes. An empty one stands for a value that was left out.</summary>
    Bare,
}

/// <summary>A piece of a value, with all that came before it. Readings that have parted share the tokens that they had.</summary>
internal sealed class Token
{
    /// <summary>An odd number with no pattern, which mixes a token into the fingerprint.</summary>
    private const long Mixer = 0x1F3D5B79A7C4E631;

    public Token(Token? previous, TokenKind kind, int start = 0, int end = 0)
    {
        (Previous, Kind, Start, End) = (previous, kind, start, end);
        Count = (previous?.Count ?? 0) + 1;
        var own = start == end ? (long)kind : ((long)start << 36) | ((long)end << 4) | (long)kind;
        Fingerprint = unchecked((long.RotateLeft(previous?.Fingerprint ?? 1, 29) ^ own) * Mixer);
    }

    public Token? Previous { get; }

    public TokenKind Kind { get; }

    /// <summary>Where its text starts in the reply, past any quote.</summary>
    public int Start { get; }

    public int End { get; }

    public Quote? Quote { get; init; }

    public int Count { get; }

    /// <summary>The same for two sequences that take the same pieces of the reply in the same roles.</summary>
    public long Fingerprint { get; }

    /// <summary>In order, up to this one. Null unless this one goes on from <paramref name="earlier"/>.</summary>
    public List<Token>? Since(Token? earlier)
    {
        var (tokens, token) = (new List<Token>(), this);
        while (token is not null && token.Count > (earlier?.Count ?? 0))
        {
            tokens.Add(token);
            token = token.Previous;
        }
        tokens.Reverse();
        return token?.Fingerprint == earlier?.Fingerprint ? tokens : null;
    }
}
