using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Entries;

/// <param name="IsDraft">Write the unpublished changes of a published entry, and leave the status alone.</param>
/// <param name="Expected">The revisions that the writer means to overwrite; null for any.</param>
internal readonly record struct WriteOptions(bool IsDraft = false, IReadOnlyList<long>? Expected = null)
{
    /// <summary>The body is a whole value that shows unset fields as reads do. One that carries a <c>_rev</c> is taken so anyway.</summary>
    public bool IsAsRead { get; init; }
}

/// <summary>Validates and writes entries for one caller, inside one transaction. Every way into the store comes through here.</summary>
internal sealed class EntryWriter(StoreView view, Caller caller, ChangeListener? listener)
{
    private readonly EntryRows rows = new(view, caller.Actor, listener);
    private readonly Rights rights = caller.Rights;
    private Drafts? drafts;

    /// <summary>For what has to be committed together with the entries.</summary>
    public Session Session => view.Session;

    /// <summary>Sees what this transaction has written.</summary>
    public EntryReader Reader => new(view, rights);

    public StoredSchema Schema => view.Schema;

    /// <summary>Takes references whose target is not there, instead of refusing them. An import may bring it later.</summary>
    public Action<MissingReference>? DefersReferences { get; set; }

    /// <summary>Lets pipe outputs be missing.</summary>
    public bool SkipsPipes { get; set; }

    private Drafts Drafts => drafts ??= new Drafts(view);

    /// <param name="reserved">An id from <see cref="Ids.New"/>, for a caller that has to know it beforehand.</param>
    public async Task<Entry> CreateAsync(string model, JsonNode? body, WriteOptions options = default, string? reserved = null)
    {
        rights.RequireEdit(id: null, options.IsDraft);
        var collection = Schema.Require(model);
        var (id, now) = reserved is null ? Ids.Next() : (reserved, Ids.TimeOf(reserved));
        var origin = options.IsAsRead ? new EntryOrigin(WasRead: true) : EntryOrigin.Of(body);
        var input = await CheckAsync(collection, EntryInput.ForCreate(collection, body, Validator(now), origin));
        var entry = new Entry(collection, id, now, now, (options.IsDraft ? null : input.Status) ?? EntryStatus.Draft, 1, input.Values);
        await rows.InsertAsync(entry, WriteAction.Create);
        return entry;
    }

    /// <summary>Creates the valid ones of some entries of one collection, and notes on each what stood in its way.</summary>
    public async Task ImportAsync(List<ImportedEntry> batch)
    {
        rights.Require(Scopes.ContentWrite);
        await ContinueHistoriesAsync(batch.FindAll(imported => imported is { BringsId: true, Errors: [] }));
        var valid = batch.FindAll(imported => imported.Errors is []);
        var isInserted = await rows.InsertUnlessTakenAsync(valid.ConvertAll(imported => imported.Entry), WriteAction.Import);
        foreach (var refused in valid.Where((_, i) => !isInserted[i]))
        {
            if (await rows.LockAsync(refused.Entry.Collection, refused.Entry.Id) is not null)
                refused.RefuseId();
            else
                refused.Errors = await rows.ExplainCollisionAsync(refused.Entry);
        }

        if (batch is not [var first, ..] || !first.Entry.Collection.Columns.Any(column => column.HoldsReferences))
            return;
        var references = batch.ConvertAll(imported => ReferenceTargets.Of(imported.Input, Schema));
        var isMissing = await ReferenceTargets.TestForMissingAsync(view.Session, references.SelectMany(own => own));
        foreach (var (imported, own) in batch.Zip(references))
            imported.Missing = own.FindAll(isMissing);
    }

    public async Task<Entry> UpdateAsync(
        string model,
        string id,
        JsonNode? body,
        WriteOptions options = default,
        string action = WriteAction.Update
    )
    {
        rights.RequireEdit(id, options.IsDraft);
        var (current, draft) = await LockAsync(model, id, options);
        var staysUnpublished = options.IsDraft && (current.Status == EntryStatus.Published || draft is not null);
        var basis = staysUnpublished ? await Drafts.ApplyAsync(current, draft) : current;
        var input = await CheckAsync(current.Collection, EntryInput.ForUpdate(basis, body, Validator(Timestamps.Now, forgivesZeros: true)));
        var entry = Drafts.NextRevision(
            current with
            {
                Values = input.Values,
                Status = (options.IsDraft ? null : input.Status) ?? current.Status,
            },
            draft
        );

        if (staysUnpublished)
        {
            await rows.RecordUnpublishedAsync(entry, input.Changed);
            await Drafts.SaveAsync(current, entry, draft, input.Changed);
        }
        else
        {
            await rows.UpdateAsync(current, entry, input.Changed, action);
            // An entry that is not published has one text, so the later edit to a field is the one to publish.
            if (draft is not null && entry.Status != EntryStatus.Published)
                await Drafts.SaveAsync(entry, entry, draft, input.Changed);
        }
        return entry;
    }

