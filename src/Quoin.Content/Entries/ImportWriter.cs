using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;

namespace Quoin.Content.Entries;

/// <summary>Creates entries that bring their own ids and dates, many at a time.</summary>
internal sealed class ImportWriter(StoreView view, EntryRows rows)
{
    /// <summary>Creates the valid ones of some entries of one collection, and notes on each what stood in its way.</summary>
    public async Task CreateAsync(List<ImportedEntry> batch)
    {
        await ContinueHistoriesAsync(batch.FindAll(imported => imported is { BringsId: true, Errors: [] }));
        await FinishAsync(batch.FindAll(imported => imported.Errors is []));

        var valid = batch.FindAll(imported => imported.Errors is []);
        var isInserted = await rows.InsertUnlessTakenAsync(valid.ConvertAll(imported => imported.Entry), WriteAction.Import);
        foreach (var refused in valid.Where((_, i) => !isInserted[i]))
        {
            if (await rows.LockAsync(refused.Entry.Collection, refused.Entry.Id) is not null)
                refused.RefuseId();
            else if (!await rows.InsertHoldingTakenAsync(refused.Entry, WriteAction.Import))
                refused.Errors = await rows.ExplainCollisionAsync(refused.Entry);
        }

        if (batch is not [var first, ..] || !first.Entry.Collection.Columns.Any(column => column.HoldsReferences))
            return;

        var references = batch.ConvertAll(imported => ReferenceTargets.Of(imported.Input.Values, imported.Input.Changed, view.Schema));
        var isMissing = await ReferenceTargets.TestForMissingAsync(view.Session, references.SelectMany(own => own));
        foreach (var (imported, own) in batch.Zip(references))
            imported.Missing = own.FindAll(isMissing);
    }

    private async Task FinishAsync(List<ImportedEntry> batch)
    {
        List<Column> slugs = batch is [var first, ..] ? [.. SlugMaker.ColumnsOf(first.Entry.Collection)] : [];
        var maker = new SlugMaker(view.Session) { TakesTurn = false, Held = rows.Held };
        if (slugs.Count > 0)
            batch.ForEach(imported => maker.Claim(imported.Entry));

        foreach (var imported in batch)
        {
            await imported.Input.CompleteAsync(imported.Entry, maker, slugs, isWhole: true);
            await imported.Input.CheckAssetsAsync(view.Session);
            if (slugs.Count > 0)
                maker.Claim(imported.Entry);
            imported.Errors = imported.Input.Validator.Errors;
        }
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
}
