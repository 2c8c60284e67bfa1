using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>Stores valid entries, each together with its revision, its links, its words and its outgoing events.</summary>
internal sealed class EntryRows(StoreView view, string actor, ChangeListener? listener)
{
    private readonly Session session = view.Session;

    public RetiredColumns RetiredColumns => field ??= new(view);

    public Drafts Drafts => field ??= new(view);

    private StalePreviews Previews => field ??= new(view);

    public ChangeNotes Changes => field ??= new();

    /// <summary>False in a sync, which makes them anew afterwards.</summary>
    public bool KeepsPreviews { get; init; } = true;

    /// <summary>Null where a unique value that is taken is refused at once.</summary>
    public HeldValues? Held { get; set; }

    public async ValueTask<Entry?> LockAsync(Collection collection, string id)
    {
        if (!Ids.IsUsable(id))
            return null;

        var sql = $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1{session.Dialect.ForUpdate}";
        var entry = await session.FirstAsync(rows => Entry.Read(rows, collection), sql, id);
        if (entry is not null)
            Held?.Complete(entry);
        return entry;
    }

    public async Task<EntryLayers?> LockWithChangesAsync(Collection collection, string id) =>
        await LockAsync(collection, id) is { } row ? await Drafts.LayersOfAsync(row) : null;

    public async Task InsertAsync(Entry entry, string action)
    {
        if (await InsertUnlessTakenAsync([entry], action) is [false] && !await InsertHoldingTakenAsync(entry, action))
            throw UniqueValues.Taken(await ExplainCollisionAsync(entry));
    }

    /// <summary>It has no revision yet, and nobody hears of it.</summary>
    public async Task InsertPlaceholderAsync(Entry entry)
    {
        if (await session.InsertUnlessTakenAsync(entry.Collection.NewRow, [RowOf(entry)]) is [false])
            throw UniqueValues.Taken(await ExplainCollisionAsync(entry));
    }

    /// <summary>A second try for an entry that collided. False where its unique values cannot wait.</summary>
    public async Task<bool> InsertHoldingTakenAsync(Entry entry, string action)
    {
        if (Held is null)
            return false;

        await Held.HoldTakenAsync(entry, entry.Collection.Columns);
        return await InsertUnlessTakenAsync([entry], action) is [true];
    }

    /// <summary>Says for each of some entries of one collection whether its id and unique values were free.</summary>
    public async Task<bool[]> InsertUnlessTakenAsync(List<Entry> entries, string action)
    {
        if (entries is not [{ Collection: var collection }, ..])
            return [];
        var isInserted = await session.InsertUnlessTakenAsync(collection.NewRow, entries.ConvertAll(RowOf));
        List<Entry> inserted = [.. entries.Where((_, i) => isInserted[i])];
        await session.InsertAsync(
            SystemTables.Revisions,
            inserted.ConvertAll(entry => RevisionOf(entry, action, Held?.HoldsAny(entry.Id) == true ? entry.Values : null))
        );

        foreach (var column in collection.Columns.Where(column => column.HasLinks))
            await Links.AddAsync(session, column, inserted.Select(entry => (entry.Id, entry.Values)));
        foreach (var entry in inserted)
        {
            if (collection.IsSearchable)
                await IndexAsync(entry);

            Changes.RowWritten(collection, entry.Id, before: null, entry);

            // An entry that returns may be in a release.
            await (entry.Revision > 1 ? Previews.AddAsync(collection, entry.Id) : Previews.AddNewAsync(entry));
            await AnnounceAsync(before: null, entry, EventsOfNew(entry));
        }
        return isInserted;
    }

    /// <summary>The values that kept an entry from being inserted.</summary>
    public async Task<List<ValueError>> ExplainCollisionAsync(Entry entry) =>
        await new UniqueValues(session, entry).ErrorsAsync(entry.Collection.UniqueRules) is [_, ..] errors
            ? errors
            : throw new QuoinException(
                Failure.Conflict,
                "write_conflict",
                $"Another write took the id {entry.Id}, or held one of its unique values. Try again."
            );

    public async Task UpdateAsync(Entry before, Entry entry, IReadOnlyList<Column> changed, string action)
    {
        await (Held?.HoldTakenAsync(entry, changed) ?? new UniqueValues(session, entry).RefuseTakenAsync(changed));
        await RowRevisions.CopyOutAsync(view, before);
        var arguments = new Arguments();
        var written = Held is null ? changed : changed.Union(entry.Collection.Columns.Where(column => Held.Holds(entry.Id, column)));
        var assignments = string.Concat(written.Select(column => $"{column.Name} = {arguments.Add(CellOf(entry, column))}, "));
        if (before.IsPlaceholder)
            assignments += $"born = {arguments.Add(view.Schema.Version)}, ";
        await session.EnqueueAsync(
            $"UPDATE {entry.Collection.Table} SET {assignments}updated_at = {arguments.Add(entry.UpdatedAt)}, "
                + $"status = {arguments.Add(entry.Status)}, rev = {arguments.Add(entry.Revision)} WHERE id = {arguments.Add(entry.Id)}",
            arguments.ToArray()
        );

        foreach (var column in changed.Where(column => column.HasLinks))
            await Links.ReplaceAsync(session, column, before, entry);
        if (changed.Any(column => column.SearchedFields.Count > 0))
            await IndexAsync(entry);

        Changes.RowWritten(entry.Collection, entry.Id, before, entry);
        await RecordAsync(entry, action);
        await AnnounceAsync(before.IsPlaceholder ? null : before, entry, EventsOf(before, entry, action));
    }

