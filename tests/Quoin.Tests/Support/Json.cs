using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Tests.Support;

internal static class Json
{
    public static JsonNode Of(string json) => JsonText.Read(json)!;

    /// <summary>The whole value, whatever the order of keys.</summary>
    public static void Is(this JsonNode? actual, string expected) => actual.Is(JsonText.Read(expected));

    public static void Is(this JsonNode? actual, JsonNode? expected)
    {
        if (!JsonNode.DeepEquals(actual, expected))
            Assert.Fail($"Expected: {JsonText.Write(expected)}\nActual:   {JsonText.Write(actual)}");
    }

    public static string Text(this JsonNode? node, string key) => node![key]!.GetValue<string>();

    public static string Id(this JsonNode? entry) => entry.Text("id");

    public static List<JsonNode> Items(this JsonNode? node, string key = "items") =>
        [.. (node as JsonArray ?? node![key]!.AsArray()).Select(item => item!)];

    /// <summary>One key of every item of a page or list.</summary>
    public static JsonArray Pluck(this JsonNode? page, string key) => [.. page.Items().Select(item => item[key]?.DeepClone())];

    public static JsonArray ToArray(this IEnumerable<JsonNode?> items, Func<JsonNode?, JsonNode?> map) =>
        [.. items.Select(item => map(item)?.DeepClone())];

    public static JsonNode Without(this JsonNode? node, params string[] keys) =>
        node switch
        {
            JsonObject item => new JsonObject(
                item.Where(pair => !keys.Contains(pair.Key))
                    .Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value.Without(keys)))
            ),
            JsonArray items => new JsonArray([.. items.Select(item => item.Without(keys))]),
            _ => node?.DeepClone()!,
        };

    /// <summary>Without what differs from run to run, at any depth.</summary>
    public static JsonNode Stable(this JsonNode? node) => node.Without("id", "createdAt", "updatedAt");

    /// <summary>Without any system field, at any depth.</summary>
    public static JsonNode Fields(this JsonNode? node) => node.Without("id", "createdAt", "updatedAt", "_status", "_rev");

    /// <summary>The value that a compose's events build, by the rules that a client follows.</summary>
    public static JsonNode? Replay(IEnumerable<(string Name, JsonNode Data)> events)
    {
        var holder = new JsonObject();
        foreach (var (name, data) in events)
        {
            if (name == "retry")
                holder.Clear();
            if (name != "patch")
                continue;

            var keys = ("value" + data.Text("path")).Split('/').Select(key => key.Replace("~1", "/").Replace("~0", "~")).ToList();
            var owner = keys[..^1].Aggregate((JsonNode)holder, (node, key) => node is JsonArray ? node[int.Parse(key)]! : node[key]!);
            JsonNode? Next(JsonNode? old) =>
                data.Text("op") == "append" ? old!.GetValue<string>() + data.Text("value") : data["value"]?.DeepClone();
            if (owner is not JsonArray items)
                owner[keys[^1]] = Next(owner[keys[^1]]);
            else if (int.Parse(keys[^1]) is var index && index == items.Count)
                items.Add(Next(null));
            else
                items[index] = Next(items[index]);
        }
        return holder["value"];
    }
}
