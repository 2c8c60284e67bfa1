using System.Text;

namespace Quoin.Schema.Emit;

/// <summary>Indented lines that end in "\n" on every platform.</summary>
internal sealed class CodeWriter(int indentWidth = 2)
{
    private readonly StringBuilder text = new();
    private int depth;

    public void Line(string line = "") => text.Append(' ', line.Length == 0 ? 0 : depth * indentWidth).Append(line).Append('\n');

    public void Lines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
            Line(line);
    }

    public void Verbatim(string code) => text.Append(code);

    public void Block(string opening, string closing, Action body)
    {
        Line(opening);
        depth++;
        body();
        depth--;
        Line(closing);
    }

    public override string ToString() => text.ToString();
}
