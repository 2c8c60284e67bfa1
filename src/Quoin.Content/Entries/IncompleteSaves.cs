using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>Draft writes that are never refused for their values. One without problems is stored as any draft write is.</summary>
internal sealed class IncompleteSaves(StoreView view, EntryRows rows, EntryEdits edits)
{
    /// <param name="draft">With the values that <paramref name="input"/> has.</param>
    public async Task<Entry> CreateAsync(Entry draft, EntryInput input, string author)
    {
        Refuse(draft, input);
        var placeholder = draft with { Status = EntryStatus.Placeholder, Revision = 0, Values = [] };
        await rows.InsertPlaceholderAsync(placeholder);
        return await StoreAsync(new EntryLayers(placeholder, null, null), placeholder, draft, input.Changed, author);
    }

    /// <param name="author">Empty for a save that is to stand by itself in history.</param>
    public async Task<Entry> SaveAsync(EntryLayers locked, EntryBody body, string author)
    {
        var working = await rows.Drafts.WorkingCopyAsync(locked);
        var input = EntryInput.ForUpdate(working, body, body.ValidatorFor(Timestamps.Now, isUpdate: true));
        Refuse(working, input);
        var valid = await rows.Drafts.ApplyAsync(locked.Row, locked.Draft);
        return await StoreAsync(locked, valid, locked.Next(working with { Values = input.Values }), input.Changed, author);
    }

    private static void Refuse(Entry entry, EntryInput input)
    {
        if (input.Validator.Errors.Count > 0)
            throw EntryInput.Refusal(entry.Collection, input.Validator);
    }

    private static bool ConcernsPipes(Column column, Model model) =>
        model.Fields.Any(output => output.Pipe is { } pipe && (output == column.Field || pipe.Source == column.Field.Name))
        || column.Field.Type.Reachable().OfType<NestedType>().Any(nested => nested.Model.Fields.Any(field => field.Pipe is not null));

    private static Dictionary<long, long> UnpipedAfter(EntryLayers locked, List<Column> changed)
    {
        var (row, draft, autosave) = locked;
        long RevisionWith(long field) =>
            autosave?.Incomplete?.TryGetValue(field, out var incomplete) == true ? incomplete
            : draft?.Fields.TryGetValue(field, out var unpublished) == true ? unpublished
            : row.IsPlaceholder ? 0
            : row.Revision;

        var unpiped = new Dictionary<long, long>(autosave?.Unpiped ?? []);
        foreach (var column in changed.Where(column => ConcernsPipes(column, row.Collection.Model)))
            unpiped.TryAdd(column.FieldId, RevisionWith(column.FieldId));
        return unpiped;
    }

    private async Task<Entry> StoreAsync(EntryLayers locked, Entry valid, Entry entry, List<Column> changed, string author)
    {
        var edited = locked.Row.IsPlaceholder ? [.. entry.Collection.Columns] : valid.DifferencesTo(entry);
        var problems = await new EntryProblems(entry, edited).AllAsync(view, valid);
        Dictionary<long, long>? incomplete = null;
        if (problems is [])
        {
            var asDraft = new WriteOptions(IsDraft: true);
            entry = await edits.ChangeAsync(locked, EntryBody.Of(entry.Values, edited), asDraft, WriteAction.Autosave);
        }
        else
        {
            incomplete = Drafts.FieldsAfter(valid, entry, locked.Autosave?.Incomplete, changed);
            await rows.RecordIncompleteAsync(entry);
        }

        var startedAt = await ReplaceLastAsync(locked, author, entry.UpdatedAt) ?? entry.UpdatedAt;
        var autosave = new Autosave(entry.Revision, entry.UpdatedAt, author, startedAt)
        {
            Incomplete = incomplete,
            Unpiped = UnpipedAfter(locked, changed),
        };
        await autosave.SaveAsync(view.Session, entry.Id);
        return entry with { Problems = problems };
    }

    /// <summary>Returns when the saves began that the new one now stands for; null where it is the first.</summary>
    private async Task<DateTime?> ReplaceLastAsync(EntryLayers locked, string author, DateTime now)
    {
        if (locked.Autosave is not { } last || last.Revision != locked.Latest)
            return null;
        if (author == "" || last.Author != author || now - last.StartedAt > Limits.AutosaveRun)
            return null;

        // One from before a sync may hold values that the new one has no place for.
        var replaced = await view.Session.ExecuteAsync(
            $"UPDATE quoin_revisions SET action = '{WriteAction.Replaced}' WHERE entry_id = $1 AND rev = $2 AND version = $3",
            locked.Row.Id,
            last.Revision,
            view.Schema.Version
        );
        return replaced == 0 ? null : last.StartedAt;
    }
}
