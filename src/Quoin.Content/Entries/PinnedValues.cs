using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;

namespace Quoin.Content.Entries;

/// <summary>What a release would make of an entry's row.</summary>
/// <param name="Columns">The ones that it sets. Any other keeps what the row has by then.</param>
internal sealed record PinnedValues(JsonObject Values, List<Column> Columns, bool IsIncomplete)
{
    public static async Task<PinnedValues> OfAsync(StoreView view, Pin pin, Entry row)
    {
        var pinned = await AsPinnedAsync(view, pin, row);
        if (pin.Replacements is [])
            return pinned;

        var values = pin.Replacements.Aggregate(pinned.Values, (values, pair) => Mentions.Replace(values, pair.Name, pair.Successor));

        // A draft's pin sets only what differs from its row, which may have gone back to a replaced asset.
        var replaced = pin.LiveRevision == 0 ? (row with { Values = pinned.Values }).DifferencesTo(row with { Values = values }) : [];
        return pinned with { Values = values, Columns = [.. pinned.Columns.Union(replaced)] };
    }

    public Entry AppliedTo(Entry row) => row with { Values = Overlay(row.Values, Values, Columns), Status = EntryStatus.Published };

    private static async Task<PinnedValues> AsPinnedAsync(StoreView view, Pin pin, Entry row)
    {
        var (history, collection) = (new History(view), row.Collection);
        var pinned = await history.RequireAsync(collection, row.Id, pin.Revision);
        var (values, isIncomplete) = (pinned.Entry.Values, pinned.IsIncomplete);
        if (row.IsPlaceholder)
            return new PinnedValues(values, [.. collection.Columns], isIncomplete);
        if (pin.LiveRevision == 0)
            return new PinnedValues(values, await OfDraftAsync(view, history, pinned.Entry, row), isIncomplete);

        var columns = (await ChangesSinceAsync(view, history, pinned.Entry, pin.LiveRevision) ?? pinned.Entry.DifferencesTo(row))
            .Union(collection.Columns.Where(column => pin.Fields.Contains(column.FieldId)))
            .Where(column => !pin.Overtaken.Contains(column.FieldId))
            .ToList();
        if (row.Status == EntryStatus.Published)
            return new PinnedValues(values, columns, isIncomplete);

        // It has been unpublished, so later edits have gone into its row. What was last live takes their place.
        var live = (await history.FindAsync(collection, row.Id, await History.LastLiveAsync(view.Session, row.Id)) ?? pinned).Entry;
        var edited = (await ChangesSinceAsync(view, history, live, row.Revision) ?? live.DifferencesTo(row)).Except(columns).ToList();
        return new PinnedValues(Overlay(values, live.Values, edited), [.. columns, .. edited], isIncomplete);
    }

    /// <summary>A draft's later edits are in its row, also those to fields that syncs have added since.</summary>
    private static async Task<List<Column>> OfDraftAsync(StoreView view, History history, Entry pinned, Entry row)
    {
        var (version, _) = await History.StoredAsync(view.Session, row.Id, pinned.Revision);
        var then = (await view.SchemaAtAsync(version)).Find(row.Collection.TableId)?.Columns ?? [];
        var added = pinned.DifferencesTo(row).ExceptBy(then.Select(column => column.FieldId), column => column.FieldId);
        var editedLater = row.Revision > pinned.Revision ? added.Except(await Revival.MissedByAsync(view, pinned)) : [];
        var changed = await ChangesSinceAsync(view, history, pinned, row.Revision) ?? pinned.DifferencesTo(row);
        return [.. changed.Union(editedLater).Except(Revival.MadeAfter(pinned))];
    }

    /// <summary>The other revision goes through this one's schema too, so that what a sync or an undo loses is no change. Null where it is gone.</summary>
    private static async Task<List<Column>?> ChangesSinceAsync(StoreView view, History history, Entry revision, long other)
    {
        var (version, _) = await History.StoredAsync(view.Session, revision.Id, revision.Revision);
        return (await history.FindThroughAsync(revision.Collection, revision.Id, other, version))?.DifferencesTo(revision);
    }

    private static JsonObject Overlay(JsonObject beneath, JsonObject above, List<Column> columns)
    {
        var values = beneath.DeepClone().AsObject();
        foreach (var name in columns.Select(column => column.Field.Name))
        {
            values.Remove(name);
            if (above[name] is { } value)
                values[name] = value.DeepClone();
        }

        return values;
    }
}
