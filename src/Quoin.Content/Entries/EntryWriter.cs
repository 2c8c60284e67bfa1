using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Releases;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>Validates and writes entries for one caller, inside one transaction. Every way into the store comes through here.</summary>
internal sealed class EntryWriter
{
    private readonly StoreView view;
    private readonly Rights rights;
    private readonly Caller caller;
    private readonly Listeners listeners;
    private readonly EntryRows rows;
    private readonly EntryChecks checks;
    private readonly EntryEdits edits;

    public EntryWriter(StoreView view, Caller caller, Listeners listeners)
    {
        (this.view, this.caller, this.listeners, rights) = (view, caller, listeners, caller.Rights);
        rows = new EntryRows(view, caller.Actor, listeners.OfChanges);
        checks = new EntryChecks(view, rows);
        edits = new EntryEdits(view.Session, rows, checks);
    }

    /// <summary>For what has to be committed together with the entries.</summary>
    public Session Session => view.Session;

    /// <summary>Sees what this transaction has written.</summary>
    public EntryReader Reader => new(view, rights);

    public StoredSchema Schema => view.Schema;

    public ReleaseRows Releases => new(view.Session, rights);

    public PinnedWrites PinnedWrites
    {
        get
        {
            rights.Require(Scopes.ContentWrite);
            return new(view, rows, edits);
        }
    }

    private IncompleteSaves IncompleteSaves => new(view, rows, edits);

    private Publication Publication => new(view.Session, rows, edits);

    /// <inheritdoc cref="EntryChecks.DefersReferences"/>
    public void DeferReferences(Action<MissingReference> defer) => checks.DefersReferences = defer;

    public void BeginImport()
    {
        SkipPipes();
        rows.Changes.MostItemized = Limits.ItemizedImportRows;
    }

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
        if (body.IsIncomplete)
            return await IncompleteSaves.CreateAsync(entry with { Status = EntryStatus.Draft }, input, caller.Id);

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

        if (body.IsIncomplete)
        {
            locked.RefuseStale(options);
            return await IncompleteSaves.SaveAsync(locked, body, action == WriteAction.Restore ? "" : caller.Id);
        }

        if (
            options.Finishes
            && await AutosavedEntry.OfAsync(view, rows.Drafts, locked) is { } saved
            && await saved.TakeAlongAsync(body.Json, options) is { } whole
        )
        {
            var finished = await edits.ChangeAsync(locked, EntryBody.Sent(whole), options, action);
            await Autosave.RemoveAsync(view.Session, id);
            return finished;
        }

