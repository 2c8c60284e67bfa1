using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Composing;

/// <summary>One <c>quoin compose --fill</c>.</summary>
internal static class FillRun
{
    private const int ShownFailures = 20;

    public static async Task<int> RunAsync(
        Project project,
        string model,
        List<string> fields,
        string? prompt,
        string? where,
        CancellationToken stop
    )
    {
        var filter = where is null ? null : JsonText.Parse(where, "--where");
        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: false));
        var filler = backend.FillerFor(
            ProjectData.Operator,
            new FillOrder(model, fields, filter, string.IsNullOrWhiteSpace(prompt) ? null : prompt)
        );
        var summary = await ProgressDisplay.ShowAsync(progress => filler.RunAsync(progress, stop));

        Terminal.Result(
            new JsonObject
            {
                ["filled"] = summary.Filled,
                ["skipped"] = summary.Skipped,
                ["failed"] = summary.Failures.Count,
                ["usage"] = summary.Usage.ToJson(),
            }
        );
        foreach (var (id, reason) in summary.Failures.Take(ShownFailures))
            Terminal.Error($"{id}: {reason}");
        Terminal.Note(
            $"Filled {Wording.Entries(summary.Filled)}{(backend.Tools.Llm.IsPlaceholder ? " with placeholder content" : "")}. Those that are published got unpublished changes."
                + (
                    summary.Skipped > 0
                        ? $" Skipped {Wording.Entries(summary.Skipped)} for which the LLM had no value, or that changed meanwhile."
                        : ""
                )
                + (summary.Failures.Count > 0 ? " Run this again for those that failed." : "")
        );
        return summary.Failures.Count == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
