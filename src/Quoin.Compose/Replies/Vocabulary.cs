using Quoin.Schema.Models;

namespace Quoin.Compose.Replies;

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
