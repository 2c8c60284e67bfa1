namespace Quoin.Compose.Parsing;

/// <summary>One way to mark where a string begins and ends.</summary>
internal sealed class Quote(string opener, params string[] closers)
{
    public static readonly Quote Json = new("\"", "\"");

    /// <summary>The JSON was written as if it stood inside a string.</summary>
    public static readonly Quote Escaped = new("\\\"", "\\\"");

    public static readonly Quote Fence = new("```", "```") { IsBlock = true };

    /// <summary>Longest first.</summary>
    private static readonly Quote[] Others =
    [
        Fence,
        new("\"\"\"", "\"\"\"") { IsBlock = true },
        new("'''", "'''") { IsBlock = true },
        Escaped,
        new("'", "'"),
        new("`", "`") { IsBlock = true },
        new("“", "”", "\""),
        new("‘", "’", "'"),
    ];

    public string Opener => opener;

    /// <summary>Its text may hold line breaks, and ends at the first closer.</summary>
    public bool IsBlock { get; private init; }

    /// <summary>The quote other than JSON's that opens here.</summary>
    public static Quote? OtherAt(ReplyText text, int at)
    {
        if (!IsStart(text[at]))
            return null;
        foreach (var quote in Others)
        {
            if (text.Has(at, quote.Opener))
                return quote;
        }
        return null;
    }

    public static bool IsStart(int c) => c is '"' or '\'' or '“' or '‘' or '`' or '\\';

    /// <summary>The length of the closer that stands here, or 0.</summary>
    public int CloserAt(ReplyText text, int at)
    {
        foreach (var closer in closers)
        {
            // Of a longer run of quotes, the last three close the string.
            if (text.Has(at, closer) && !(closer.Length == 3 && text[at + 3] == closer[0]))
                return closer.Length;
        }
        return 0;
    }
}
