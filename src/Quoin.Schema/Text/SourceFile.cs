namespace Quoin.Schema.Text;

internal enum Dialect
{
    Laizy,
    Flowform,
}

/// <summary>A range of UTF-16 offsets; the end is exclusive.</summary>
internal readonly record struct TextSpan(int Start, int End)
{
    public int Length => End - Start;
}

/// <summary>A line and a UTF-16 column, both counted from 1.</summary>
internal readonly record struct TextPosition(int Line, int Column);

internal sealed class SourceFile(string path, string text, bool isLegacyEncoded = false)
{
    public const string LaizyExtension = ".laizy";
    public const string FlowformExtension = ".flowform";

    private List<int>? lineStarts;

    public string Path { get; } = path;

    public string Text { get; } = text;

    /// <summary>The bytes were not Unicode and were read as Windows-1252.</summary>
    public bool IsLegacyEncoded { get; } = isLegacyEncoded;

    public Dialect Dialect { get; } = DialectOf(path) ?? Dialect.Laizy;

    private List<int> LineStarts => lineStarts ??= FindLineStarts(Text);

    public static Dialect? DialectOf(string path)
    {
        if (path.EndsWith(LaizyExtension, StringComparison.OrdinalIgnoreCase))
            return Dialect.Laizy;
        if (path.EndsWith(FlowformExtension, StringComparison.OrdinalIgnoreCase))
            return Dialect.Flowform;
        return null;
    }

    public static SourceFile FromBytes(string path, ReadOnlySpan<byte> bytes)
    {
        var decoded = TextDecoder.Decode(bytes);
        return new SourceFile(path, decoded.Text, decoded.IsLegacyEncoded);
    }

    public TextPosition PositionOf(int offset)
    {
        var found = LineStarts.BinarySearch(offset);
        var line = found >= 0 ? found : ~found - 1;
        return new TextPosition(line + 1, offset - LineStarts[line] + 1);
    }

    /// <summary>A position past the end of its line, or of the file, means that end.</summary>
    public int OffsetOf(TextPosition position) =>
        position.Line > LineStarts.Count
            ? Text.Length
            : LineStarts[position.Line - 1] + Math.Min(position.Column - 1, Line(position.Line).Length);

    public ReadOnlySpan<char> Line(int line)
    {
        var end = line < LineStarts.Count ? LineStarts[line] : Text.Length;
        return Text.AsSpan(LineStarts[line - 1]..end).TrimEnd("\r\n");
    }

    private static List<int> FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
                starts.Add(i + 1);
        }
        return starts;
    }
}
