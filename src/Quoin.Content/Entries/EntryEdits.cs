using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>Gives a locked entry valid values: in its row, or as unpublished changes.</summary>
internal sealed class EntryEdits(Session session, EntryRows rows, EntryChecks checks)
{
    private static readonly Flaw PipesDue = new(
        EntryProblems.PipePending,
        "This entry has edits whose pipes have not run. Publish it by itself, which runs them."
    );

    /// <summary>Lets pipe outputs be missing.</summary>
    public bool SkipsPipes { get; set; }

    /// <summary>An import that changes nothing writes nothing, and returns the entry at the revision that it had.</summary>
    public Task<Entry> ChangeAsync(EntryLayers locked, EntryBody body, WriteOptions options, string action)
    {
        var isPublished = locked.Row.Status == EntryStatus.Published;
        locked.RefuseStale(options, sparesUnpublished: isPublished && !options.IsDraft, sparesIncomplete: true);
        return options.IsDraft && (isPublished || locked.Draft is not null)
            ? ChangeUnpublishedAsync(locked, body, options, action == WriteAction.Autosave ? action : WriteAction.Draft)
            : ChangeRowAsync(locked, body, options, action);
    }

    /// <summary>The changes are checked again, since the schema and other entries may have changed under them.</summary>
    public async Task<Entry> PublishAsync(EntryLayers locked, EntryBody changes)
    {
        var row = locked.Row;
        var input = InputOf(row, changes);
        var entry = locked.Next(row with { Values = input.Values, Status = EntryStatus.Published });
        await FinishAsync(row, entry, input, WriteAction.Publish);
        await rows.UpdateAsync(row, entry, input.Changed, WriteAction.Publish);
        return entry;
    }

    public async Task<Entry> UnpublishAsync(EntryLayers locked)
    {
        var toDraft = EntryBody.Sent(new JsonObject { [SystemFields.Status] = EntryStatus.Draft });
        return locked.Row.Status == EntryStatus.Published ? await ChangeRowAsync(locked, toDraft, default, WriteAction.Update) : locked.Row;
    }

    private async Task<Entry> ChangeRowAsync(EntryLayers locked, EntryBody body, WriteOptions options, string action)
    {
        var (row, draft) = (locked.Row, locked.Draft);
        var input = InputOf(row, body);
        var status = (options.IsDraft ? null : input.Status) ?? (row.IsPlaceholder ? EntryStatus.Draft : row.Status);

        // An entry that is not published has one text, so the later edit to a field is the one to publish.
        var staysLive = row.Status == EntryStatus.Published && status == EntryStatus.Published;
        var goesLive = status == EntryStatus.Published && !staysLive;
        if (goesLive && action == WriteAction.Import && locked is { Draft: null, Autosave.Unpiped.Count: > 0 })
            input.Validator.Report(ValuePath.Root.Field(SystemFields.Status), PipesDue);
        if (options.Merges && !staysLive)
            locked.RefuseMergeOverUnpublished(body);
        List<Column> replaced = [.. action == WriteAction.Restore ? row.Collection.Columns.Where(body.Names) : input.Changed];
        var replacesUnpublished = draft is not null && !staysLive && replaced.Count > 0;
        if (replacesUnpublished)
            locked.RefuseStale(options, sparesIncomplete: true);
        if (!staysLive)
            await ReplaceIncompleteAsync(locked, action == WriteAction.Import ? null : body, input, options);

        var entry = locked.Next(row with { Values = input.Values, Status = status });
        await FinishAsync(row, entry, input, action);
        if (action == WriteAction.Import && input.Changed.Count == 0 && status == row.Status)
            return row;

        await rows.UpdateAsync(row, entry, input.Changed, action);
        if (goesLive && draft is null)
            await WaitingPins.OvertakeAsync(session, row, input.Changed);
        if (replacesUnpublished)
            await rows.Drafts.SaveAsync(entry, entry, draft, replaced);
        return entry;
    }

    private async Task<Entry> ChangeUnpublishedAsync(EntryLayers locked, EntryBody body, WriteOptions options, string action)
    {
        var (row, draft) = (locked.Row, locked.Draft);
        var edited = await rows.Drafts.ApplyAsync(row, draft);
        var input = InputOf(edited, body);
        var entry = locked.Next(edited with { Values = input.Values });
        await ReplaceIncompleteAsync(locked, body, input, options);

        // A first slug waits for the row: if both made one, publishing would change it.
        var cleared = SlugsFor(row, action).Where(column => row.Values[column.Field.Name] is not null);
        await checks.FinishAsync(entry, input, cleared, isWhole: false, stamps: false);
        await checks.RefuseTakenUnpublishedAsync(entry, input.Changed);

        await rows.RecordUnpublishedAsync(edited, entry, action);
        await rows.Drafts.SaveAsync(row, entry, draft, input.Changed);
        return entry;
    }

    /// <summary>A slug that was made from a half-typed title would stay for good.</summary>
    private static IEnumerable<Column> SlugsFor(Entry row, string action) =>
        action == WriteAction.Autosave ? [] : SlugMaker.ColumnsOf(row.Collection);

    /// <summary>The later edit to a field wins, so incomplete values go from those that a write changes or names.</summary>
    /// <param name="body">Null where naming a field says nothing.</param>
    private async Task ReplaceIncompleteAsync(EntryLayers locked, EntryBody? body, EntryInput input, WriteOptions options)
    {
        if (locked.Autosave is not { } autosave)
            return;

        // A write names every pipe output, and a copy every field.
        bool IsNamed(Column column) => column.Field.Pipe is null && body?.Names(column) == true && !EntryBody.IsPlainCopy(body.Json);
        var replaced = locked.IncompleteColumns.Where(column => input.Changed.Contains(column) || IsNamed(column)).ToList();
        if (replaced.Count > 0)
            locked.RefuseStale(options);

        static Dictionary<long, long> Without(Dictionary<long, long> fields, List<Column> columns) =>
            fields.Where(pair => !columns.Exists(column => column.FieldId == pair.Key)).ToDictionary();
        var left = autosave with
        {
            Incomplete = autosave.Incomplete is { } fields && Without(fields, replaced) is { Count: > 0 } rest ? rest : null,
            Unpiped = Without(autosave.Unpiped, input.Changed),
        };
        await left.SaveAsync(session, locked.Row.Id);
    }

    private EntryInput InputOf(Entry current, EntryBody body) =>
        EntryInput.ForUpdate(current, body, body.ValidatorFor(Timestamps.Now, isUpdate: true, skipsPipes: SkipsPipes));

    /// <summary>An entry that goes live is checked whole, but for its files, which were judged as they were put in.</summary>
    private ValueTask FinishAsync(Entry row, Entry entry, EntryInput input, string action)
    {
        var goesLive = entry.Status == EntryStatus.Published && row.Status != EntryStatus.Published;
        if (goesLive && input.Validator.Errors.Count == 0)
            input.Validator.Adopt(EntryInput.CheckStored(input.Values, row.Collection.Columns.Except(input.Changed)));
        return checks.FinishAsync(
            entry,
            action == WriteAction.Publish ? input with { Accepted = input.Values } : input,
            SlugsFor(row, action),
            isWhole: goesLive || row.IsPlaceholder,
            stamps: goesLive || action == WriteAction.Publish
        );
    }
}
