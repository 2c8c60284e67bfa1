using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Content.Entries;

/// <summary>What a release does to one entry, and its undoing.</summary>
internal sealed class PinnedWrites(StoreView view, EntryRows rows, EntryEdits edits)
{
    /// <summary>Returns the pin with what a revert needs.</summary>
    public async Task<Pin> RunAsync(Pin pin)
    {
        var locked = await LockAsync(pin);
        var entry = pin.Publishes ? await PublishAsync(pin, locked) : await edits.UnpublishAsync(locked);
        return pin with { FormerRevision = locked.Row.IsPlaceholder ? 0 : locked.Row.Revision, ResultRevision = entry.Revision };
    }

    /// <summary>An entry that had no published values keeps the released ones, as a draft.</summary>
    public async Task RevertAsync(Pin pin)
    {
        var (locked, history) = (await LockAsync(pin), new History(view));
        var (collection, id) = (locked.Row.Collection, locked.Row.Id);
        if (pin.FormerRevision == pin.ResultRevision)
            return;

        var result = (await history.RequireAsync(collection, id, pin.ResultRevision)).Entry;
        var present = (await history.FindAsync(collection, id, locked.Row.Revision))?.Entry ?? locked.Row;
        if (present.Status != result.Status || present.DifferencesTo(result).Count > 0)
            throw ChangedSince($"{collection.Name} {id} has changed since the release went out.");

        var former = (await history.FindAsync(collection, id, pin.FormerRevision))?.Entry;
        var released = former?.Status == EntryStatus.Published ? former.DifferencesTo(result) : [];
        var stamped = former is null ? [] : Revival.MadeAfter(former).Where(column => column.Field.IsStamp);
        var body = EntryBody.Of(former?.Values ?? [], released.Union(stamped));
        body.Json?[SystemFields.Status] = former?.Status ?? EntryStatus.Draft;
        var entry = await edits.ChangeAsync(locked, body, default, released is [] ? WriteAction.Update : WriteAction.Publish);

        // The work that was released is unpublished again, beneath any later edit.
        var fields = new Dictionary<long, long>(locked.Draft?.Fields ?? []);
        foreach (var column in released.Except(Revival.MadeAfter(former ?? result)))
            fields.TryAdd(column.FieldId, pin.ResultRevision);
        if (released.Count > 0 && fields.Count > 0)
            await rows.Drafts.PutAsync(id, new Draft(entry.Revision, entry.UpdatedAt, fields));
    }

    private static QuoinException ChangedSince(string message) => new(Failure.Conflict, "changed_since", message);

    private async Task<EntryLayers> LockAsync(Pin pin)
    {
        if (view.Schema.Find(pin.TableId) is { } collection && await rows.LockWithChangesAsync(collection, pin.Id) is { } locked)
            return locked;

        var message = $"The entry {pin.Id} has been deleted, or its collection removed from the schema.";
        throw pin.ResultRevision > 0 ? ChangedSince(message) : new QuoinException(Failure.NotFound, "entry_not_found", message);
    }

    private async Task<Entry> PublishAsync(Pin pin, EntryLayers locked)
    {
        await RefuseIfArchivedSinceAsync(pin, locked.Row);
        var pinned = await PinnedValues.OfAsync(view, pin, locked.Row);
        var (valid, working) = (await rows.Drafts.ApplyAsync(locked.Row, locked.Draft), await rows.Drafts.WorkingCopyAsync(locked));
        if (pinned.IsIncomplete)
            await Publication.RefuseIncompleteAsync(view.Session, pinned.AppliedTo(locked.Row), valid, pinned.Columns);

        var entry = await edits.PublishAsync(locked, EntryBody.Of(pinned.Values, pinned.Columns));
        await rows.RemoveUnpublishedAsync(locked);
        await WaitingPins.FollowAsync(view.Session, locked.Row, pin);
        if (locked.Latest > pin.Revision)
            await KeepLaterEditsAsync(pin, locked, valid, working, entry);
        return entry;
    }

    private async Task RefuseIfArchivedSinceAsync(Pin pin, Entry row)
    {
        if (
            row.Status == EntryStatus.Archived
            && (await new History(view).RequireAsync(row.Collection, row.Id, pin.Revision)).Entry.Status != row.Status
        )
            throw new QuoinException(
                Failure.Conflict,
                "archived_since",
                "It has been archived since it was added. Take it out, or pin it again."
            );
    }

    /// <summary>They stay where they are in history, and become unpublished changes.</summary>
    private async Task KeepLaterEditsAsync(Pin pin, EntryLayers locked, Entry valid, Entry working, Entry published)
    {
        // A slug or a stamp that publishing has just made is no edit.
        List<Column> EditsIn(Entry edited, IEnumerable<Column> columns) =>
            [.. edited.DifferencesTo(published).Intersect(columns).Except(Revival.MadeAfter(edited))];

        var (row, draft) = (locked.Row, locked.Draft);
        var hasLaterValid = locked.LatestValid > pin.Revision && !row.IsPlaceholder;
        // Setting a field back to its live value is an edit too. Discarding all changes is none.
        var hasNoOthers = row.Status == EntryStatus.Published && (draft is null || await pin.IsDiscardedAsync(view.Session));
        var unpublished = hasNoOthers ? draft?.ColumnsOf(row.Collection) ?? [] : row.Collection.Columns;
        var released = locked.IncompleteColumns.FindAll(column => locked.Incomplete?.Fields[column.FieldId] <= pin.Revision);
        var edits = hasLaterValid ? EditsIn(valid, unpublished.Except(released)) : [];
        var outputs = row.Collection.Columns.Where(column =>
            column.Field.Pipe is { RunsOnce: false } pipe && edits.Exists(source => source.Field.Name == pipe.Source)
        );
        var fields = edits
            .Union(outputs)
            .ToDictionary(
                column => column.FieldId,
                column => draft?.Fields.GetValueOrDefault(column.FieldId, row.Revision) ?? row.Revision
            );
        if (fields.Count > 0)
            await rows.Drafts.PutAsync(row.Id, new Draft(published.Revision, published.UpdatedAt, fields));

        if (locked.Autosave is not { } autosave || autosave.Revision <= pin.Revision)
            return;

        var changed = hasLaterValid
            ? locked.IncompleteColumns.Except(released)
            : EditsIn(working, locked.IncompleteColumns.Union(unpublished));
        var incomplete = changed.ToDictionary(
            column => column.FieldId,
            column => locked.Incomplete?.Fields.GetValueOrDefault(column.FieldId, autosave.Revision) ?? autosave.Revision
        );
        await (autosave with { Incomplete = incomplete.Count > 0 ? incomplete : null }).SaveAsync(view.Session, row.Id);
    }
}