        if (locked.Row.IsPlaceholder && body.Json is JsonObject)
            throw Entry.NotFound(model, id);
        return await edits.ChangeAsync(locked, body, options, action);
    }

    /// <inheritdoc cref="Publication.PublishAsync"/>
    public async Task<Entry> PublishAsync(string model, string id, WriteOptions options = default, JsonNode? outputs = null)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options);
        return await Publication.PublishAsync(locked, outputs);
    }

    /// <summary>Makes a published entry a draft, and leaves any other as it is.</summary>
    public async Task<Entry> UnpublishAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options, sparesUnpublished: true, sparesIncomplete: true);
        if (locked.Row.IsPlaceholder)
            throw Entry.NotFound(model, id);
        return await edits.UnpublishAsync(locked);
    }

    /// <summary>Deletes the entry or, as a draft write, only its unpublished changes.</summary>
    public async Task<Entry> DeleteAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options);

        if (options.IsDraft)
        {
            await Publication.DiscardAsync(locked);
            return locked.Row;
        }

        var consequences = checks.Deferrals ?? new Deferrals();
        await new Deletion(view, rows, consequences).RunAsync(locked.Row);
        if (checks.Deferrals is null)
            await consequences.SettleAsync();
        return locked.Row;
    }

    /// <summary>Writes a revision's values as a new one. What readers never saw comes back unpublished.</summary>
    public async Task<Entry> RestoreAsync(string model, string id, long number, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var collection = Schema.Require(model);
        var past = await new History(view).RequireAsync(collection, id, number);
        var revival = new Revival(view, rows);
        var wasIncompleteSave = past.IsIncomplete || WriteAction.IsIncompleteSave(past.Action);
        if (await rows.LockAsync(collection, id) is not { } row)
        {
            var deletedAt = (await History.LatestAsync(view.Session, id)).Revision;
            Conflicts.RefuseStale(options, model, deletedAt);
            if (!past.IsIncomplete)
                return await revival.UndeleteAsync(past, deletedAt, options.IsDraft);

            row = await revival.UndeleteBeneathAsync(past, deletedAt);
            options = default;
        }

        var isDraft = options.IsDraft || past.Action == WriteAction.Draft || (row.Status == EntryStatus.Published && !past.WasLive);
        var columns = collection.Columns.Except(await Revival.MissedByAsync(view, past.Entry)).Except(Revival.MadeAfter(past.Entry));
        var body = EntryBody.Of(
            await revival.ValuesOfAsync(past.Entry),
            [.. columns],
            isIncomplete: wasIncompleteSave || row.IsPlaceholder
        );
        return await UpdateAsync(model, id, body, options with { IsDraft = isDraft, Finishes = false }, WriteAction.Restore);
    }

    /// <summary>
    /// The entry as an update would find it, which nobody else can write until this transaction ends. Null where it is gone, or
    /// is no longer this caller's to change.
    /// </summary>
    public async Task<Entry?> LockForEditAsync(string model, string id, bool isDraft)
    {
        rights.RequireEdit(id, isDraft);
        if (
            await rows.LockWithChangesAsync(Schema.Require(model), id) is not { Row.IsPlaceholder: false } locked
            || !rights.MayEditAt(id, locked.Latest)
        )
            return null;
        return isDraft ? await rows.Drafts.ApplyAsync(locked.Row, locked.Draft) : locked.Row;
    }

    /// <summary>Null for an entry without incomplete saves. It has to be locked.</summary>
    public async Task<AutosavedEntry?> FindAutosavedAsync(string model, string id)
    {
        rights.Require(Scopes.ContentWrite);
        if (!Ids.IsUsable(id) || await Autosave.FindAsync(view.Session, id) is null)
            return null;
        return await rows.LockWithChangesAsync(Schema.Require(model), id) is { } locked
            ? await AutosavedEntry.OfAsync(view, rows.Drafts, locked)
            : null;
    }

    /// <inheritdoc cref="Pinning.PinAsync"/>
    public async Task<Pin> PinAsync(string release, string model, string id, bool publishes, WriteOptions options, JsonNode? outputs)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options, sparesUnpublished: !publishes, sparesIncomplete: !publishes);
        if (publishes)
            return await new Pinning(view, rows, edits).PinAsync(release, locked, outputs);
        return locked.Row.IsPlaceholder
            ? throw Entry.NotFound(model, id)
            : new Pin(release, id, locked.Row.Collection.TableId, Publishes: false, Revision: 0);
    }

    /// <param name="before">The pins that it had.</param>
    public async Task SaveReleaseAsync(Release release, List<Pin> before)
    {
        await Releases.SaveAsync(release);
        await new Pinning(view, rows, edits).ReplaceAsync(release.Id, before, release.Pins);
    }

    /// <inheritdoc cref="AssetReplacement.RunAsync"/>
    public Task<int> ReplaceAssetAsync(string name, string successor)
    {
        rights.Require(Scopes.ContentWrite);
        return new AssetReplacement(view, rows, name, successor).RunAsync();
    }

    /// <summary>Has the change feed name the entries that read differently, now that an asset has changed or gone.</summary>
    public async Task NoteUsersAsync(string asset) =>
        await rows.Changes.IncludedChangedAsync(view.Session, await Reader.UsesOfAsset(asset).ListAsync());

    public ValueTask AnnounceAsync(string name, IEnumerable<Collection> collections, JsonObject data) =>
        listeners.OfAnnouncements?.Invoke(view.Session, new Announcement(view, name, [.. collections], data)) ?? ValueTask.CompletedTask;

    /// <summary>Runs writes that are taken back unless they return true. The transaction goes on either way.</summary>
    /// <param name="author">Whom they are for; by default this writer's caller.</param>
    public async Task<bool> AttemptAsync(Func<EntryWriter, Task<bool>> write, Caller? author = null)
    {
        await view.Session.EnqueueAsync("SAVEPOINT writes");
        var writer = new EntryWriter(view, author ?? caller, listeners);
        var isKept = await write(writer);
        await (isKept ? writer.FinishAsync() : view.Session.EnqueueAsync("ROLLBACK TO SAVEPOINT writes").AsTask());
        await view.Session.EnqueueAsync("RELEASE SAVEPOINT writes");
        return isKept;
    }

    /// <summary>The last step of the transaction.</summary>
    public Task FinishAsync() => rows.FinishAsync();

    private async Task<EntryLayers> LockAsync(string model, string id) =>
        await rows.LockWithChangesAsync(Schema.Require(model), id) ?? throw Entry.NotFound(model, id);
}
