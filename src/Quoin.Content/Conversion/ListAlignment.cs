using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Conversion;

/// <summary>List items have no ids, so which earlier item an edited list's item came from has to be judged by its content.</summary>
internal static class ListAlignment
{
    private const int MostCompared = 200;

    /// <summary>For each edited item, the index of the original that it is or most resembles; null for a new item.</summary>
    public static int?[] Origins(IReadOnlyList<JsonNode?> originals, JsonArray edited)
    {
        var unclaimed = originals
            .Index()
            .Where(item => item.Item is not null)
            .GroupBy(item => JsonText.Write(item.Item), item => item.Index)
            .ToDictionary(group => group.Key, group => new Queue<int>(group));
        var origins = edited
            .Select(item =>
                unclaimed.TryGetValue(JsonText.Write(item), out var same) && same.TryDequeue(out var index) ? index : (int?)null
            )
            .ToArray();

        var places = originals.Index().Where(item => item.Item is not null).Select(item => item.Index).ToList();
        var left = unclaimed.Values.SelectMany(indexes => indexes).Order().ToList();
        for (var i = 0; i < origins.Length; i++)
        {
            if (origins[i] is not null || edited[i] is not JsonObject item)
                continue;

            // With nothing in common, an item still counts as edited if it stands where one of its kind stood in a list of the same length.
            var keptPlace = places.Count == edited.Count ? places[i] : -1;
            var best = left.Take(MostCompared)
                .Select(index => (Index: index, Score: Score(originals[index], item, isInPlace: index == keptPlace)))
                .Where(candidate => candidate.Score > 0)
                .OrderByDescending(candidate => candidate.Score)
                .Select(candidate => (int?)candidate.Index)
                .FirstOrDefault();
            origins[i] = best;
            left.Remove(best ?? -1);
        }
        return origins;
    }

    /// <summary>One shared field outweighs the place; 0 is no match.</summary>
    private static int Score(JsonNode? original, JsonObject item, bool isInPlace)
    {
        var shared = Likeness(original, item);
        if (shared < 0)
            return 0;
        return 2 * shared + (isInPlace ? 1 : 0);
    }

    /// <summary>How many set fields two values of one model share; -1 for different models.</summary>
    private static int Likeness(JsonNode? original, JsonObject item) =>
        original is JsonObject other && JsonNode.DeepEquals(other[SystemFields.TypeTag], item[SystemFields.TypeTag])
            ? item.Count(pair =>
                pair.Key != SystemFields.TypeTag && !IsBlank(pair.Value) && JsonNode.DeepEquals(pair.Value, other[pair.Key])
            )
            : -1;

    private static bool IsBlank(JsonNode? value) =>
        value is null or JsonArray { Count: 0 } || value.AsText() is "" || value.AsNumber() is 0 || value.AsBoolean() is false;
}
