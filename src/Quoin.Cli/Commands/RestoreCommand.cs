using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class RestoreCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "What \"quoin backup\" wrote." };
        var command = new Command("restore", "Load a backup into an empty database of either engine.") { file };
        command.SetAction(parsed => RunAsync(parsed.OpenProject(), parsed.GetRequiredValue(file)));
        return command;
    }

    private static async Task<int> RunAsync(Project project, string path)
    {
        if (!File.Exists(path))
            throw new QuoinException(Failure.NotFound, "no_file", $"There is no file {path}.");

        await using var store = await project.OpenStoreAsync(creates: true);
        using var assets = project.OpenAssets();
        var summary = await ProgressDisplay.ShowAsync(progress => store.RestoreAsync(ProjectData.Operator, assets, path, progress));
        Terminal.Note($"Restored {Wording.Entries(summary.Entries)} with their history, and {Wording.Count(summary.Assets, "asset")}.");
        return ExitCode.Done;
    }
}
