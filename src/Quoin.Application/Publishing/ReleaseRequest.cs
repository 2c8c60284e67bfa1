using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Publishing;

/// <param name="Expected">The revisions that its sender has seen; null for any.</param>
internal sealed record WantedEntry(string Model, string Id, bool Publishes, IReadOnlyList<long>? Expected);

/// <summary>What a caller sent to make or change a release. What is null stays as it is.</summary>
internal sealed record ReleaseRequest(string? Name, List<WantedEntry>? Entries)
{
    /// <summary>It gives a time, or takes one back.</summary>
    public bool SetsTime { get; init; }

    public DateTime? At { get; init; }

    /// <summary>Entries that are in the release already are pinned anew.</summary>
    public bool Repins { get; init; }

    /// <summary>What an answer has beside these is passed over, so that a release can be sent back as it was read.</summary>
    public static ReleaseRequest Parse(JsonNode? body)
    {
        string[] ignored = ["id", "state", "actor", "createdAt", "publishedAt", "error", "problems"];
        var isCopy = body is JsonObject given && given.ContainsKey("id");
        var request = new JsonFields(body, "The release", ["name", "at", "entries", "repin", .. isCopy ? ignored : []]);
        if (request["entries"] is JsonArray { Count: > Limits.ReleaseEntries })
            throw new QuoinException(Failure.TooLarge, "too_large", $"A release has at most {Limits.ReleaseEntries:N0} entries.");

        var name = request.Text("name")?.Trim();
        if (name is { Length: 0 or > Limits.ReleaseNameCharacters })
            throw request.Bad("name", name is "" ? "required" : "too_long", $"Needs 1 to {Limits.ReleaseNameCharacters} characters.");

        var ids = new HashSet<string>();
        return new ReleaseRequest(name, request.List("entries", "model", "id", "action", "rev")?.ConvertAll(entry => EntryIn(entry, ids)))
        {
            SetsTime = body?.AsObject().ContainsKey("at") == true,
            At = request.Text("at") is { } at ? TimeIn(at) ?? throw request.Bad("at", "wrong_type", TimeRule(at)) : null,
            Repins = request.Flag("repin") == true,
        };
    }

    /// <summary>A "+" that was not escaped in an address arrives as a space.</summary>
    public static DateTime? TimeInQuery(string? text)
    {
        if (text is null)
            return null;
        return TimeIn(text)
            ?? TimeIn(text.LastIndexOf(' ') is > 0 and var space ? $"{text[..space]}+{text[(space + 1)..]}" : "")
            ?? throw BadQuery.At("at", "wrong_type", TimeRule(text));
    }

    /// <summary>Without a zone, a time could go out hours before its writer meant it to.</summary>
    private static DateTime? TimeIn(string text) => Timestamps.NamesZone(text) ? Timestamps.Parse(text) : null;

    private static string TimeRule(string text) =>
        $"Expected a time with its zone, such as {Timestamps.Example} or 2024-01-15T10:30:00+01:00, got {Wording.Quote(text)}.";

    private static WantedEntry EntryIn(JsonFields entry, HashSet<string> earlier)
    {
        var action = entry.Text("action") ?? Pin.Publish;
        if (action is not (Pin.Publish or Pin.Unpublish))
            throw entry.Bad("action", "wrong_type", Spelling.Suggest(action, [Pin.Publish, Pin.Unpublish]));

        var id = entry.RequiredText("id");
        return earlier.Add(id)
            ? new WantedEntry(
                entry.RequiredText("model"),
                id,
                action == Pin.Publish,
                entry.Count("rev") is { } revision ? [revision] : null
            )
            : throw entry.Bad("id", "not_unique", "This entry is in the release twice.");
    }
}
