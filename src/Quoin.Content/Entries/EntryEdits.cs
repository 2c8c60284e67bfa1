using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>Gives a locked entry valid values: in its row, or as unpublished changes.</summary>
internal sealed class EntryEdits(EntryRows rows, EntryChecks checks)
{
    /// <summary>Lets pipe outputs be missing.</summary>
    public bool SkipsPipes { get; set; }

    /// <summary>An import that changes nothing writes nothing, and returns the entry at the revision that it had.</summary>
    public Task<Entry> ChangeAsync(LockedEntry locked, EntryBody body, WriteOptions options, string action)
    {
        var isPublished = locked.Row.Status == EntryStatus.Published;
        locked.RefuseStale(options, sparesUnpublished: isPublished && !options.IsDraft);
        return options.IsDraft && (isPublished || locked.Draft is not null)
            ? ChangeUnpublishedAsync(locked, body)
            : ChangeRowAsync(locked, body, options, action);
    }

    /// <summary>The changes are checked again, since the schema and other entries may have changed under them.</summary>
    public async Task<Entry> PublishAsync(LockedEntry locked, EntryBody changes)
    {
        var row = locked.Row;
        var input = InputOf(row, changes);
        var entry = locked.Next(row with { Values = input.Values, Status = EntryStatus.Published });
        await FinishAsync(row, entry, input, isPublishing: true);
        await rows.UpdateAsync(row, entry, input.Changed, WriteAction.Publish);
        return entry;
    }

    private async Task<Entry> ChangeRowAsync(LockedEntry locked, EntryBody body, WriteOptions options, string action)
    {
        var (row, draft) = (locked.Row, locked.Draft);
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

        var entry = locked.Next(row with { Values = input.Values, Status = status });
        await FinishAsync(row, entry, input);
        if (action == WriteAction.Import && input.Changed.Count == 0 && status == row.Status)
            return row;

        await rows.UpdateAsync(row, entry, input.Changed, action);
        if (replacesUnpublished)
            await rows.Drafts.SaveAsync(entry, entry, draft, replaced);
        return entry;
    }

    private async Task<Entry> ChangeUnpublishedAsync(LockedEntry locked, EntryBody body)
    {
        var (row, draft) = (locked.Row, locked.Draft);
        var edited = await rows.Drafts.ApplyAsync(row, draft);
        var input = InputOf(edited, body);
        var entry = locked.Next(edited with { Values = input.Values });

        // A first slug waits for the row: if both made one, publishing would change it.
        var cleared = SlugMaker.ColumnsOf(row.Collection).Where(column => row.Values[column.Field.Name] is not null);
        await checks.FinishAsync(entry, input, cleared, isWhole: false, stamps: false);
        await checks.RefuseTakenUnpublishedAsync(entry, input.Changed);

        await rows.RecordUnpublishedAsync(entry);
        await rows.Drafts.SaveAsync(row, entry, draft, input.Changed);
        return entry;
    }

    private EntryInput InputOf(Entry current, EntryBody body) =>
        EntryInput.ForUpdate(current, body, body.ValidatorFor(Timestamps.Now, isUpdate: true, skipsPipes: SkipsPipes));

    /// <summary>An entry that goes live is checked whole.</summary>
    private ValueTask FinishAsync(Entry row, Entry entry, EntryInput input, bool isPublishing = false)
    {
        var goesLive = entry.Status == EntryStatus.Published && row.Status != EntryStatus.Published;
        if (goesLive && input.Validator.Errors.Count == 0)
            input.Validator.Adopt(EntryInput.CheckStored(input.Values, row.Collection.Columns.Except(input.Changed)));
        return checks.FinishAsync(entry, input, SlugMaker.ColumnsOf(row.Collection), isWhole: goesLive, stamps: goesLive || isPublishing);
    }
}
