using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema;

namespace Quoin.Content.Entries;

/// <summary>Puts one asset in another's place in each layer of every entry, so that nothing is published or lost on the way.</summary>
internal sealed class AssetReplacement(StoreView view, EntryRows rows, string name, string successor)
{
    /// <summary>Returns the number of entries.</summary>
    public async Task<int> RunAsync()
    {
        var users = (await Uses.OfAsset(view, name).ListAsync()).Select(use => (use.Collection, use.Id)).Distinct().ToList();
        foreach (var (collection, id) in users)
        {
            if (await rows.LockWithChangesAsync(collection, id) is { } locked)
                await ReplaceInAsync(locked);
        }

        return users.Count;
    }

    private async Task ReplaceInAsync(EntryLayers locked)
    {
        var row = locked.Row;
        foreach (var pin in (await Pin.WaitingAsync(view.Session, row)).Where(pin => pin.Publishes))
        {
            await ReplacedAsync((await PinnedValues.OfAsync(view, pin, row)).AppliedTo(row));
            await (pin with { Replacements = [.. pin.Replacements, (name, successor)] }).RebaseAsync(view.Session);
        }

        await ReplaceIncompleteAsync(await ReplaceUnpublishedAsync(await ReplaceInRowAsync(locked)));
        await rows.TouchAsync(row.Collection, row.Id);
    }

    private async Task<EntryLayers> ReplaceInRowAsync(EntryLayers locked)
    {
        if (await ReplacedAsync(locked.Row) is not ({ } replaced, [_, ..] changed))
            return locked;

        var entry = locked.Next(replaced);
        await rows.UpdateAsync(locked.Row, entry, changed, WriteAction.Update);
        return locked with { Row = entry };
    }

    private async Task<EntryLayers> ReplaceUnpublishedAsync(EntryLayers locked)
    {
        var edited = await rows.Drafts.ApplyAsync(locked.Row, locked.Draft);
        if (await ReplacedAsync(edited) is not ({ } replaced, [_, ..] changed))
            return locked;

        var entry = locked.Next(replaced);
        await rows.RecordUnpublishedAsync(edited, entry);
        await rows.Drafts.SaveAsync(locked.Row, entry, locked.Draft, changed);
        return await rows.Drafts.LayersOfAsync(locked.Row);
    }

    /// <summary>These may break any rule.</summary>
    private async Task ReplaceIncompleteAsync(EntryLayers locked)
    {
        if (locked.Autosave is not { Incomplete: { } incomplete } autosave)
            return;

        var working = await rows.Drafts.WorkingCopyAsync(locked);
        var entry = locked.Next(working with { Values = Mentions.Replace(working.Values, name, successor) });
        if (working.DifferencesTo(entry) is not [_, ..] changed)
            return;

        var fields = new Dictionary<long, long>(incomplete);
        changed.ForEach(column => fields[column.FieldId] = entry.Revision);
        await rows.RecordIncompleteAsync(entry);
        var next = autosave with { Revision = entry.Revision, UpdatedAt = entry.UpdatedAt, Author = "", Incomplete = fields };
        await next.SaveAsync(view.Session, entry.Id);
    }

    /// <summary>It is refused for what the new asset breaks, and not for what was wrong before.</summary>
    private async Task<(Entry Entry, List<Column> Changed)> ReplacedAsync(Entry before)
    {
        var entry = before with { Values = Mentions.Replace(before.Values, name, successor) };
        var changed = before.DifferencesTo(entry);
        if (changed is [])
            return (entry, changed);

        async Task<List<ValueError>> ErrorsOfAsync(Entry judged)
        {
            var validator = EntryInput.CheckStored(judged.Values, changed);
            foreach (var (path, flaw) in await AssetRules.BreachesAsync(view.Session, judged.Values, before.Values, changed))
                validator.Report(path, flaw);
            validator.Checks(judged.ToChecked(), ValuePath.Root, _ => true);
            return [.. validator.Errors];
        }

        var known = (await ErrorsOfAsync(before)).Select(error => (error.Path, error.Code));
        if ((await ErrorsOfAsync(entry)).ExceptBy(known, error => (error.Path, error.Code)).ToList() is [_, ..] errors)
            throw QuoinException.InvalidValues(
                $"Nothing was replaced. With the new file, {entry.Collection.Name} {entry.Id}",
                [.. errors.Select(error => error with { Entry = entry.Id })]
            );
        return (entry, changed);
    }
}
