using System.Text;
using Quoin.Schema.Text;

namespace Quoin.Schema.Values;

/// <summary>One bad value. The path reads like <c>slides[2].title</c>, and is empty for the value as a whole.</summary>
internal sealed record ValueError(string Path, string Code, string Message)
{
    private const int Summarized = 3;

    /// <summary>The id of another entry that is in the way.</summary>
    public string? Entry { get; init; }

    public static string Summarize(IReadOnlyList<ValueError> errors) =>
        string.Join(" ", errors.Take(Summarized)) + (errors.Count > Summarized ? $" And {errors.Count - Summarized} more." : "");

    public override string ToString() => Path.Length == 0 ? Message : $"{Wording.Excerpt(Path, 200)}: {Message}";
}

/// <summary>A place in a value, only spelled out when an error needs it.</summary>
internal sealed class ValuePath
{
    public static readonly ValuePath Root = new(null, null, 0);

    private readonly ValuePath? parent;
    private readonly string? key;
    private readonly int index;

    private ValuePath(ValuePath? parent, string? key, int index)
    {
        (this.parent, this.key, this.index) = (parent, key, index);
        Depth = parent is null ? 0 : parent.Depth + 1;
    }

    public int Depth { get; }

    public ValuePath Field(string name) => new(this, name, 0);

    public ValuePath Item(int position) => new(this, null, position);

    public override string ToString() => AppendTo(new StringBuilder()).ToString();

    private StringBuilder AppendTo(StringBuilder text) =>
        parent is null ? text
        : key is null ? parent.AppendTo(text).Append('[').Append(index).Append(']')
        : parent.AppendTo(text).Append(Depth > 1 ? "." : "").Append(key);
}
