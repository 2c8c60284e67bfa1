using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Entries;

internal enum EntryEvent
{
    Created,
    Updated,
    Drafted,
    Published,
    Unpublished,
    Deleted,
}

/// <summary>Hears of each change inside its transaction, so that what it stores is committed with the change or not at all.</summary>
internal delegate ValueTask ChangeListener(Session session, EntryChange change);

/// <summary>The same, for work that concerns many entries.</summary>
internal delegate ValueTask AnnouncementListener(Session session, Announcement announcement);

internal sealed record Listeners(ChangeListener? OfChanges = null, AnnouncementListener? OfAnnouncements = null)
{
    public static readonly Listeners None = new();
}

/// <summary>One write to one entry. Its values can only be had on behalf of a caller.</summary>
/// <param name="before">What it took the place of; null for a create and a delete.</param>
internal sealed class EntryChange(StoreView view, Entry? before, Entry entry, EntryEvent[] events)
{
    public string Model => entry.Collection.Name;

    public string Id => entry.Id;

    /// <summary>A write can be several things at once. The most telling comes first.</summary>
    public IReadOnlyList<EntryEvent> Events => events;

    /// <inheritdoc cref="CollectionNames.NameAnyAsync"/>
    public ValueTask<bool> IsOfAnyAsync(IReadOnlyList<string> models) => CollectionNames.NameAnyAsync(view, models, [entry.Collection]);

    /// <summary>The entry as the write left it; null where this caller may not see that.</summary>
    public JsonObject? ShowTo(Caller caller) =>
        caller.Rights.Sees(entry, hasUnpublishedChanges: events is [EntryEvent.Drafted]) ? entry.ToJson() : null;

    /// <summary>The former values of the fields that changed, and the former status if that did; null where there are none to show.</summary>
    public JsonObject? ShowPreviousTo(Caller caller)
    {
        if (before is null || !caller.Rights.Sees(before, hasUnpublishedChanges: events is [EntryEvent.Drafted]))
            return null;

        var previous = new JsonObject();
        foreach (var field in before.DifferencesTo(entry).Select(column => column.Field))
            previous[field.Name] = before.Reading(field)?.DeepClone();
        if (before.Status != entry.Status)
            previous[SystemFields.Status] = before.Status;
        return previous;
    }
}
