using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

/// <summary>What <c>@renamedFrom</c> on a union's literals does to the values of one type.</summary>
internal static class LiteralRenames
{
    /// <summary>Each word that changes, with what it becomes. A marker that the earlier type had already is spent.</summary>
    public static Dictionary<string, string> Between(FieldType old, FieldType next, Correspondence schemas)
    {
        var (earlier, later) = schemas.IsUndo ? (next, old) : (old, next);

        var markers = MarkersOf(later)
            .Except(MarkersOf(earlier))
            .Where(marker => Has(earlier, marker.From) || (earlier.IsText && !Has(later, marker.From)))
            .ToList();
        var dropped = MarkersOf(earlier).Where(marker => !Has(later, marker.To) && Has(later, marker.From) && !Has(earlier, marker.From));
        if (schemas.TakesBack)
            markers.AddRange(dropped.Select(marker => new Marker(marker.To, marker.From)));
        if (!schemas.IsUndo)
            return markers.DistinctBy(marker => marker.From).ToDictionary(marker => marker.From, marker => marker.To);

        // Where one word was merged into another, the other stays what it is.
        var renamed = markers.Where(marker => !Has(earlier, marker.To) || markers.Exists(other => other.From == marker.To));
        return renamed.DistinctBy(marker => marker.To).ToDictionary(marker => marker.To, marker => marker.From);
    }

    private static bool Has(FieldType type, string word) => type.Alternatives.Contains(new LiteralType(word));

    private static IEnumerable<Marker> MarkersOf(FieldType type)
    {
        foreach (var (literal, note) in (type as UnionType)?.Union.AllNotes ?? [])
        {
            if (literal.Value is string word && note.RenamedFrom is { } former && former != word)
                yield return new Marker(former, word);
        }
    }

    private sealed record Marker(string From, string To);
}
