using System.Text.Json.Nodes;

namespace Quoin.Content;

/// <summary>Replaces many nodes with one pass over each parent. Replacing them one by one would search the parent each time.</summary>
internal sealed class NodeSwaps
{
    private readonly Dictionary<JsonNode, JsonNode?> successors = [];

    /// <param name="successor">Null takes an item out of its list.</param>
    public void Add(JsonNode node, JsonNode? successor) => successors[node] = successor;

    public void Apply()
    {
        foreach (var parent in successors.Keys.Select(node => node.Parent).Distinct().ToList())
        {
            if (parent is JsonArray items)
                ApplyTo(items);
            else if (parent is JsonObject members)
                ApplyTo(members);
        }
    }

    private void ApplyTo(JsonArray items)
    {
        for (var i = 0; i < items.Count; i++)
        {
            if (items[i] is { } item && successors.GetValueOrDefault(item) is { } successor)
                items[i] = successor;
        }

        items.RemoveAll(item => item is not null && successors.ContainsKey(item));
    }

    private void ApplyTo(JsonObject members)
    {
        for (var i = 0; i < members.Count; i++)
        {
            if (members.GetAt(i).Value is { } member && successors.TryGetValue(member, out var successor))
                members.SetAt(i, successor);
        }
    }
}
