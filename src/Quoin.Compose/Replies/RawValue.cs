using Quoin.Compose.Parsing;

namespace Quoin.Compose.Replies;

/// <summary>A value as the model wrote it, before the schema says what it means.</summary>
internal abstract class RawValue;

internal sealed class RawObject : RawValue
{
    public List<(string Key, RawValue Value)> Properties { get; } = [];

    public RawValue? Find(string key) => Properties.Find(property => property.Key == key).Value;
}

internal sealed class RawList : RawValue
{
    public List<RawValue> Items { get; } = [];
}

/// <summary>A string, or without quotes a number, a keyword or loose words.</summary>
internal sealed class RawText(string text, bool isQuoted) : RawValue
{
    public string Text { get; } = text;

    public bool IsQuoted { get; } = isQuoted;

    public bool IsNull => !IsQuoted && RawWords.IsNull(Text);

    public bool IsEllipsis => !IsQuoted && RawWords.IsEllipsis(Text);
}
