using System.Text;

namespace Quoin.Schema;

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

    public bool IsItem => parent is not null && key is null;

    public ValuePath Field(string name) => new(this, name, 0);

    public ValuePath Item(int position) => new(this, null, position);

    public override string ToString() => AppendTo(new StringBuilder()).ToString();

    private StringBuilder AppendTo(StringBuilder text)
    {
        if (parent is null)
            return text;

        parent.AppendTo(text);
        if (key is null)
            return text.Append('[').Append(index).Append(']');
        return text.Append(Depth > 1 ? "." : "").Append(key);
    }
}
