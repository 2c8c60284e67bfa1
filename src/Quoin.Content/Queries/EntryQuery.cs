using System.Text.Json.Nodes;
using Quoin.Schema;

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

    public int Limit { get; init; } = Limits.DefaultPageSize;

    public long Offset { get; init; }

    public string? Cursor { get; init; }

    /// <summary>Show unpublished changes. Filters and sorting still go by the published values.</summary>
    public bool IsDraft { get; init; }

    /// <summary>The names in texts that may each hold several, with commas between them.</summary>
    public static string[] Names(params IEnumerable<string?> texts) =>
        [.. texts.SelectMany(text => text?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [])];
}
