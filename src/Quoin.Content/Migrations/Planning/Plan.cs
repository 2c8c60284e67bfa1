using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Quoin.Content.Conversion;

namespace Quoin.Content.Migrations.Planning;

/// <summary>One row of a plan. A renamed model or field goes by its new name.</summary>
internal sealed record PlanStep(string Operation, string Model, string? Field, Impact Impact, string Description)
{
    /// <summary>Entries whose stored values change.</summary>
    public long Affected { get; init; }

    /// <summary>Values that will no longer be read as they are. They stay retired until a purge.</summary>
    public long Lost { get; init; }

    public IReadOnlyList<Example> Examples { get; init; } = [];
}

/// <summary>A reason why nothing can be applied, with the first of the entries at fault.</summary>
internal sealed record Blocker(
    string Model,
    string? Field,
    string Code,
    string Description,
    long Affected,
    IReadOnlyList<Example> Examples
);

/// <param name="BaseVersion">The schema that it was worked out from. It can be applied to no other.</param>
internal sealed record Plan(IReadOnlyList<PlanStep> Operations, IReadOnlyList<Blocker> Blocked, bool Applied, long BaseVersion)
{
    /// <summary>What is amiss without stopping the sync.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    [JsonIgnore]
    public Impact Impact => Blocked.Count > 0 ? Impact.Blocked : Operations.Select(step => step.Impact).DefaultIfEmpty().Max();

    [JsonIgnore]
    public bool IsEmpty => Operations.Count + Blocked.Count == 0;

    public static Plan? FromJson(JsonNode? json) => json.Deserialize(PlanJson.Default.Plan);

    public JsonObject ToJson() => JsonSerializer.SerializeToNode(this, PlanJson.Default.Plan) as JsonObject ?? [];

    /// <summary>The steps for the history, without examples: a purge could not erase values from there.</summary>
    public JsonArray ToHistory() =>
        [.. Operations.Select(step => JsonSerializer.SerializeToNode(step with { Examples = [] }, PlanJson.Default.PlanStep))];
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, UseStringEnumConverter = true)]
[JsonSerializable(typeof(Plan))]
internal sealed partial class PlanJson : JsonSerializerContext;
