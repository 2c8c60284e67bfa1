using System.Text;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Compose.Parsing;

/// <summary>The keys that a reply for one model may use, whatever their case, accents and separators.</summary>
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
        var folded = new StringBuilder(key.Length);
        foreach (var c in key)
        {
            var lower = char.ToLowerInvariant(c);
            if (char.IsAscii(c) && c is not ('_' or '-' or ' ' or '$'))
                folded.Append(lower);
            else if (!char.IsAscii(c) && !Accents.IsMark(c))
                folded.Append(Accents.PlainLetters(lower) ?? $"{lower}");
        }
        return folded.ToString();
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
