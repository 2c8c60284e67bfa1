using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Entries;

/// <summary>A locked entry with incomplete saves, as the complete write sees it that may finish them.</summary>
internal sealed class AutosavedEntry(StoreView view, Drafts drafts, EntryLayers locked, Autosave autosave, Entry working)
{
    private readonly Collection collection = working.Collection;

    public Entry Working => working;

    /// <summary>A plain write to a published entry goes past all of its unpublished values.</summary>
    public bool IsReachedBy(WriteOptions options) => options.IsDraft || locked.Row.Status != EntryStatus.Published;

    /// <summary>The write that does what the incomplete saves did, and then what this body does.</summary>
    public JsonObject With(JsonObject body)
    {
        var saved = collection.Columns.Where(column => autosave.Unpiped.ContainsKey(column.FieldId)).Union(locked.IncompleteColumns);
        var whole = body.DeepClone().AsObject();
        foreach (var name in saved.Select(column => column.Field.Name).Where(name => !body.ContainsKey(name)))
            whole[name] = working.Values[name]?.DeepClone();
        return whole;
    }

    /// <summary>The same, or null where the write has to leave the incomplete values as they are.</summary>
    public async Task<JsonObject?> TakeAlongAsync(JsonNode? body, WriteOptions options)
    {
        if (body is not JsonObject given || !IsReachedBy(options))
            return null;

        var goesLive = !options.IsDraft && given[SystemFields.Status].AsText() == EntryStatus.Published;
        if (autosave.Incomplete is null || locked.Row.IsPlaceholder || goesLive)
            return With(given);

        var hasMissedThem = options.Expected?.Contains(locked.Latest) == false || EntryBody.IsCopyFromBefore(given, autosave.Revision);
        return !hasMissedThem && await MendsAsync(given) ? With(given) : null;
    }

    /// <summary>The entry as it was when its pipes last ran; null where they never have.</summary>
    public async Task<Entry?> PipeBasisAsync(bool isDraft)
    {
        if (locked.Row.IsPlaceholder)
            return null;

        var current = isDraft ? await drafts.ApplyAsync(locked.Row, locked.Draft) : locked.Row;
        var basis = await drafts.ApplyAsync(current, new Draft(0, default, autosave.Unpiped.Where(pair => pair.Value > 0).ToDictionary()));
        foreach (var column in collection.Columns.Where(column => autosave.Unpiped.GetValueOrDefault(column.FieldId, -1) == 0))
            basis.Values.Remove(column.Field.Name);
        return basis;
    }

    private async Task<bool> MendsAsync(JsonObject given)
    {
        var body = EntryBody.Sent(given, isIncomplete: true);
        var input = EntryInput.ForUpdate(working, body, body.ValidatorFor(Timestamps.Now, isUpdate: true));
        if (input.Validator.Errors.Count > 0)
            return false;

        var problems = new EntryProblems(working with { Values = input.Values }, [.. locked.IncompleteColumns.Union(input.Changed)]);
        return (await problems.AllAsync(view)).TrueForAll(problem => problem.Code == EntryProblems.PipePending);
    }
}
