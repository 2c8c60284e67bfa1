using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Assets;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class AssetsCommand
{
    private const int MostDays = 36_500;

    public static Command Create()
    {
        var dryRun = new Option<bool>("--dry-run") { Description = "List them and erase nothing." };
        var force = new Option<bool>("--force") { Description = "Erase them without asking." };
        var keepDays = new Option<int>("--keep-days") { Description = "Also keep those uploaded within this many days.", HelpName = "N" };
        var prune = new Command("prune", "Erase the assets that nothing refers to, not even history.") { dryRun, force, keepDays };
        prune.SetAction(parsed =>
            PruneAsync(parsed.OpenProject(), parsed.GetValue(keepDays), parsed.GetValue(dryRun), parsed.GetValue(force))
        );
        return new Command("assets", "Keep the library of uploaded files.") { prune };
    }

    private static async Task<int> PruneAsync(Project project, int keepDays, bool isDryRun, bool isForced)
    {
        if (keepDays is < 0 or > MostDays)
            throw new UsageException($"--keep-days takes a number from 0 to {MostDays}.");

        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: false));
        Task<List<Asset>> FindUnusedAsync() =>
            ProgressDisplay.ShowAsync(progress => backend.Store.AssetScanFor(ProjectData.Operator, progress).UnusedAsync());

        var unused = (await FindUnusedAsync()).FindAll(asset => keepDays == 0 || asset.UploadedAt < DateTime.UtcNow.AddDays(-keepDays));
        if (unused is [])
        {
            Terminal.Note("There is nothing to erase.");
            return ExitCode.Done;
        }

        Terminal.Result(
            Terminal.Table([
                ["Name", "Uploaded", "Bytes", "File"],
                .. unused.Select(RowOf),
            ])
        );
        if (isDryRun)
        {
            Terminal.Note($"Nothing refers to {Summary(unused)}. Nothing was erased.");
            return ExitCode.Done;
        }

        if (!isForced)
        {
            if (!Terminal.IsInteractive || !Terminal.Confirm($"Erase {Summary(unused)} for good?"))
            {
                Terminal.Note(
                    Terminal.IsInteractive
                        ? "Nothing was erased."
                        : $"Nothing was erased. To erase {Summary(unused)} for good, add --force."
                );
                return ExitCode.Failed;
            }

            // Editors have gone on working while the question stood.
            unused = [.. unused.IntersectBy((await FindUnusedAsync()).Select(asset => asset.Id), asset => asset.Id)];
        }

        Terminal.Note(
            $"Erased {Summary(await backend.LibraryFor(ProjectData.Operator, CancellationToken.None).DeleteUnusedAsync(unused))}."
        );
        return ExitCode.Done;
    }

    private static string[] RowOf(Asset asset) =>
        [asset.Name, Timestamps.Format(asset.UploadedAt)[..10], $"{asset.Size:N0}", Wording.Printable(asset.Filename)];

    private static string Summary(List<Asset> assets) =>
        $"{Wording.Count(assets.Count, "asset")} ({Math.Ceiling(assets.Sum(asset => asset.Size) / 1e5) / 10:N1} MB)";
}
