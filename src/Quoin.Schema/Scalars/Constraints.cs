using Quoin.Schema.Primitives;

namespace Quoin.Schema.Scalars;

/// <summary>On a list, the length, range and pattern hold for each item.</summary>
internal sealed record Constraints
{
    public static readonly Constraints None = new();

    public int? MinLength { get; init; }

    public int? MaxLength { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public Pattern? Pattern { get; init; }

    public int? MinItems { get; init; }

    public int? MaxItems { get; init; }

    /// <summary>The <see cref="FileTypes"/> that an asset may have. The store checks this and the size, since only it knows the files.</summary>
    public string? Accept { get; init; }

    public int? MaxSize { get; init; }

    /// <summary>What remains for the items of a list.</summary>
    public Constraints ForItems => MinItems is null && MaxItems is null ? this : this with { MinItems = null, MaxItems = null };
}
