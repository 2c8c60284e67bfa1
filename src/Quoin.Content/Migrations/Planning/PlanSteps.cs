using System.Text.Json.Nodes;
using Quoin.Content.Conversion;

namespace Quoin.Content.Migrations.Planning;

/// <summary>The steps of a plan, as they are collected.</summary>
internal sealed class PlanSteps(bool isUndo)
{
    public List<PlanStep> All { get; } = [];

    public static List<string> ChangedKeys(JsonObject old, JsonObject next, params string[] keys) =>
        [.. keys.Where(key => !JsonNode.DeepEquals(old[key], next[key]))];

    public void Add(string operation, string model, string? field, Impact impact, string description, MeasuredEffect? effect = null)
    {
        // An undo brings values back rather than converting them, so its rows, not its kind, say whether it destroys any.
        if (isUndo && impact == Impact.Destructive && effect?.Lost is null or 0)
            impact = Impact.Warning;
        All.Add(
            new PlanStep(operation, model, field, impact, description)
            {
                Affected = effect?.Affected ?? 0,
                Lost = effect?.Lost ?? 0,
                Examples = effect?.Examples ?? [],
            }
        );
    }
}
