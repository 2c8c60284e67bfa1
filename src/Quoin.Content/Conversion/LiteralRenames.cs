using Quoin.Schema.Models;

namespace Quoin.Content.Conversion;

/// <summary>What <c>@renamedFrom</c> on a union's literals does to the values of one type.</summary>
internal static class LiteralRenames
{
    /// <summary>Each word that changes, with what it becomes. A marker that the earlier type had already is spent.</summary>
    public static Dictionary<string, string> Between(FieldType old, FieldType next, bool isUndo)
    {
        var (earlier, later) = isUndo ? (next, old) : (old, next);
        bool Had(string word) => earlier.Alternatives.Contains(new LiteralType(word));

        var markers = MarkersOf(later).Except(MarkersOf(earlier)).Where(marker => earlier.IsText || Had(marker.From)).ToList();
        if (!isUndo)
            return markers.DistinctBy(marker => marker.From).ToDictionary(marker => marker.From, marker => marker.To);

        // Where one word was merged into another, the other stays what it is.
        var renamed = markers.Where(marker => !Had(marker.To) || markers.Exists(other => other.From == marker.To));
        return renamed.DistinctBy(marker => marker.To).ToDictionary(marker => marker.To, marker => marker.From);
    }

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
