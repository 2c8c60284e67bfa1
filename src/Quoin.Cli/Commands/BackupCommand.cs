using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class BackupCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The zip to write." };
        var command = new Command("backup", "Copy everything, assets included, while the project stays live.") { file };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), parsed.GetRequiredValue(file)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, string path)
    {
        await using var store = await project.OpenStoreAsync(creates: false);
        using var assets = project.OpenAssets();
        var summary = await ProgressDisplay.ShowAsync(progress => store.BackUpAsync(ProjectData.Operator, assets, path, progress));
        Terminal.Note(
            $"Wrote {Wording.Entries(summary.Entries)} with their history, and {Wording.Count(summary.Assets, "asset")}, to {path}."
        );
        return ExitCode.Done;
    }
}
