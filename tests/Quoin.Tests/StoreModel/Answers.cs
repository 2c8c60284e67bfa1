using System.Text.Json.Nodes;
using Quoin.Tests.StoreModel.Reference;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <summary>Holds the server's answers against the reference's.</summary>
internal static class Answers
{
    /// <summary>A read without what the reference does not predict: times, actors, and the order of lists that have none stated.</summary>
    public static JsonNode Comparable(string path, JsonNode answer)
    {
        var body = answer.Without("createdAt", "updatedAt", "at", "actor", "nextCursor");
        if (path.EndsWith("/deleted", StringComparison.Ordinal) || path.Contains("/revisions"))
        {
            foreach (var revision in body.Items())
            {
                if (revision.Text("action") is not ("draft" or "delete" or "autosave" or "incomplete"))
                    revision["action"] = "write";
                revision.AsObject().Remove("incomplete");
                if (revision["retired"] is not null)
                    revision["retired"] = true;
            }
        }

        if (path.EndsWith("/deleted", StringComparison.Ordinal))
            return new JsonObject(body.Items().Select(revision => Pair(revision["entry"].Id(), revision.DeepClone())));
        if (path.Contains("_changed"))
            return new JsonObject(body.Items().Select(entry => Pair(entry.Id(), true)));
        if (path.StartsWith("/api/releases/", StringComparison.Ordinal))
            return Release(body);
        if (path.StartsWith("/api/assets/", StringComparison.Ordinal))
            return Uses(body);
        if (body is JsonObject saved && saved["_problems"] is JsonArray problems)
            saved["_problems"] = new JsonArray([
                .. problems.Select(Problem).Distinct().Order(StringComparer.Ordinal).Select(text => (JsonNode)text),
            ]);
        if (body is JsonObject page && page["unpublished"] is JsonArray ids)
            page["unpublished"] = new JsonObject(ids.Select(id => Pair($"{id}", true)));
        return body;
    }

    /// <summary>The first place where they differ, or null.</summary>
    public static string? Difference(JsonNode? expected, JsonNode? actual, string path = "") =>
        (expected, actual) switch
        {
            _ when Unspecified.Is(expected) => null,
            (JsonObject left, JsonObject right) => left.Concat(right)
                .Select(pair => pair.Key)
                .Distinct()
                .Select(key => Difference(At(left, key), At(right, key), $"{path}.{key}"))
                .FirstOrDefault(found => found is not null),
            (JsonArray left, JsonArray right) when left.Count == right.Count => left.Select(
                    (item, i) => Difference(item, right[i], $"{path}[{i}]")
                )
                .FirstOrDefault(found => found is not null),
            _ when JsonNode.DeepEquals(expected, actual) => null,
            _ => $"{path} should be {expected?.ToJsonString() ?? "null"}, but is {actual?.ToJsonString() ?? "null"}",
        };

    /// <summary>Without the place inside the field.</summary>
    private static string Problem(JsonNode? problem) => $"{problem.Text("path").Split('.', '[')[0]} {problem.Text("code")}";

    private static JsonObject Release(JsonNode release) =>
        new()
        {
            ["state"] = release.Text("state"),
            ["entries"] = new JsonArray([.. release.Items("entries").Select(entry => (JsonNode)$"{entry.Text("action")} {entry.Id()}")]),
            ["wouldFail"] = release["problems"] is JsonArray { Count: > 0 },
        };

    private static JsonObject Uses(JsonNode asset)
    {
        var uses = asset
            .Items("usedBy")
            .Select(use => Pair($"{use["model"]} {use.Id()} {use["field"]}", use.Without("model", "id", "field")));
        return new JsonObject { ["usedBy"] = new JsonObject(uses), ["uses"] = (int)asset["uses"]! };
    }

    private static JsonNode? At(JsonObject item, string key) => item.TryGetPropertyValue(key, out var value) ? value : "(absent)";

    private static KeyValuePair<string, JsonNode?> Pair(string key, JsonNode value) => new(key, value);
}
