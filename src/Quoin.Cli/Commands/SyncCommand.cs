using System.CommandLine;
using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Cli.Syncing;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Migrations.Planning;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class SyncCommand
{
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Show the plan and change nothing." };
    private static readonly Option<bool> Force = new("--force") { Description = "Apply warnings and destructive changes without asking." };
    private static readonly Option<bool> Undo = new("--undo")
    {
        Description = "Revert the last sync, with the values that it removed or converted.",
    };
    private static readonly Option<bool> History = new("--history") { Description = "List the syncs so far." };
    private static readonly Option<bool> Purge = new("--purge") { Description = "Erase retired data for good." };

    private static readonly Option<bool> Revive = new("--revive")
    {
        Description = "Give a model or field that returns under a retired name and type its data back.",
    };

    public static Command Create()
    {
        var command = new Command("sync", "Plan the changes to the database, and apply them.")
        {
            DryRun,
            Force,
            CommonOptions.Json,
            Undo,
            History,
            Purge,
            Revive,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        if (new[] { Undo, History, Purge, Revive }.Count(parsed.GetValue) > 1)
            throw new UsageException("Give only one of --undo, --history, --purge and --revive.");

        var (project, isJson, isDryRun) = (parsed.OpenProject(), parsed.GetValue(CommonOptions.Json), parsed.GetValue(DryRun));
        var request = RequestOf(parsed, project);
        await using var target = project.Settings.Get("QUOIN_URL") is { } url
            ? new RemoteSync(url, project.Settings.Get("QUOIN_TOKEN"))
            : await LocalSync.OpenAsync(project, mayCreate: request is SyncRequest.To && !isDryRun);
        if (request is null)
            return ShowHistory(await target.HistoryAsync(), isJson);

        var planned = await target.PlanAsync(request);
        if (!isJson && !planned.IsEmpty)
            Terminal.Result(PlanReport.Render(planned) + "\n");

        var accepted = isDryRun || planned.Impact == Impact.Blocked ? null : Accept(planned, request, parsed.GetValue(Force), isJson);
        var plan = accepted is { } impact ? await target.ApplyAsync(request, planned, impact) : planned;
        if (isJson)
            Terminal.Result(plan.ToJson());
        else if (plan.Impact > planned.Impact)
            Terminal.Result($"Entries were written meanwhile, and the plan is now:\n{PlanReport.Render(plan)}\n");
        return Conclude(plan, request, isDryRun);
    }

    /// <summary>Null for --history, which asks for no change.</summary>
    private static SyncRequest? RequestOf(ParseResult parsed, Project project)
    {
        if (parsed.GetValue(History))
            return null;
        if (parsed.GetValue(Undo))
            return new SyncRequest.Undo();
        if (parsed.GetValue(Purge))
            return new SyncRequest.Purge();
        return project.SyncRequest() with { Revives = parsed.GetValue(Revive) };
    }

    /// <summary>How serious a change the user has agreed to; null if they have not agreed to this one.</summary>
    private static Impact? Accept(Plan plan, SyncRequest request, bool isForced, bool isJson)
    {
        if (isForced || plan.Impact == Impact.Safe)
            return isForced ? Impact.Destructive : Impact.Safe;
        if (!Terminal.IsInteractive)
            return null;

        if (isJson || Console.IsOutputRedirected)
            Terminal.Note(PlanReport.Render(plan) + "\n");
        return Terminal.Confirm(
            request switch
            {
                SyncRequest.Purge => "Erase this for good? It cannot be undone.",
                SyncRequest.Undo => "Undo the last sync?",
                _ => "Apply this plan? \"quoin sync --undo\" can bring everything back.",
            }
        )
            ? plan.Impact
            : null;
    }

    private static int Conclude(Plan plan, SyncRequest request, bool isDryRun)
    {
        foreach (var note in plan.Notes)
            Terminal.Warn(note);
        if (plan.Impact == Impact.Blocked)
        {
            Terminal.Error(
                "The plan is blocked, and nothing was applied. Change those entries or the schema; --force does not override this."
            );
            return ExitCode.Failed;
        }
        if (!plan.Applied && !plan.IsEmpty && !isDryRun)
        {
            Terminal.Error(
                $"Nothing was applied. The plan has {(plan.Impact == Impact.Warning ? "warnings" : "destructive changes")}; accept them at the prompt, or with --force."
            );
            return ExitCode.Failed;
        }

        Terminal.Note(
            (request, plan.Applied) switch
            {
                (SyncRequest.Purge, false) when plan.IsEmpty => "There is no retired data.",
                (_, false) => plan.IsEmpty ? "The database is up to date." : "This was a dry run; nothing was applied.",
                (SyncRequest.Purge, _) => "Erased the retired data.",
                (SyncRequest.Undo, _) =>
                    "Undid the sync. Your schema files are as they were: revert them too, or the next sync repeats the change.",
                _ =>
                    $"Applied {Wording.Count(plan.Operations.Count, "change")}.{(plan.Impact > Impact.Safe ? " Nothing is erased: \"quoin sync --undo\" brings it all back." : "")}",
            }
        );
        return ExitCode.Done;
    }

    private static int ShowHistory(JsonArray history, bool isJson)
    {
        static string Changes(JsonArray steps) =>
            string.Join("; ", steps.Take(3).Select(step => step?["description"].AsText()?.Split(". ")[0]))
            + (steps.Count > 3 ? $"; and {steps.Count - 3} more" : "");

        if (isJson)
            Terminal.Result(history);
        else if (history.Count == 0)
            Terminal.Note("No schema has been applied yet.");
        else
            Terminal.Result(
                Terminal.Table([
                    ["Version", "When", "Kind", "By", "Changes"],
                    .. history
                        .OfType<JsonObject>()
                        .Select(sync =>
                            new[]
                            {
                                $"{sync["version"]}",
                                $"{sync["appliedAt"]}",
                                $"{sync["kind"]}",
                                Wording.Printable($"{sync["actor"]}"),
                                Wording.Printable(Changes(sync["operations"] as JsonArray ?? [])),
                            }
                        ),
                ])
            );
        return ExitCode.Done;
    }
}
