namespace Quoin.Schema.Models;

/// <summary>How the Studio shows a model or a field. Nothing else depends on it.</summary>
internal sealed record FormLayout
{
    public static readonly FormLayout None = new();

    public string? Label { get; init; }
    public string? Icon { get; init; }

    /// <summary>A field's tab, or a collection's heading in the menu.</summary>
    public string? Group { get; init; }

    /// <summary>The field that stands for a model's value.</summary>
    public string? Title { get; init; }
    public bool IsInSidebar { get; init; }
    public bool IsReadOnly { get; init; }
    public Expression? ShowIf { get; init; }
}
