using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Schema.Text;

namespace Quoin.Cli.Output;

internal static class PlanReport
{
    private const int ImpactColumn = 2;

    public static string Render(Plan plan)
    {
        List<string[]> rows =
        [
            ["Operation", "Model", "Impact", "Affected", "Lost", "Description"],
        ];
        List<Impact?> impacts = [null];
        foreach (var step in plan.Operations)
        {
            rows.Add([
                step.Operation,
                step.Model,
                step.Impact.ToString().ToLowerInvariant(),
                $"{step.Affected:N0}",
                $"{step.Lost:N0}",
                step.Description,
            ]);
            rows.AddRange(step.Examples.Select(example => new[] { "", "", "", "", "", $"  loses {Describe(example)}" }));
            impacts.AddRange([step.Impact, .. step.Examples.Select(_ => (Impact?)null)]);
        }

        var table = Terminal.Table(rows, (row, column) => (impacts[row], column) switch
            {
                (null, _) => Colour.Dim,
                (Impact.Safe, ImpactColumn) => Colour.Green,
                (Impact.Warning, ImpactColumn) => Colour.Yellow,
                (_, ImpactColumn) => Colour.Red,
                _ => Colour.None,
            });
        return table + string.Concat(plan.Blocked.Select(Render));
    }

    private static string Render(Blocker blocker)
    {
        var unnamed = blocker.Affected - blocker.Examples.Count;
        return $"\n\n{Terminal.Paint("Blocked", Colour.Red, Terminal.ColoursResults)}: {blocker.Description}"
            + string.Concat(blocker.Examples.Select(example => $"\n  {Describe(example)}"))
            + (unnamed > 0 ? $"\n  and {Wording.Count(unnamed, "other")}" : "");
    }

    private static string Describe(Example example) => example.Value is null ? example.Id : $"{example.Id}: {example.Value}";
}
