using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Releases;

internal static class ReleaseState
{
    public const string Open = "open";
    public const string Scheduled = "scheduled";
    public const string Published = "published";
    public const string Failed = "failed";
    public const string Reverted = "reverted";

    public static readonly IReadOnlyList<string> All = [Open, Scheduled, Published, Failed, Reverted];
}

/// <summary>Entries that are published or unpublished together.</summary>
/// <param name="Owner">Who changed it last. A schedule runs with their rights, and in their name.</param>
internal sealed record Release(string Id, string Name, string State, DateTime? At, Caller Owner, DateTime CreatedAt)
{
    public List<Pin> Pins { get; init; } = [];

    public DateTime? PublishedAt { get; init; }

    /// <summary>Why it failed: <c>{code, message, errors}</c>.</summary>
    public JsonObject? Error { get; init; }

    public bool HasGoneOut => State is ReleaseState.Published or ReleaseState.Reverted;

    public IEnumerable<Collection> CollectionsIn(StoredSchema schema) =>
        Pins.Select(pin => schema.Find(pin.TableId)).OfType<Collection>().Distinct();

    /// <summary>An entry's model is null while its collection is retired.</summary>
    public JsonObject ToJson(StoredSchema schema) =>
        new()
        {
            ["id"] = Id,
            ["name"] = Name,
            ["state"] = State,
            ["at"] = At is { } at ? Timestamps.Format(at) : null,
            ["entries"] = new JsonArray([
                .. Pins.Select(pin => new JsonObject
                {
                    ["model"] = schema.Find(pin.TableId)?.Name,
                    ["id"] = pin.Id,
                    ["action"] = pin.Action,
                    ["rev"] = pin.Publishes ? pin.Revision : null,
                }),
            ]),
            ["actor"] = Owner.Actor,
            ["createdAt"] = Timestamps.Format(CreatedAt),
            ["publishedAt"] = PublishedAt is { } published ? Timestamps.Format(published) : null,
            ["error"] = Error?.DeepClone(),
        };
}
