using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Action">Those that the manual does not name are all "write".</param>
internal sealed record Revision(int Rev, string Action, string Status, Values Values)
{
    /// <summary>The ids of the fields that were in force and set when it was written.</summary>
    public required IReadOnlyList<string> Written { get; init; }

    /// <summary>Whose next incomplete save takes its place, and under which of the store's schemas.</summary>
    public (Scopes Author, int Version)? Run { get; init; }

    /// <summary>A later save stands for it in history.</summary>
    public bool IsReplaced { get; init; }

    /// <inheritdoc cref="Entry.IsBegun"/>
    public bool IsBegun { get; init; }

    public bool IsIncompleteSave => Action is "autosave" or "incomplete";

    public bool WasLive => Action != "draft" && !IsIncompleteSave && Status == Entry.Published;
}

/// <summary>An entry, live or deleted. Its values go by <see cref="Field.Id"/>, null is unset, and retired values stay among them.</summary>
internal sealed record Entry(string Id, string Model)
{
    public const string Draft = "draft";
    public const string Published = "published";
    public const string Archived = "archived";

    public string Status { get; init; } = Draft;

    public Values Values { get; init; } = [];

    /// <summary>The last revision that was not an unpublished change.</summary>
    public int Rev { get; init; }

    /// <summary>Its unpublished changes, or null if there is no record of any.</summary>
    public Values? Changes { get; init; }

    /// <summary>The incomplete values on top of its unpublished changes, or null while it has no problem.</summary>
    public Values? Typed { get; init; }

    /// <summary>It never had valid values, so <see cref="Values"/> are incomplete ones, and <see cref="Typed"/> is empty.</summary>
    public bool IsBegun { get; init; }

    /// <summary>What pipes' sources and outputs were before its incomplete saves, or null if a complete write has settled those.</summary>
    public Values? Unpiped { get; init; }

    /// <summary>The revision that it had when all of its unpublished values were last published or discarded.</summary>
    public int ClearedAfter { get; init; }

    public ImmutableList<Revision> History { get; init; } = [];

    public int LatestRev => History.Count;

    public int LatestValidRev => History.FindLastIndex(revision => revision.Action != "incomplete") + 1;

    public bool IsLive => History is [.., { Action: not "delete" }];

    public bool IsPublished => Status == Published;

    public Values WithChanges => Values.SetItems(Changes ?? []);

    /// <summary>As its editors left it.</summary>
    public Values Working => WithChanges.SetItems(Typed ?? []);

    /// <summary>The entry without what incomplete saves have left.</summary>
    public Entry Settled => this with { Typed = null, Unpiped = null };

    /// <summary>Without unpublished values. The saves that went into a draft stay, and their pipes are still to run.</summary>
    public Entry Discarded =>
        this with
        {
            Changes = null,
            Typed = null,
            Unpiped = IsPublished || IsBegun || Unpiped is { IsEmpty: true } ? null : Unpiped,
        };

    /// <summary>The entry with its present state as a new revision.</summary>
    /// <param name="isApart">The revision holds unpublished values.</param>
    public Entry Recorded(Collection collection, string action = "write", bool isApart = false)
    {
        var values =
            action == "incomplete" ? Working
            : isApart ? WithChanges
            : Values;
        var inForce = collection.Fields.ToImmutableDictionary(field => field.Id, JsonNode? (field) => values[field.Id]);
        var revision = new Revision(LatestRev + 1, action, Status, action == "delete" ? values : inForce)
        {
            IsBegun = IsBegun,
            Written = [.. inForce.Keys.Where(id => inForce[id] is not null)],
        };
        return this with { History = History.Add(revision), Rev = isApart ? Rev : revision.Rev };
    }
}
