using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Quoin.Tests.StoreModel.Reference;

/// <param name="Action">Only "draft" and "delete" are told apart, since the manual names no others.</param>
internal sealed record Revision(int Rev, string Action, string Status, Values Values)
{
    /// <summary>The ids of the fields that were in force and set when it was written.</summary>
    public required IReadOnlyList<string> Written { get; init; }

    public bool WasLive => Action != "draft" && Status == Entry.Published;
}

/// <summary>An entry, live or deleted. Its values go by <see cref="Field.Id"/>, null is unset, and retired values stay among them.</summary>
internal sealed record Entry(string Id, string Model)
{
    public const string Draft = "draft";
    public const string Published = "published";

    public string Status { get; init; } = Draft;

    public Values Values { get; init; } = [];

    /// <summary>The last revision that was not an unpublished change.</summary>
    public int Rev { get; init; }

    /// <summary>Its unpublished changes, or null if there is no record of any.</summary>
    public Values? Changes { get; init; }

    public ImmutableList<Revision> History { get; init; } = [];

    public int LatestRev => History.Count;

    public bool IsLive => History is [.., { Action: not "delete" }];

    public bool IsPublished => Status == Published;

    public Values WithChanges => Values.SetItems(Changes ?? []);

    /// <summary>The entry with its present state as a new revision.</summary>
    public Entry Recorded(Collection collection, string action = "write")
    {
        var values = action == "draft" ? WithChanges : Values;
        var inForce = collection.Fields.ToImmutableDictionary(field => field.Id, JsonNode? (field) => values[field.Id]);
        var revision = new Revision(LatestRev + 1, action, Status, action == "delete" ? values : inForce)
        {
            Written = [.. inForce.Keys.Where(id => inForce[id] is not null)],
        };
        return this with { History = History.Add(revision), Rev = action == "draft" ? Rev : revision.Rev };
    }
}
