using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>A read, as the API and the MCP tools take it.</summary>
internal sealed record EntryQuery
{
    public static readonly EntryQuery All = new();

    public JsonNode? Where { get; init; }

    public string? Search { get; init; }

    public IReadOnlyList<string> Select { get; init; } = [];

    public IReadOnlyList<string> Include { get; init; } = [];

    public IReadOnlyList<string> OrderBy { get; init; } = [];

    /// <summary>Sort text in <see cref="Storage.NaturalOrder"/>.</summary>
    public bool IsNatural { get; init; }

    public bool WantsTotal { get; init; }

    /// <summary>Includes, links, problems and a preview depend on more than the entry, so they can change while its revision does not.</summary>
    public bool HoldsWithItsRevision =>
        Include.Count == 0 && !Select.Any(name => name.Contains('.')) && !IsIncomplete && Preview is null && !ResolvesLinks;

    /// <summary>Make the links in Markdown ones that a site can use.</summary>
    public bool ResolvesLinks { get; init; }

    /// <summary>What goes before an asset's path in a full URL; empty where the read did not come over HTTP.</summary>
    public string Origin { get; init; } = "";

    public int Limit { get; init; } = Limits.DefaultPageSize;

    public long Offset { get; init; }

    public string? Cursor { get; init; }

    /// <summary>Show unpublished changes. Filters and sorting still go by the published values.</summary>
    public bool IsDraft { get; init; }

    /// <summary>The layer of each <see cref="Catalog.PreviewTable"/> that is read; null for none.</summary>
    public string? Preview { get; init; }

    /// <summary>For one entry: show its incomplete values too, and its problems.</summary>
    public bool IsIncomplete { get; init; }

    /// <summary>From the parameters as JSON, where a list of names may be a list or a text with commas.</summary>
    public static EntryQuery From(JsonFields given, int defaultLimit = Limits.DefaultPageSize)
    {
        string[] NamesIn(string key) => Names(given[key] is JsonValue ? [given.Text(key) ?? ""] : given.Texts(key) ?? []);

        return new EntryQuery
        {
            Where = given["where"],
            Search = given.Text("search"),
            Select = NamesIn("select"),
            Include = NamesIn("include"),
            OrderBy = NamesIn("orderBy"),
            IsNatural = IsNaturalIn(given.Text("collation")),
            WantsTotal = given.Flag("total") == true,
            Limit = (int)(given.Count("limit", Limits.PageSize) ?? defaultLimit),
            Offset = given.Count("offset") ?? 0,
            Cursor = given.Text("cursor") is { Length: > 0 } cursor ? cursor : null,
            IsDraft = given.Flag("draft") == true,
            Preview = PreviewIn(given["preview"].AsBoolean() is { } isOn ? (isOn ? "true" : null) : given.Text("preview")),
        };
    }

    public static string? PreviewIn(string? preview) =>
        preview switch
        {
            null or "" or "false" or "0" => null,
            "true" or "1" => Catalog.PreviewTable.Everything,
            var release => release,
        };

    public static bool IsNaturalIn(string? collation) =>
        collation switch
        {
            null or "default" => false,
            "natural" => true,
            _ => throw BadQuery.At("collation", "wrong_type", $"Expected \"natural\" or \"default\", got {Wording.Quote(collation)}."),
        };

    /// <summary>The names in texts that may each hold several, with commas between them.</summary>
    public static string[] Names(params IEnumerable<string?> texts) =>
        [
            .. texts.SelectMany(text =>
                text?.Split(',', Limits.SelectedPaths + 1, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? []
            ),
        ];
}
