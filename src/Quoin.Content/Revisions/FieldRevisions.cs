using System.Text.Json.Nodes;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>The stored form of a map from fields' ids to the revisions that hold their values.</summary>
internal static class FieldRevisions
{
    public static Cell ToCell(Dictionary<long, long>? fields) =>
        Cell.Json(fields is null ? null : new JsonObject(fields.Select(pair => KeyValuePair.Create($"{pair.Key}", (JsonNode?)pair.Value))));

    public static Dictionary<long, long> Read(string json) =>
        (JsonText.Read(json) as JsonObject ?? []).ToDictionary(pair => long.Parse(pair.Key), pair => (long)(pair.Value.AsNumber() ?? 0));
}
