namespace Quoin.Schema.Models;

/// <summary>A model's <c>@unique</c> or <c>@index</c>.</summary>
internal sealed class CompoundIndex(IReadOnlyList<string> fields, bool isUnique)
{
    public IReadOnlyList<string> Fields { get; } = fields;
    public bool IsUnique { get; } = isUnique;
}
