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

    /// <summary>Null for an entry without incomplete saves.</summary>
    public static async ValueTask<AutosavedEntry?> OfAsync(StoreView view, Drafts drafts, EntryLayers locked) =>
        locked.Autosave is { } autosave ? new(view, drafts, locked, autosave, await drafts.WorkingCopyAsync(locked)) : null;

    /// <summary>A plain write goes past unpublished changes, and so past the saves that lie on them.</summary>
    public bool IsReachedBy(WriteOptions options) => options.IsDraft || locked is { Row.Status: not EntryStatus.Published, Draft: null };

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

        if (autosave.Incomplete is null || locked.Row.IsPlaceholder)
            return With(given);
        if (options.Expected?.Contains(locked.Latest) == false || EntryBody.IsPlainCopy(given))
            return null;

        var goesLive = !options.IsDraft && given[SystemFields.Status].AsText() == EntryStatus.Published;
        return goesLive || await IsMendedByAsync(given) ? With(given) : null;
    }

    /// <summary>The entry as it was when its pipes last ran. Null where the write will be refused anyway, so that no function is paid for.</summary>
    public async Task<Entry?> PipeBasisAsync(JsonObject body)
    {
        if (ProblemsAfter(body)?.InValues() is not [])
            return null;

        var basis = await drafts.ApplyAsync(working, new Draft(0, default, autosave.Unpiped.Where(pair => pair.Value > 0).ToDictionary()));
        foreach (var column in collection.Columns.Where(column => autosave.Unpiped.GetValueOrDefault(column.FieldId, -1) == 0))
            basis.Values.Remove(column.Field.Name);
        return basis;
    }

    /// <summary>Whether the entry is valid after this write, once its pipes have run.</summary>
    public async Task<bool> IsMendedByAsync(JsonObject body) =>
        ProblemsAfter(body) is { } problems
        && (await problems.AllAsync(view, await drafts.ApplyAsync(locked.Row, locked.Draft))).TrueForAll(problem =>
            problem.Code == EntryProblems.PipePending
        );

    /// <summary>Null where the body itself is of the wrong shape.</summary>
    private EntryProblems? ProblemsAfter(JsonObject given)
    {
        var body = EntryBody.Sent(given, isIncomplete: true);
        var input = EntryInput.ForUpdate(working, body, body.ValidatorFor(Timestamps.Now, isUpdate: true));
        return input.Validator.Errors.Count > 0
            ? null
            : new EntryProblems(working with { Values = input.Values }, [.. locked.IncompleteColumns.Union(input.Changed)]);
    }
}