    /// <summary>The changes are checked again, since the schema and other entries may have changed under them.</summary>
    public async Task<Entry> PublishAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var (current, draft) = await LockAsync(model, id, options with { IsDraft = true });
        var changes = EntryInput.BodyOf(await Drafts.ApplyAsync(current, draft), draft?.ColumnsOf(current.Collection) ?? []);
        var input = await CheckAsync(
            current.Collection,
            EntryInput.ForUpdate(current, changes, Validator(Timestamps.Now, forgivesZeros: true))
        );
        var entry = Drafts.NextRevision(current with { Values = input.Values, Status = EntryStatus.Published }, draft);
        await rows.UpdateAsync(current, entry, input.Changed, WriteAction.Publish);
        await Drafts.RemoveAsync(view.Session, id);
        return entry;
    }

    /// <summary>Deletes the entry or, as a draft write, only its unpublished changes.</summary>
    public async Task<Entry> DeleteAsync(string model, string id, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var (current, draft) = await LockAsync(model, id, options);
        if (!options.IsDraft)
        {
            await new Deletion(view, rows, Drafts).RunAsync(current);
        }
        else if (draft is not null)
        {
            await rows.UpdateAsync(current, Drafts.NextRevision(current, draft), [], WriteAction.Discard);
            await Drafts.RemoveAsync(view.Session, id);
        }
        return current;
    }

    /// <summary>
    /// Writes a revision's values as a new one. The status stays, except that a deleted entry returns with the one it had.
    /// Changes that were never published come back unpublished.
    /// </summary>
    public async Task<Entry> RestoreAsync(string model, string id, long number, WriteOptions options = default)
    {
        rights.Require(Scopes.ContentWrite);
        var collection = Schema.Require(model);
        var (past, action, _) = await new History(view).RequireAsync(collection, id, number);
        var body = EntryInput.BodyOf(past, collection.Columns);
        if (await rows.LockAsync(collection, id) is not null)
            return await UpdateAsync(
                model,
                id,
                body,
                options with
                {
                    IsDraft = options.IsDraft || action == WriteAction.Draft,
                },
                WriteAction.Restore
            );

        var input = EntryInput.ForCreate(collection, body, Validator(Timestamps.Now), new EntryOrigin(WasRead: true, IsImport: true));
        await CheckAsync(collection, input, selfId: id);
        var entry = past with
        {
            Values = input.Values,
            Status = options.IsDraft || action == WriteAction.Draft ? EntryStatus.Draft : past.Status,
            Revision = (await History.LatestAsync(view.Session, id)).Revision + 1,
            UpdatedAt = Timestamps.Now,
        };
        await rows.InsertAsync(entry, WriteAction.Restore);
        return entry;
    }

    /// <summary>The entry with its unpublished changes, which nobody else can write until this transaction ends.</summary>
    public async Task<Entry> LockDraftAsync(string model, string id)
    {
        rights.RequireEdit(id, isDraft: true);
        var (current, draft) = await LockAsync(model, id, default);
        return await Drafts.ApplyAsync(current, draft);
    }

    /// <summary>An id that was used before stays with its collection, and its revisions go on counting.</summary>
    private async Task ContinueHistoriesAsync(List<ImportedEntry> batch)
    {
        var used = batch is [] ? [] : await History.UsedAsync(view.Session, batch.Select(imported => imported.Entry.Id));
        foreach (var imported in batch.Where(imported => used.Contains(imported.Entry.Id)))
        {
            var (entry, latest) = (imported.Entry, await History.LatestAsync(view.Session, imported.Entry.Id));
            if (latest.TableId == entry.Collection.TableId)
                imported.Entry = entry with { Revision = Math.Max(entry.Revision, latest.Revision + 1) };
            else
                imported.RefuseId();
        }
    }

    private async Task<(Entry Current, Draft? Draft)> LockAsync(string model, string id, WriteOptions options)
    {
        var current = await rows.LockAsync(Schema.Require(model), id) ?? throw Entry.NotFound(model, id);
        var draft = await Drafts.FindAsync(id);
        var latest = Math.Max(current.Revision, draft?.Revision ?? 0);

        // A write to the published entry overwrites no unpublished change, so it need not have seen them.
        return
            options.Expected is not { } expected || expected.Contains(latest) || (!options.IsDraft && expected.Contains(current.Revision))
            ? (current, draft)
            : throw new QuoinException(
                Failure.Stale,
                "stale_revision",
                $"This {model} has changed since it was read and is now at revision {latest}. Read it again, then repeat the change."
            );
    }

    private ValueValidator Validator(DateTime now, bool forgivesZeros = false) =>
        new(now) { SkipsPipes = SkipsPipes, ForgivesNestedZeros = forgivesZeros };

    private async ValueTask<EntryInput> CheckAsync(Collection collection, EntryInput input, string? selfId = null)
    {
        var references = ReferenceTargets.Of(input, Schema).FindAll(reference => reference.Id != selfId);
        var dangling = references is [] ? [] : references.FindAll(await ReferenceTargets.TestForMissingAsync(view.Session, references));
        foreach (var missing in dangling)
        {
            if (DefersReferences is null)
                input.Validator.Report(missing.Path, missing.Flaw);
            else
                DefersReferences(missing);
        }
        return input.Validator.Errors.Count == 0
            ? input
            : throw QuoinException.InvalidValues($"This {collection.Name}", input.Validator.Errors);
    }
}
