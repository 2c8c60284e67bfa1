namespace Quoin.Schema.Models;

/// <summary>A <c>{category.slug}</c> in a model's preview path.</summary>
/// <param name="Start">The offset of its "{".</param>
/// <param name="Text">What follows that, up to the next brace or slash.</param>
internal sealed record Placeholder(int Start, string Text, bool IsClosed)
{
    /// <summary>The offset after its "}", or after its text where it has none.</summary>
    public int End => Start + 1 + Text.Length + (IsClosed ? 1 : 0);

    /// <summary>Also those that are not closed, since an editor completes them as they are typed.</summary>
    public static IEnumerable<Placeholder> In(string path)
    {
        for (var start = path.IndexOf('{'); start >= 0; start = path.IndexOf('{', start + 1))
        {
            var end = path.IndexOfAny(['{', '}', '/'], start + 1) is >= 0 and var found ? found : path.Length;
            yield return new Placeholder(start, path[(start + 1)..end], IsClosed: end < path.Length && path[end] == '}');
        }
    }

    /// <summary>The fields on the way to its value, each with its offset in the path.</summary>
    public IEnumerable<(string Name, int Start)> Steps()
    {
        var start = Start + 1;
        foreach (var name in Text.Split('.'))
        {
            yield return (name, start);
            start += name.Length + 1;
        }
    }
}
