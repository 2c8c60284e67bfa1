using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>The last step before a complete write is stored: what the store adds to the entry, and what it is refused for.</summary>
internal sealed class EntryChecks(StoreView view, EntryRows rows)
{
    /// <summary>Null outside a batch.</summary>
    public Deferrals? Deferrals { get; set; }

    /// <summary>Takes references whose target is not there, instead of refusing them. An import may bring it later.</summary>
    public Action<MissingReference>? DefersReferences { get; set; }

    /// <summary>Makes stamps and slugs, then refuses the entry for whatever is wrong with it, apart from its unique values.</summary>
    /// <param name="isWhole">It is new or goes live, so every rule counts, not only those that the write has a part in.</param>
    public async ValueTask FinishAsync(Entry entry, EntryInput input, IEnumerable<Column> slugs, bool isWhole, bool stamps)
    {
        var (collection, id) = (entry.Collection, entry.Id);
        if (stamps)
            input.Stamp(entry);
        await input.CompleteAsync(entry, new SlugMaker(view.Session) { Held = rows.Held }, slugs, isWhole);
        await input.CheckAssetsAsync(view.Session);

        var references = ReferenceTargets.Of(input.Values, input.Changed, view.Schema);
        Deferrals?.LaterWrites.Note(id, references);
        var dangling = references is [] ? [] : references.FindAll(await ReferenceTargets.TestForMissingAsync(view.Session, references));
        if (DefersReferences is not null)
            dangling.ForEach(DefersReferences);
        else if (Deferrals is not null && dangling.Count > 0 && input.Validator.Errors.Count == 0)
            Deferrals.Add(Deferrals.Phase.References, () => RefuseIfStillHeldAsync(collection, id, dangling));
        else
            dangling.ForEach(missing => input.Validator.Report(missing.Path, missing.Flaw));

        if (input.Validator.Errors.Count > 0)
            throw EntryInput.Refusal(collection, input.Validator);
    }

    /// <summary>Unpublished changes are checked now for the editor's sake, and again on publishing.</summary>
    public async Task RefuseTakenUnpublishedAsync(Entry edited, List<Column> changed)
    {
        var (collection, id) = (edited.Collection, edited.Id);
        if (Deferrals is null)
            await new UniqueValues(view.Session, edited).RefuseTakenAsync(changed);
        else if (collection.UniqueRules.Any(rule => rule.Involves(changed)))
            Deferrals.Add(Deferrals.Phase.UnpublishedUniqueValues, () => RefuseIfStillTakenAsync(collection, id, changed));
    }

    private async Task RefuseIfStillTakenAsync(Collection collection, string id, List<Column> columns)
    {
        if (await rows.LockWithChangesAsync(collection, id) is { Draft: not null } locked)
            await new UniqueValues(view.Session, await rows.Drafts.ApplyAsync(locked.Row, locked.Draft)).RefuseTakenAsync(columns);
    }

    private async Task RefuseIfStillHeldAsync(Collection collection, string id, List<MissingReference> dangling)
    {
        if (await rows.LockWithChangesAsync(collection, id) is not { } locked)
            return;

        Entry[] views = [locked.Row, await rows.Drafts.ApplyAsync(locked.Row, locked.Draft)];
        var held = views.SelectMany(ReferenceTargets.IdsIn).ToHashSet();
        List<ValueError> errors =
        [
            .. dangling.Where(missing => held.Contains(missing.Id)).Take(Limits.ReportedValueErrors).Select(missing => missing.ToError()),
        ];
        if (errors.Count > 0)
            throw QuoinException.InvalidValues($"This {collection.Name}", errors);
    }
}
