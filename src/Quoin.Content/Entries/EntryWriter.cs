using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <param name="IsDraft">Write the unpublished changes of a published entry, and leave the status alone.</param>
/// <param name="Expected">The revisions that the writer means to overwrite; null for any.</param>
internal readonly record struct WriteOptions(bool IsDraft = false, IReadOnlyList<long>? Expected = null, bool Merges = false)
{
    /// <summary>For a new draft that copies another entry: it goes without the unique values that are taken.</summary>
    public bool IsCopy { get; init; }
}

/// <summary>Validates and writes entries for one caller, inside one transaction. Every way into the store comes through here.</summary>
internal sealed class EntryWriter(StoreView view, Caller caller, ChangeListener? listener)
{
    private readonly EntryRows rows = new(view, caller.Actor, listener);
    private readonly Rights rights = caller.Rights;
    private Deferrals? deferrals;

    /// <summary>For what has to be committed together with the entries.</summary>
    public Session Session => view.Session;

    /// <summary>Sees what this transaction has written.</summary>
    public EntryReader Reader => new(view, rights);

    public StoredSchema Schema => view.Schema;

    /// <summary>Takes references whose target is not there, instead of refusing them. An import may bring it later.</summary>
    public Action<MissingReference>? DefersReferences { get; set; }

    /// <summary>Lets pipe outputs be missing.</summary>
    public bool SkipsPipes { get; set; }

    private Drafts Drafts => field ??= new Drafts(view);

    /// <summary>From here on, writes are judged by where they end. The caller has to settle what this returns before the commit.</summary>
    public Deferrals BeginBatch()
    {
        deferrals = new Deferrals();
        rows.Held = new HeldValues(view.Session, deferrals);
        return deferrals;
    }

    /// <param name="reserved">An id from <see cref="Ids.New"/>, for a caller that has to know it beforehand.</param>
    public async Task<Entry> CreateAsync(string model, EntryBody body, WriteOptions options = default, string? reserved = null)
    {
        rights.RequireEdit(id: null, options.IsDraft);
        var collection = Schema.Require(model);
        var (id, now) = reserved is null ? Ids.Next() : (reserved, Ids.TimeOf(reserved));
        var input = EntryInput.ForCreate(collection, body, body.ValidatorFor(now, isUpdate: false, skipsPipes: SkipsPipes));
        if (options.IsCopy)
            await new UniqueValues(view.Session, collection, id, input.Values).DropTakenAsync();

        var entry = new Entry(collection, id, now, now, (options.IsDraft ? null : input.Status) ?? EntryStatus.Draft, 1, input.Values);
        if (entry.Status == EntryStatus.Published)
            input.Stamp(entry);
        await FinishAsync(entry, input, SlugMaker.ColumnsOf(collection), isWhole: true);
        await rows.InsertAsync(entry, WriteAction.Create);
        return entry;
    }

    /// <inheritdoc cref="ImportWriter.CreateAsync"/>
    public Task ImportAsync(List<ImportedEntry> batch)
    {
        rights.Require(Scopes.ContentWrite);
        return new ImportWriter(view, rows).CreateAsync(batch);
    }

    /// <summary>An import that changes nothing writes nothing, and returns the entry at the revision that it had.</summary>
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

