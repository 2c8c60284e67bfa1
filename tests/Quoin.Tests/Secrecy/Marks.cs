namespace Quoin.Tests.Secrecy;

/// <summary>The texts that give each mark away.</summary>
internal sealed class Marks
{
    public const string Prefix = "hush";

    private readonly List<(Mark Mark, string Text)> texts = [.. Enum.GetValues<Mark>().Select(mark => (mark, TextOf(mark)))];

    /// <summary>One short word of letters, which no escaping, excerpt or search index changes.</summary>
    public static string TextOf(Mark mark) => $"{Prefix}{mark}x".ToLowerInvariant();

    /// <summary>For a secret whose text the test cannot choose.</summary>
    public void Add(Mark mark, string text) => texts.Add((mark, text));

    /// <param name="sent">A caller learns nothing from hearing their own words again.</param>
    public IEnumerable<Mark> In(string heard, string sent = "") =>
        texts.Where(known => Has(heard, known.Text) && !Has(sent, known.Text)).Select(known => known.Mark).Distinct();

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.OrdinalIgnoreCase);
}