    /// <summary>Unpublished changes leave the row alone.</summary>
    public async ValueTask RecordUnpublishedAsync(Entry before, Entry entry, string action = WriteAction.Draft)
    {
        await RecordAsync(entry, action);
        await AnnounceAsync(before, entry, [EntryEvent.Drafted]);
    }

    /// <summary>No listener hears of values that may break the schema.</summary>
    public ValueTask RecordIncompleteAsync(Entry entry) => RecordAsync(entry, WriteAction.Incomplete);

    /// <summary>A placeholder's last revision holds its incomplete values, since it has no others.</summary>
    public async Task DeleteAsync(Entry before)
    {
        var layers = await Drafts.LayersOfAsync(before);
        var entry = layers.Next(before.IsPlaceholder ? before with { Values = (await Drafts.WorkingCopyAsync(layers)).Values } : before);
        await RowRevisions.CopyOutAsync(view, before);
        var kept = entry.Values.DeepClone().AsObject();
        (await RetiredColumns.ReadAsync(entry)).AddTo(kept);
        Held?.Forget(entry.Id);
        if (entry.Collection.IsSearchable)
            await session.Dialect.Search.RemoveAsync(session, entry.Collection.SearchTable, entry.Id);
        await session.EnqueueAsync($"DELETE FROM {entry.Collection.Table} WHERE id = $1", entry.Id);
        await Links.RemoveAsync(session, entry.Id);
        await RemoveUnpublishedAsync(layers);
        if (!before.IsPlaceholder)
            await KeepDuePipesAsync(layers);
        await session.EnqueueAsync(SystemTables.Revisions.Insert, RevisionOf(entry, WriteAction.Delete, kept));
        await Previews.AddAsync(entry.Collection, entry.Id);
        Changes.RowWritten(entry.Collection, entry.Id, before, after: null);
        if (!before.IsPlaceholder)
            await AnnounceAsync(before: null, entry, [EntryEvent.Deleted]);
    }

    /// <summary>Says that the entry may read differently under preview.</summary>
    public ValueTask TouchAsync(Collection collection, string id)
    {
        Changes.UnpublishedWritten(collection, id);
        return Previews.AddAsync(collection, id);
    }

    /// <summary>The last step of a transaction.</summary>
    public async Task FinishAsync()
    {
        await Previews.RefreshAsync();
        await Changes.WriteAsync(session);
    }

    public async ValueTask RemoveUnpublishedAsync(EntryLayers layers)
    {
        if (layers.Draft is not null)
            await Drafts.RemoveAsync(session, layers.Row.Id);
        if (layers.Autosave is not null)
            await Autosave.RemoveAsync(session, layers.Row.Id);
    }

    /// <summary>For when unpublished values go, and the saves that went into a draft's row stay.</summary>
    public async ValueTask KeepDuePipesAsync(EntryLayers layers)
    {
        if (layers is { Row.Status: not EntryStatus.Published, Autosave: { Unpiped.Count: > 0 } autosave })
            await (autosave with { Incomplete = null }).SaveAsync(session, layers.Row.Id);
    }

    private static EntryEvent[] EventsOfNew(Entry entry) =>
        entry.Status == EntryStatus.Published ? [EntryEvent.Created, EntryEvent.Published] : [EntryEvent.Created];

    private static EntryEvent[] EventsOf(Entry before, Entry entry, string action) =>
        (action, WasPublished: before.Status == EntryStatus.Published, IsPublished: entry.Status == EntryStatus.Published) switch
        {
            _ when before.IsPlaceholder => EventsOfNew(entry),
            (WriteAction.Discard, _, _) => [EntryEvent.Drafted],
            (WriteAction.Publish, _, _) or (_, false, true) => [EntryEvent.Published, EntryEvent.Updated],
            (_, true, false) => [EntryEvent.Unpublished, EntryEvent.Updated],
            _ => [EntryEvent.Updated],
        };

    private Cell CellOf(Entry entry, Column column) =>
        Cell.From(Held?.Holds(entry.Id, column) == true ? null : entry.Values[column.Field.Name], column.Type);

    private object?[] RowOf(Entry entry) =>
        [
            .. entry.Collection.Columns.Select(object (column) => CellOf(entry, column)),
            entry.Id,
            entry.CreatedAt,
            entry.UpdatedAt,
            entry.Status,
            entry.Revision,
            view.Schema.Version,
        ];

    private object?[] RevisionOf(Entry entry, string action, JsonObject? values) =>
        [
            entry.Id,
            entry.Revision,
            entry.Collection.TableId,
            view.Schema.Version,
            action,
            actor,
            entry.UpdatedAt,
            entry.CreatedAt,
            entry.Status,
            Cell.Json(values),
        ];

    private ValueTask IndexAsync(Entry entry) =>
        session.Dialect.Search.PutAsync(
            session,
            entry.Collection.SearchTable,
            SearchIndex.DocumentOf(entry.Collection, entry.Id, entry.Values)
        );

    private async ValueTask RecordAsync(Entry entry, string action)
    {
        await session.EnqueueAsync(SystemTables.Revisions.Insert, RevisionOf(entry, action, entry.Values));
        if (KeepsPreviews)
            await TouchAsync(entry.Collection, entry.Id);
    }

    private ValueTask AnnounceAsync(Entry? before, Entry entry, EntryEvent[] events) =>
        listener?.Invoke(session, new EntryChange(view, before, entry, events)) ?? ValueTask.CompletedTask;
}
