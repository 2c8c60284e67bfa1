using System.Text.Json.Nodes;
using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <summary>A read, in the spelling of the API's query string.</summary>
internal sealed record EntryQuery
{
    public static readonly EntryQuery All = new();

    public JsonNode? Where { get; init; }

    public string? Search { get; init; }

    public string? Select { get; init; }

    public string? Include { get; init; }

    public string? OrderBy { get; init; }

    public int Limit { get; init; } = Limits.DefaultPageSize;

    public long Offset { get; init; }

    public string? Cursor { get; init; }

    /// <summary>Show unpublished changes. Filters and sorting still go by the published values.</summary>
    public bool IsDraft { get; init; }
}
