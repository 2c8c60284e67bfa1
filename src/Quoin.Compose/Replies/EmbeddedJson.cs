using Quoin.Compose.Parsing;

namespace Quoin.Compose.Replies;

/// <summary>JSON that arrived inside a string.</summary>
internal static class EmbeddedJson
{
    /// <summary>Null unless the whole text is one object or list, with one reading.</summary>
    public static RawValue? Parse(string json, Vocabulary vocabulary)
    {
        if (json.AsSpan().Trim() is not (['{', .., '}'] or ['[', .., ']']))
            return null;

        var text = new ReplyText(null, json.Trim());
        var search = new Search(text, new Lookahead(text, vocabulary));
        // All of the text is there, so nothing waits.
        search.RunAsync(0, Slot.Anything).AsTask().GetAwaiter().GetResult();
        var chosen = new Choice<RawValue>(text, search, raw => raw, (_, _) => false).Make();
        return chosen is var (reading, value) && reading.Position == text.Received.Length ? value : null;
    }
}
