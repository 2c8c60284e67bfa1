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

    /// <summary>What remains for the items of a list.</summary>
    public Constraints ForItems => MinItems is null && MaxItems is null ? this : this with { MinItems = null, MaxItems = null };
}
