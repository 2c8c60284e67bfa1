namespace Quoin.Content.Webhooks;

/// <summary>A receiver of events, from quoin.json. Its key is never stored; a class, since a record would print it.</summary>
/// <param name="events">Empty for all.</param>
/// <param name="models">Empty for all.</param>
internal sealed class Webhook(string url, Lazy<byte[]> key, IReadOnlyList<string> events, IReadOnlyList<string> models)
{
    public const string Created = "entry.created";
    public const string Updated = "entry.updated";
    public const string Drafted = "entry.drafted";
    public const string Published = "entry.published";
    public const string Unpublished = "entry.unpublished";
    public const string Deleted = "entry.deleted";

    public static readonly IReadOnlyList<string> AllEvents = [Created, Updated, Drafted, Published, Unpublished, Deleted];

    public string Url => url;

    /// <summary>Only a server needs it; a command that merely writes can do without.</summary>
    public byte[] Key => key.Value;

    /// <summary>A write can be several things at once. A receiver hears of it once, under the first name that it listens for.</summary>
    public string? Pick(string[] names, string model) =>
        models.Count > 0 && !models.Contains(model) ? null : names.FirstOrDefault(name => events.Count == 0 || events.Contains(name));
}
