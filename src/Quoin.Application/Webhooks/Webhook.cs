using Quoin.Content.Callers;
using Quoin.Content.Entries;

namespace Quoin.Application.Webhooks;

/// <summary>A receiver of events, from quoin.json. Its key is never stored; a class, since a record would print it.</summary>
/// <param name="events">Empty for all.</param>
/// <param name="models">Empty for all.</param>
internal sealed class Webhook(string url, Lazy<byte[]> key, IReadOnlyList<string> events, IReadOnlyList<string> models)
{
    public static readonly IReadOnlyList<string> AllEvents = [.. Enum.GetValues<EntryEvent>().Select(NameOf)];

    /// <summary>The operator chose the receiver, so it hears of drafts too.</summary>
    public static readonly Caller Receiver = new("webhook", "webhook", Scopes.ContentWrite);

    public string Url => url;

    /// <summary>Only a server needs it; a command that merely writes can do without.</summary>
    public byte[] Key => key.Value;

    /// <summary>A receiver hears of a write once, under the first of its names that it listens for; null for none.</summary>
    public string? Pick(EntryChange change) =>
        models.Count > 0 && !models.Contains(change.Model)
            ? null
            : change.Events.Select(NameOf).FirstOrDefault(name => events.Count == 0 || events.Contains(name));

    private static string NameOf(EntryEvent happened) => $"entry.{happened.ToString().ToLowerInvariant()}";
}
