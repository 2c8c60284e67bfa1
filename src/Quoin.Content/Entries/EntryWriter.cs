using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>Validates and writes entries for one caller, inside one transaction. Every way into the store comes through here.</summary>
internal sealed class EntryWriter
{
    private readonly StoreView view;
    private readonly Rights rights;
    private readonly EntryRows rows;
    private readonly EntryChecks checks;
    private readonly EntryEdits edits;

    public EntryWriter(StoreView view, Caller caller, ChangeListener? listener)
    {
        (this.view, rights) = (view, caller.Rights);
        rows = new EntryRows(view, caller.Actor, listener);
        checks = new EntryChecks(view, rows);
        edits = new EntryEdits(rows, checks);
    }

    /// <summary>For what has to be committed together with the entries.</summary>
    public Session Session => view.Session;

    /// <summary>Sees what this transaction has written.</summary>
    public EntryReader Reader => new(view, rights);

    public StoredSchema Schema => view.Schema;

    /// <inheritdoc cref="EntryChecks.DefersReferences"/>
    public void DeferReferences(Action<MissingReference> defer) => checks.DefersReferences = defer;

    /// <inheritdoc cref="EntryEdits.SkipsPipes"/>
    public void SkipPipes() => edits.SkipsPipes = true;

    /// <summary>From here on, writes are judged by where they end. The caller has to settle what this returns before the commit.</summary>
    public Deferrals BeginBatch()
    {
        var deferrals = checks.Deferrals = new Deferrals();
        rows.Held = new HeldValues(view.Session, deferrals);
        return deferrals;
    }

    /// <param name="reserved">An id from <see cref="Ids.New"/>, for a caller that has to know it beforehand.</param>
    public async Task<Entry> CreateAsync(string model, EntryBody body, WriteOptions options = default, string? reserved = null)
    {
        rights.RequireEdit(id: null, options.IsDraft);
        var collection = Schema.Require(model);
        var (id, now) = reserved is null ? Ids.Next() : (reserved, Ids.TimeOf(reserved));
        var input = EntryInput.ForCreate(collection, body, body.ValidatorFor(now, isUpdate: false, skipsPipes: edits.SkipsPipes));
        if (options.IsCopy)
            await new UniqueValues(view.Session, collection, id, input.Values).DropTakenAsync();

        var entry = new Entry(collection, id, now, now, (options.IsDraft ? null : input.Status) ?? EntryStatus.Draft, 1, input.Values);
        await checks.FinishAsync(
            entry,
            input,
            SlugMaker.ColumnsOf(collection),
            isWhole: true,
            stamps: entry.Status == EntryStatus.Published
        );
        await rows.InsertAsync(entry, WriteAction.Create);
        return entry;
    }

    /// <inheritdoc cref="ImportWriter.CreateAsync"/>
    public Task ImportAsync(List<ImportedEntry> batch)
    {
        rights.Require(Scopes.ContentWrite);
        return new ImportWriter(view, rows).CreateAsync(batch);
    }

    /// <inheritdoc cref="EntryEdits.ChangeAsync"/>
    public async Task<Entry> UpdateAsync(
        string model,
        string id,
        EntryBody body,
        WriteOptions options = default,
        string action = WriteAction.Update
    )
    {
        rights.RequireEdit(id, options.IsDraft);
        var locked = await LockAsync(model, id);
        if (!rights.MayEditAt(id, locked.Latest))
            rights.Require(Scopes.ContentWrite);

        return await edits.ChangeAsync(locked, body, options, action);
    }

    /// <inheritdoc cref="EntryEdits.PublishAsync"/>
    public async Task<Entry> PublishAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options);

        var (row, draft) = locked;
        var changes = EntryBody.Of((await rows.Drafts.ApplyAsync(row, draft)).Values, draft?.ColumnsOf(row.Collection) ?? []);
        var entry = await edits.PublishAsync(locked, changes);
        await Drafts.RemoveAsync(view.Session, id);
        return entry;
    }

    /// <summary>Deletes the entry or, as a draft write, only its unpublished changes.</summary>
    public async Task<Entry> DeleteAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options);

        var (row, draft) = locked;
        if (!options.IsDraft)
        {
            var consequences = checks.Deferrals ?? new Deferrals();
            await new Deletion(view, rows, consequences).RunAsync(row);
            if (checks.Deferrals is null)
                await consequences.SettleAsync();
        }
        else if (draft is not null)
        {
            await rows.UpdateAsync(row, locked.Next(row), [], WriteAction.Discard);
            await Drafts.RemoveAsync(view.Session, id);
        }
        return row;
    }

    /// <summary>Writes a revision's values as a new one. What readers never saw comes back unpublished.</summary>
    public async Task<Entry> RestoreAsync(string model, string id, long number, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var collection = Schema.Require(model);
        var past = await new History(view).RequireAsync(collection, id, number);
        var revival = new Revival(view, rows);
        if (await rows.LockAsync(collection, id) is not { } row)
        {
            var deletedAt = (await History.LatestAsync(view.Session, id)).Revision;
            LockedEntry.RefuseStale(options, model, deletedAt);
            return await revival.UndeleteAsync(past, deletedAt, options.IsDraft);
        }

        var isDraft = options.IsDraft || past.Action == WriteAction.Draft || (row.Status == EntryStatus.Published && !past.WasLive);
        var columns = collection.Columns.Except(await revival.MissedByAsync(past.Entry)).Except(Revival.MadeAfter(past.Entry));
        var body = EntryBody.Of(await revival.ValuesOfAsync(past.Entry), [.. columns]);
        return await UpdateAsync(model, id, body, options with { IsDraft = isDraft }, WriteAction.Restore);
    }

    /// <summary>
    /// The entry as an update would find it, which nobody else can write until this transaction ends. Null where it is gone, or
    /// is no longer this caller's to change.
    /// </summary>
    public async Task<Entry?> LockForEditAsync(string model, string id, bool isDraft)
    {
        rights.RequireEdit(id, isDraft);
        if (await rows.LockWithChangesAsync(Schema.Require(model), id) is not { } locked || !rights.MayEditAt(id, locked.Latest))
            return null;
        return isDraft ? await rows.Drafts.ApplyAsync(locked.Row, locked.Draft) : locked.Row;
    }

    private async Task<LockedEntry> LockAsync(string model, string id) =>
        await rows.LockWithChangesAsync(Schema.Require(model), id) ?? throw Entry.NotFound(model, id);
}
