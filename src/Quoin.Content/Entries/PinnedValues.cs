using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;

namespace Quoin.Content.Entries;

/// <summary>What a release would make of an entry's row.</summary>
/// <param name="Values">Those of the pinned revision.</param>
/// <param name="Columns">The ones that it sets. Any other keeps what the row has by then.</param>
internal sealed record PinnedValues(JsonObject Values, List<Column> Columns, bool IsIncomplete)
{
    /// <summary>Both sides of the comparison go through the pin's schema, so that what a sync or an undo loses is no change.</summary>
    public static async Task<PinnedValues> OfAsync(StoreView view, Pin pin, Entry row)
    {
        var (history, collection) = (new History(view), row.Collection);
        var pinned = await history.RequireAsync(collection, row.Id, pin.Revision);
        if (row.IsPlaceholder)
            return new PinnedValues(pinned.Entry.Values, [.. collection.Columns], pinned.IsIncomplete);

        var (version, _) = await History.StoredAsync(view.Session, row.Id, pin.Revision);
        var before = await history.FindThroughAsync(collection, row.Id, pin.LiveRevision > 0 ? pin.LiveRevision : row.Revision, version);
        var columns = pinned.Entry.DifferencesTo(before ?? row);
        if (pin.LiveRevision > 0)
            return new PinnedValues(
                pinned.Entry.Values,
                [.. columns.Union(collection.Columns.Where(column => pin.Fields.Contains(column.FieldId)))],
                pinned.IsIncomplete
            );

        // A draft's later edits are in its row, also those to fields that syncs have added since.
        var then = (await view.SchemaAtAsync(version)).Find(collection.TableId)?.Columns ?? [];
        var added = pinned.Entry.DifferencesTo(row).ExceptBy(then.Select(column => column.FieldId), column => column.FieldId);
        var editedLater = row.Revision > pin.Revision ? added.Except(await Revival.MissedByAsync(view, pinned.Entry)) : [];
        return new PinnedValues(
            pinned.Entry.Values,
            [.. columns.Union(editedLater).Except(Revival.MadeAfter(pinned.Entry))],
            pinned.IsIncomplete
        );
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
