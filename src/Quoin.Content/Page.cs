using System.Text.Json.Nodes;

namespace Quoin.Content;

internal sealed record Page<T>(List<T> Items, string? NextCursor)
{
    public JsonObject ToJson(Func<T, JsonNode> item) =>
        new() { ["items"] = new JsonArray([.. Items.Select(item)]), ["nextCursor"] = NextCursor };
}

internal static class Page
{
    /// <summary>From a query for one row more than the page holds.</summary>
    /// <param name="isCut">The rows were too large to read them all.</param>
    public static Page<T> Of<T>(List<T> found, int limit, Func<T, string> cursorOf, bool isCut = false)
    {
        if (found.Count <= limit)
            return new Page<T>(found, isCut ? cursorOf(found[^1]) : null);
        return new Page<T>(found[..limit], limit == 0 ? null : cursorOf(found[limit - 1]));
    }

    /// <summary>The bound for a list that runs from the newest id to the oldest. "~" sorts after every id.</summary>
    public static string Before(string? cursor) => cursor is null || Ids.IsUsable(cursor) ? cursor ?? "~" : throw BadQuery.BadCursor();
}
