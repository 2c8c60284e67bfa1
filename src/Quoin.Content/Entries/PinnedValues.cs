using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;

namespace Quoin.Content.Entries;

/// <summary>What a release would make of an entry's row.</summary>
/// <param name="Values">Those of the pinned revision.</param>
/// <param name="Columns">The ones that it sets. Any other keeps what the row has by then.</param>
internal sealed record PinnedValues(JsonObject Values, List<Column> Columns, bool IsIncomplete)
{
    /// <summary>Revisions are compared with revisions, since a sync and its undo may leave a row more exact than they are.</summary>
    public static async Task<PinnedValues> OfAsync(StoreView view, Pin pin, Entry row)
    {
        var (history, collection) = (new History(view), row.Collection);
        var pinned = await history.RequireAsync(collection, row.Id, pin.Revision);
        if (row.IsPlaceholder)
            return new PinnedValues(pinned.Entry.Values, [.. collection.Columns], pinned.IsIncomplete);

        var before = await history.FindAsync(collection, row.Id, pin.LiveRevision > 0 ? pin.LiveRevision : row.Revision);
        var columns = pinned
            .Entry.DifferencesTo(before?.Entry ?? row)
            .Union(collection.Columns.Where(column => pin.Fields.Contains(column.FieldId)))
            .Except(await Revival.MissedByAsync(view, pinned.Entry));
        var madeSince = pin.LiveRevision > 0 ? [] : Revival.MadeAfter(pinned.Entry);
        return new PinnedValues(pinned.Entry.Values, [.. columns.Except(madeSince)], pinned.IsIncomplete);
    }

    public Entry AppliedTo(Entry row)
    {
        var values = row.Values.DeepClone().AsObject();
        foreach (var name in Columns.Select(column => column.Field.Name))
        {
            values.Remove(name);
            if (Values[name] is { } value)
                values[name] = value.DeepClone();
        }

        return row with
        {
            Values = values,
            Status = EntryStatus.Published,
        };
    }
}
