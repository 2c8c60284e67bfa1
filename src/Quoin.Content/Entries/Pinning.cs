using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;

namespace Quoin.Content.Entries;

/// <summary>Puts entries into releases and takes them out.</summary>
internal sealed class Pinning(StoreView view, EntryRows rows, EntryEdits edits)
{
    private static readonly WriteOptions AsDraft = new(IsDraft: true);

    /// <param name="outputs">What pipes have made of its incomplete saves; null where they could not run.</param>
    public async Task<Pin> PinAsync(string release, EntryLayers locked, JsonNode? outputs)
    {
        var (collection, id) = (locked.Row.Collection, locked.Row.Id);
        var revision = await WholeRevisionAsync(locked, outputs as JsonObject);
        var row = await rows.LockAsync(collection, id) ?? throw Entry.NotFound(collection.Name, id);
        var pin = new Pin(release, id, collection.TableId, Publishes: true, revision);
        if (row.Status != EntryStatus.Published)
            return pin;

        var contested = new HashSet<long>();
        foreach (var other in await Pin.WaitingAsync(view.Session, row))
        {
            if (other.Publishes && other.Release != release && !await other.IsDiscardedAsync(view.Session))
                contested.UnionWith((await PinnedValues.OfAsync(view, other, row)).Columns.Select(column => column.FieldId));
        }
        return pin with { LiveRevision = row.Revision, Fields = [.. contested] };
    }

    /// <summary>Stores a release's pins in place of those that it had.</summary>
    public async Task ReplaceAsync(string release, List<Pin> before, List<Pin> after)
    {
        static (string, long, bool, long) Identity(Pin pin) => (pin.Id, pin.Revision, pin.Publishes, pin.ResultRevision);
        var changed = before.ExceptBy(after.Select(Identity), Identity).Concat(after.ExceptBy(before.Select(Identity), Identity));
        await Pin.ReplaceAsync(view.Session, release, after);
        foreach (var pin in changed)
        {
            if (view.Schema.Find(pin.TableId) is { } collection && await rows.LockAsync(collection, pin.Id) is not null)
                await rows.TouchAsync(collection, pin.Id);
        }
    }

    /// <summary>A revision that holds the whole entry as its editors left it, and that no later save will replace.</summary>
    private async Task<long> WholeRevisionAsync(EntryLayers locked, JsonObject? outputs)
    {
        if (await AutosavedEntry.OfAsync(view, rows.Drafts, locked) is { } saved)
            return await FinishAsync(locked, saved, outputs);

        var isWhole = locked.Draft is not { } draft || draft.Revision > locked.Row.Revision || draft.Fields.Count == 0;
        return isWhole
            ? locked.Latest
            : (await edits.ChangeAsync(locked, EntryBody.Sent(new JsonObject()), AsDraft, WriteAction.Draft)).Revision;
    }

    /// <summary>A problem may go away with the release itself, as when it swaps two unique values, so the entry is pinned with it.</summary>
    private async Task<long> FinishAsync(EntryLayers locked, AutosavedEntry saved, JsonObject? outputs)
    {
        var id = locked.Row.Id;
        if (await saved.IsMendedByAsync(outputs ?? []))
        {
            var finished = await edits.ChangeAsync(locked, EntryBody.Sent(saved.With(outputs ?? [])), AsDraft, WriteAction.Update);
            await Autosave.RemoveAsync(view.Session, id);
            return finished.Revision;
        }

        var entry = await new IncompleteSaves(view, rows, edits).SaveAsync(
            locked,
            EntryBody.Sent(outputs ?? [], isIncomplete: true),
            author: ""
        );
        if (outputs is not null && await Autosave.FindAsync(view.Session, id) is { } autosave)
            await (autosave with { Unpiped = [] }).SaveAsync(view.Session, id);
        return entry.Revision;
    }
}
