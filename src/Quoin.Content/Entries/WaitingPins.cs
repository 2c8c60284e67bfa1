using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;

namespace Quoin.Content.Entries;

/// <summary>Keeps an entry's other releases from undoing what has just been published.</summary>
internal static class WaitingPins
{
    /// <summary>What was published by hand is the later form of what they pinned, unless that had been discarded.</summary>
    /// <param name="row">As it was before.</param>
    public static async Task OvertakeAsync(Session session, Entry row, IEnumerable<Column> published)
    {
        foreach (var pin in (await Pin.WaitingAsync(session, row)).Where(pin => pin.Publishes))
        {
            if (pin.LiveRevision == 0)
                await (pin with { LiveRevision = pin.Revision }).RebaseAsync(session);
            else if (!await pin.IsDiscardedAsync(session))
                await (pin with { Overtaken = [.. pin.Overtaken.Union(published.Select(column => column.FieldId))] }).RebaseAsync(session);
        }
    }

    /// <summary>Those of a draft count their changes from the release that has made it live.</summary>
    public static async Task FollowAsync(Session session, Entry row, Pin released)
    {
        foreach (var pin in await Pin.WaitingAsync(session, row))
        {
            if (pin is { Publishes: true, LiveRevision: 0 } && pin.Release != released.Release)
                await (pin with { LiveRevision = released.Revision }).RebaseAsync(session);
        }
    }
}
