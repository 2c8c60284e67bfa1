namespace Quoin.Schema.Models;

/// <summary>The entries that refer to one. It is not stored, so it stands apart from its model's fields.</summary>
/// <param name="Field">How it reads when it is included: as a list of references.</param>
/// <param name="Through">The field of those entries that does the referring.</param>
/// <param name="OrderBy">As a query's: names with commas, and a "-" for descending.</param>
internal sealed record Inverse(Field Field, string Through, string? OrderBy)
{
    public string Name => Field.Name;

    public Model Source => Field.Type.Models().Single();

    public IReadOnlyList<string> Order => OrderBy?.Split(',', StringSplitOptions.TrimEntries) ?? [];
}
