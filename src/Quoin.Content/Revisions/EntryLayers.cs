using Quoin.Content.Catalog;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>An entry's row, the unpublished changes on top of it, and the incomplete values on top of those.</summary>
internal sealed record EntryLayers(Entry Row, Draft? Draft, Autosave? Autosave)
{
    /// <summary>The revision that a read with its unpublished changes shows.</summary>
    public long LatestValid => Math.Max(Row.Revision, Draft?.Revision ?? 0);

    public long Latest => Math.Max(LatestValid, Autosave?.Revision ?? 0);

    public Draft? Incomplete => Autosave?.LayerOn(Row);

    public List<Column> IncompleteColumns => [.. Incomplete?.ColumnsOf(Row.Collection) ?? []];

    /// <summary>What was typed into a draft is the draft, not a change to it.</summary>
    public bool HasUnpublishedChanges =>
        Draft?.ColumnsOf(Row.Collection).Any() == true || (Row.Status == EntryStatus.Published && IncompleteColumns.Count > 0);

    /// <summary>Those that the layers point into.</summary>
    public IEnumerable<long> Revisions =>
        new[] { Draft?.Fields, Autosave?.Incomplete, Autosave?.Unpiped }
            .SelectMany(fields => fields?.Values.AsEnumerable() ?? [])
            .Append(Row.Revision)
            .Distinct();

    /// <summary>Every kind of write takes its number from one sequence.</summary>
    public Entry Next(Entry entry) => entry with { Revision = Latest + 1, UpdatedAt = Timestamps.Now };
}
