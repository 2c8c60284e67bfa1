using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>Publishes or discards all that an entry has unpublished.</summary>
internal sealed class Publication(Session session, EntryRows rows, EntryEdits edits)
{
    /// <param name="outputs">What pipes have made of its incomplete saves.</param>
    public async Task<Entry> PublishAsync(EntryLayers locked, JsonNode? outputs)
    {
        var working = await rows.Drafts.WorkingCopyAsync(locked);
        var changed = locked.IncompleteColumns;
        if (outputs is not null)
        {
            var body = EntryBody.Sent(outputs, isIncomplete: true);
            var input = EntryInput.ForUpdate(working, body, body.ValidatorFor(Timestamps.Now, isUpdate: true));
            if (input.Validator.Errors.Count > 0)
                throw EntryInput.Refusal(working.Collection, input.Validator);
            (working, changed) = (working with { Values = input.Values }, [.. changed.Union(input.Changed)]);
        }

        if (locked.Incomplete is not null)
            await RefuseIncompleteAsync(session, working, await rows.Drafts.ApplyAsync(locked.Row, locked.Draft), changed);
        var columns = changed.Union(locked.Draft?.ColumnsOf(working.Collection) ?? []);
        var entry = await edits.PublishAsync(locked, EntryBody.Of(working.Values, columns));
        await rows.RemoveUnpublishedAsync(locked);
        await WaitingPins.OvertakeAsync(session, locked.Row, locked.Row.DifferencesTo(entry));
        return entry;
    }

    /// <summary>Stored values are let off some rules, which those of an incomplete save have yet to meet.</summary>
    public static async Task RefuseIncompleteAsync(Session session, Entry working, Entry valid, List<Column> edited)
    {
        if (await new EntryProblems(working, edited).InValuesAndFilesAsync(session, valid) is [_, ..] problems)
            throw QuoinException.InvalidValues($"This {working.Collection.Name}", problems);
    }

    /// <summary>A placeholder has nothing to go back to.</summary>
    public async Task DiscardAsync(EntryLayers locked)
    {
        var row = locked.Row;
        if (row.IsPlaceholder || (locked.Draft is null && locked.Incomplete is null))
            return;

        await rows.UpdateAsync(row, locked.Next(row), [], WriteAction.Discard);
        await rows.RemoveUnpublishedAsync(locked);

        await rows.KeepDuePipesAsync(locked);
    }
}
