using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Assets;

/// <summary>
/// The addresses of assets, and Markdown's links to entries, in any text. They go by the value and not by its type, so no change of
/// type can lose one. In the tables of links they are spelled <c>/assets/NAME</c> and <c>entry:ID</c>, which no id can be.
/// </summary>
internal static partial class Mentions
{
    public const string EntryScheme = "entry:";

    private const string AssetAddress = $"{AssetNames.UrlPrefix}{AssetNames.Pattern}(?![0-9A-Za-z])";

    public static string OfAsset(string name) => AssetNames.UrlPrefix + name;

    public static string OfEntry(string id) => EntryScheme + id;

    public static bool MayBeIn(string text) =>
        text.Contains(AssetNames.UrlPrefix, StringComparison.Ordinal) || text.Contains(EntryScheme, StringComparison.Ordinal);

    public static IReadOnlyCollection<string> In(JsonNode? value)
    {
        HashSet<string>? found = null;
        VisitTexts(value, (_, text) => (found ??= []).UnionWith(Mention().Matches(text).Select(match => match.Groups["target"].Value)));
        return (IReadOnlyCollection<string>?)found ?? [];
    }

    public static IEnumerable<string> AssetsIn(string text) =>
        Asset().Matches(text).Select(match => match.Value[AssetNames.UrlPrefix.Length..]);

    /// <summary>A copy of the values, in which one asset stands for another.</summary>
    public static JsonObject Replace(JsonObject values, string name, string successor)
    {
        var (copy, swaps) = (values.DeepClone().AsObject(), new NodeSwaps());
        VisitTexts(copy, (node, text) =>
            swaps.Add(node, Asset().Replace(text, match => match.Value == OfAsset(name) ? OfAsset(successor) : match.Value))
        );
        swaps.Apply();
        return copy;
    }

    private static void VisitTexts(JsonNode? value, Action<JsonNode, string> visit)
    {
        switch (value)
        {
            case JsonArray items:
                foreach (var item in items)
                    VisitTexts(item, visit);
                break;
            case JsonObject members:
                foreach (var (_, member) in members)
                    VisitTexts(member, visit);
                break;
            case JsonValue when value.AsText() is { } text && MayBeIn(text):
                visit(value, text);
                break;
        }
    }

    [GeneratedRegex(AssetAddress)]
    private static partial Regex Asset();

    [GeneratedRegex($$"""(?<target>{{AssetAddress}})|(?:\][(:]\s{0,8}|href=["']|<)<?(?<target>{{EntryScheme}}[A-Za-z0-9_-]{1,64})""")]
    private static partial Regex Mention();
}
