using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Transfer;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> Model = new("M") { Description = "The collection." };
    private static readonly Option<string> Format = CommonOptions.Choice(
        "--format",
        "json by default, or what --out ends in.",
        "json",
        "jsonl",
        "csv"
    );
    private static readonly Option<string> Output = new("--out")
    {
        Description = "Write to this file instead of standard output.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("export", "Print a collection's entries: flat, oldest first, unset values as null.")
        {
            Model,
            Format,
            Output,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var (model, path) = (parsed.GetRequiredValue(Model), parsed.GetValue(Output));
        var format = parsed.Parse<TransferFormat>(Format)
            ?? Path.GetExtension(path)?.ToLowerInvariant() switch
            {
                ".csv" => TransferFormat.Csv,
                ".jsonl" or ".ndjson" => TransferFormat.Jsonl,
                _ => TransferFormat.Json,
            };

        await using var store = await parsed.OpenProject().OpenStoreAsync(creates: false);
        await using var output = Console.OpenStandardOutput();
        if (path is not null)
        {
            var count = await ProgressDisplay.ShowAsync(progress =>
                AtomicFile.WriteAsync(path, file =>
                    store.ExporterFor(ProjectData.Operator, progress).ExportAsync(model, format, file, isFile: true)
                )
            );
            Terminal.Note($"Wrote {Wording.Entries(count)} to {path}.");
        }
        else
        {
            // A bar would be drawn in among entries that go to the same terminal.
            await (
                Console.IsOutputRedirected
                    ? ProgressDisplay.ShowAsync(progress =>
                        store.ExporterFor(ProjectData.Operator, progress).ExportAsync(model, format, output)
                    )
                    : store.ExporterFor(ProjectData.Operator).ExportAsync(model, format, output)
            );
        }
        return ExitCode.Done;
    }
}