        var isPublished = locked.Row.Status == EntryStatus.Published;
        locked.RefuseStale(options, sparesUnpublished: isPublished && !options.IsDraft);
        return options.IsDraft && (isPublished || locked.Draft is not null)
            ? await ChangeUnpublishedAsync(locked, body)
            : await ChangeRowAsync(locked, body, options, action);
    }

    /// <summary>The changes are checked again, since the schema and other entries may have changed under them.</summary>
    public async Task<Entry> PublishAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var locked = await LockAsync(model, id);
        locked.RefuseStale(options);

        var (row, draft) = locked;
        var changes = EntryBody.Of((await Drafts.ApplyAsync(row, draft)).Values, draft?.ColumnsOf(row.Collection) ?? []);
        var input = InputOf(row, changes);
        var entry = Drafts.NextRevision(row with { Values = input.Values, Status = EntryStatus.Published }, draft);
        input.Stamp(entry);
        await FinishAsync(row, entry, input);
        await rows.UpdateAsync(row, entry, input.Changed, WriteAction.Publish);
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
            var consequences = deferrals ?? new Deferrals();
            await new Deletion(view, rows, Drafts, consequences).RunAsync(row);
            if (deferrals is null)
                await consequences.SettleAsync();
        }
        else if (draft is not null)
        {
            await rows.UpdateAsync(row, Drafts.NextRevision(row, draft), [], WriteAction.Discard);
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
        if (await TryLockAsync(Schema.Require(model), id) is not { } locked || !rights.MayEditAt(id, locked.Latest))
            return null;
        return isDraft ? await Drafts.ApplyAsync(locked.Row, locked.Draft) : locked.Row;
    }

    private async Task<Entry> ChangeRowAsync(LockedEntry locked, EntryBody body, WriteOptions options, string action)
    {
        var (row, draft) = locked;
        var input = InputOf(row, body);
        var status = (options.IsDraft ? null : input.Status) ?? row.Status;

        // An entry that is not published has one text, so the later edit to a field is the one to publish.
        var staysLive = row.Status == EntryStatus.Published && status == EntryStatus.Published;
        if (options.Merges && !staysLive)
            locked.RefuseMergeOverUnpublished(body);
        List<Column> replaced = [.. action == WriteAction.Restore ? row.Collection.Columns.Where(body.Names) : input.Changed];
        var replacesUnpublished = draft is not null && !staysLive && replaced.Count > 0;
        if (replacesUnpublished)
            locked.RefuseStale(options);
        var entry = Drafts.NextRevision(row with { Values = input.Values, Status = status }, draft);
        await FinishAsync(row, entry, input);
        if (action == WriteAction.Import && input.Changed.Count == 0 && status == row.Status)
            return row;
        await rows.UpdateAsync(row, entry, input.Changed, action);
        if (replacesUnpublished)
            await Drafts.SaveAsync(entry, entry, draft, replaced);
        return entry;
    }

    /// <summary>Unique values are checked now for the editor's sake, and again on publishing.</summary>
    private async Task<Entry> ChangeUnpublishedAsync(LockedEntry locked, EntryBody body)
    {
        var (row, draft) = locked;
        var (collection, id) = (row.Collection, row.Id);
        var edited = await Drafts.ApplyAsync(row, draft);
        var input = InputOf(edited, body);
        var entry = Drafts.NextRevision(edited with { Values = input.Values }, draft);
        // A first slug waits for the row: if both made one, publishing would change it.
        var cleared = SlugMaker.ColumnsOf(collection).Where(column => row.Values[column.Field.Name] is not null);
        await FinishAsync(entry, input, cleared, isWhole: false);

        var changed = input.Changed;
        if (deferrals is null)
            await new UniqueValues(view.Session, entry).RefuseTakenAsync(changed);
        else if (collection.UniqueRules.Any(rule => rule.Involves(changed)))
            deferrals.Add(Deferrals.Phase.UnpublishedUniqueValues, () => RefuseTakenUnpublishedAsync(collection, id, changed));

        await rows.RecordUnpublishedAsync(entry);
        await Drafts.SaveAsync(row, entry, draft, input.Changed);
        return entry;
    }

    private async Task RefuseTakenUnpublishedAsync(Collection collection, string id, List<Column> columns)
    {
        if (await TryLockAsync(collection, id) is { Draft: not null } locked)
            await new UniqueValues(view.Session, await Drafts.ApplyAsync(locked.Row, locked.Draft)).RefuseTakenAsync(columns);
    }

    private EntryInput InputOf(Entry current, EntryBody body) =>
        EntryInput.ForUpdate(current, body, body.ValidatorFor(Timestamps.Now, isUpdate: true, skipsPipes: SkipsPipes));

    private async Task<LockedEntry> LockAsync(string model, string id) =>
        await TryLockAsync(Schema.Require(model), id) ?? throw Entry.NotFound(model, id);

    private async Task<LockedEntry?> TryLockAsync(Collection collection, string id) =>
        await rows.LockAsync(collection, id) is { } row ? new LockedEntry(row, await Drafts.FindAsync(id)) : null;

    /// <summary>An entry that goes live is checked whole.</summary>
    private ValueTask FinishAsync(Entry row, Entry entry, EntryInput input)
    {
        var goesLive = entry.Status == EntryStatus.Published && row.Status != EntryStatus.Published;
        if (goesLive && input.Validator.Errors.Count == 0)
            input.Validator.Adopt(EntryInput.CheckStored(input.Values, row.Collection.Columns.Except(input.Changed)));
        if (goesLive)
            input.Stamp(entry);
        return FinishAsync(entry, input, SlugMaker.ColumnsOf(row.Collection), isWhole: goesLive);
    }

    /// <summary>Makes the slugs, then refuses the entry for whatever is wrong with it, apart from its unique values.</summary>
    private async ValueTask FinishAsync(Entry entry, EntryInput input, IEnumerable<Column> slugs, bool isWhole)
    {
        var (collection, id) = (entry.Collection, entry.Id);
        await new SlugMaker(view.Session) { Held = rows.Held }.MakeAsync(entry, input, slugs, isWhole);
        input.ApplyChecks(entry, isWhole);
        var references = ReferenceTargets.Of(input, Schema);
        deferrals?.LaterWrites.Note(id, references);
        var dangling = references is [] ? [] : references.FindAll(await ReferenceTargets.TestForMissingAsync(view.Session, references));
        if (DefersReferences is not null)
            dangling.ForEach(DefersReferences);
        else if (deferrals is not null && dangling.Count > 0 && input.Validator.Errors.Count == 0)
            deferrals.Add(Deferrals.Phase.References, () => RefuseIfStillHeldAsync(collection, id, dangling));
        else
            dangling.ForEach(missing => input.Validator.Report(missing.Path, missing.Flaw));

        if (input.Validator.Errors.Count > 0)
            throw EntryInput.Refusal(collection, input.Validator);
    }

    private async Task RefuseIfStillHeldAsync(Collection collection, string id, List<MissingReference> dangling)
    {
        if (await TryLockAsync(collection, id) is not { } locked)
            return;

        Entry[] views = [locked.Row, await Drafts.ApplyAsync(locked.Row, locked.Draft)];
        var held = views.SelectMany(ReferenceTargets.IdsIn).ToHashSet();
        List<ValueError> errors =
        [
            .. dangling.Where(missing => held.Contains(missing.Id)).Take(Limits.ReportedValueErrors).Select(missing => missing.ToError()),
        ];
        if (errors.Count > 0)
            throw QuoinException.InvalidValues($"This {collection.Name}", errors);
    }
}
