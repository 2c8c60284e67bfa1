using Quoin.Schema.Models;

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

    public bool IsNull => !IsQuoted && Text is "null" or "None" or "Null" or "NULL" or "nil" or "undefined";

    /// <summary>Stands where the model left content out.</summary>
    public bool IsEllipsis => !IsQuoted && (Text.StartsWith("...", StringComparison.Ordinal) || Text.StartsWith('…'));
}

/// <summary>The text cannot be read on from here without guessing.</summary>
internal sealed class UnreadableReplyException(string message, bool isCut = false) : Exception(message)
{
    public bool IsCut { get; } = isCut;

    public static UnreadableReplyException Cut() => new("The reply ends before its JSON value does.", isCut: true);
}

/// <summary>The keys that a reply for one model may use, whatever their case and separators.</summary>
internal sealed class Vocabulary(Model root)
{
    public const string WireTag = "_type";

    private readonly HashSet<string> keys =
    [
        .. new NestedType(root).Reachable().OfType<NestedType>().SelectMany(type => type.Model.Fields).Select(field => Fold(field.Name)),
        "type",
    ];

    public static string Fold(ReadOnlySpan<char> key)
    {
        Span<char> folded = key.Length <= 256 ? stackalloc char[key.Length] : new char[key.Length];
        var length = 0;
        foreach (var c in key)
        {
            if (c is not ('_' or '-' or ' ' or '$'))
                folded[length++] = char.ToLowerInvariant(c);
        }
        return new string(folded[..length]);
    }

    public static Field? FieldOf(Model model, string key)
    {
        if (model.Find(key) is { } exact)
            return exact;
        var folded = key is WireTag or SystemFields.TypeTag ? null : Fold(key);
        return model.Fields.Where(field => Fold(field.Name) == folded).ToList() is [var only] ? only : null;
    }

    public bool Knows(ReadOnlySpan<char> key) => keys.Contains(Fold(key));
}
