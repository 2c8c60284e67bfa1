using System.Collections.Immutable;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Rev">The revision to publish.</param>
/// <param name="LiveRev">The one that readers saw when it was pinned, or 0 if none.</param>
internal sealed record Pin(string Id, bool Publishes, int Rev = 0, int LiveRev = 0)
{
    /// <summary>The entry's revisions just before the release went out, and just after.</summary>
    public (int Before, int After) Outcome { get; init; }

    /// <summary>The assets that have been replaced since. History keeps the former ones.</summary>
    public ImmutableList<ReplaceAsset> Replacements { get; init; } = [];
}

internal sealed record Release(string Id, ImmutableList<Pin> Pins)
{
    public string State { get; init; } = "open";

    public bool IsWaiting => State is "open" or "failed";
}
