using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Schema.Text;

namespace Quoin.Application.Webhooks;

/// <summary>A receiver of events, from quoin.json. Its key is never stored; a class, since a record would print it.</summary>
/// <param name="events">Empty for all that concern one entry.</param>
/// <param name="models">Empty for all.</param>
internal sealed class Webhook(string url, Lazy<byte[]> key, IReadOnlyList<string> events, IReadOnlyList<string> models)
{
    public static readonly IReadOnlyList<string> AllEvents = [.. Enum.GetValues<EntryEvent>().Select(NameOf), .. Announcement.Names];

    /// <summary>The operator chose the receiver, so it hears of drafts too.</summary>
    public static readonly Caller Receiver = new("webhook", "webhook", Scopes.ContentWrite);

    public string Url => url;

    /// <summary>An answer of 410 switches it off, where it would otherwise end only that delivery.</summary>
    public bool DisablesOnGone { get; init; }

    /// <summary>Only a server needs it; a command that merely writes can do without.</summary>
    public byte[] Key => key.Value;

    /// <summary>A receiver hears of a write once, under the first of its names that it listens for; null for none.</summary>
    public async ValueTask<string?> PickAsync(EntryChange change) =>
        models.Count > 0 && !await change.IsOfAnyAsync(models)
            ? null
            : change.Events.Select(NameOf).FirstOrDefault(name => events.Count == 0 || events.Contains(name));

    /// <summary>Only one that lists it does, since any other expects an entry in every body.</summary>
    public async ValueTask<bool> WantsAsync(Announcement announcement) =>
        events.Contains(announcement.Name) && (models.Count == 0 || await announcement.IsOfAnyAsync(models));

    public bool NamesModels => models.Count > 0;

    /// <summary>The address may hold a secret, so only its host is named.</summary>
    public IEnumerable<string> Warnings(CollectionNames before, CollectionNames after)
    {
        foreach (var name in models)
        {
            var start = $"The webhook to {new Uri(url).Host} names {Wording.Quote(name)}";
            if (after.Find(name) is not { } meant)
                yield return $"{start}, which is no collection, so it hears nothing of it. {Spelling.Suggest(name, after.Present)}";
            else if (before.Find(name) is { } former && former.TableId != meant.TableId)
                yield return $"{start}, which this sync gives to another collection. Check its \"models\".";
            else if (meant.Name != name)
                yield return $"{start}, which is now {meant.Name}. It follows the rename; write the new name in its \"models\".";
        }
    }

    private static string NameOf(EntryEvent happened) => $"entry.{happened.ToString().ToLowerInvariant()}";
}
