using System.Text.Json.Nodes;
using Quoin.Schema.Models;

namespace Quoin.Compose.Providers;

/// <summary>Measures a built schema, since the services state their limits in its terms.</summary>
internal static class WireSchemas
{
    /// <summary>Every schema inside this one, with the number of objects and lists around it.</summary>
    public static IEnumerable<(JsonObject Schema, int Level)> Parts(JsonObject schema, int level = 0)
    {
        var nested = (schema["properties"] as JsonObject ?? []).Select(property => property.Value).Append(schema["items"]);
        var beside = (schema["anyOf"] as JsonArray ?? []).Concat(
            (schema["$defs"] as JsonObject ?? []).Select(definition => definition.Value)
        );
        return nested
            .OfType<JsonObject>()
            .SelectMany(part => Parts(part, level + 1))
            .Concat(beside.OfType<JsonObject>().SelectMany(part => Parts(part, level)))
            .Prepend((schema, level));
    }

    public static int Count(JsonObject schema, Func<JsonObject, int?> measure) => Parts(schema).Sum(part => measure(part.Schema) ?? 0);

    public static bool IsRecursive(JsonObject schema) => Parts(schema).Any(part => part.Schema.ContainsKey("$ref"));

    /// <summary>A strict schema has no way to say "any value".</summary>
    public static bool HoldsFreeJson(Model model) => new NestedType(model).Reachable().Contains(ScalarType.Json);
}
