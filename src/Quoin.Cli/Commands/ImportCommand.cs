using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Transfer;
using Quoin.Schema;
using Quoin.Schema.Notations;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string> Model = new("M") { Description = "The collection." };
    private static readonly Argument<string> Source = new("FILE") { Description = "JSON, JSON Lines or CSV; \"-\" reads standard input." };
    private static readonly Option<string> Format = CommonOptions.Choice(
        "--format",
        "By default the file's content decides.",
        "json",
        "jsonl",
        "csv"
    );
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Check everything and write nothing." };
    private static readonly Option<string> Upsert = new("--upsert")
    {
        Description = "Update the entry that has a row's value in this unique field, or id.",
        HelpName = "FIELD",
    };
    private static readonly Option<string> Status = CommonOptions.Choice(
        "--status",
        "For rows that have no _status. By default new entries are drafts.",
        "draft",
        "published",
        "archived"
    );
    private static readonly Option<string> Dates = CommonOptions.Choice(
        "--date-order",
        "How to read 03/04/2026 where the file does not show it.",
        "dmy",
        "mdy"
    );
    private static readonly Option<string> Decimals = CommonOptions.Choice(
        "--decimal",
        "How to read 1,234 where the file does not show it.",
        "dot",
        "comma"
    );
    private static readonly Option<string[]> Ignore = new("--ignore")
    {
        Description = "Pass over this column; may be repeated.",
        HelpName = "COLUMN",
    };
    private static readonly Option<bool> Pipes = new("--pipes") { Description = "Run pipes for rows that bring no output." };
    private static readonly Option<bool> Dangling = new("--allow-missing-references")
    {
        Description = "For collections that refer to each other: accept ids that a later import brings.",
    };

    public static Command Create()
    {
        var command = new Command("import", "Load entries from a file: all of them, or none.")
        {
            Model,
            Source,
            Format,
            DryRun,
            Upsert,
            Status,
            Dates,
            Decimals,
            Ignore,
            Pipes,
            Dangling,
            CommonOptions.Json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var (project, model) = (parsed.OpenProject(), parsed.GetRequiredValue(Model));
        var options = new ImportOptions
        {
            Format = parsed.Parse<TransferFormat>(Format),
            IsDryRun = parsed.GetValue(DryRun),
            Upsert = parsed.GetValue(Upsert),
            Status = parsed.GetValue(Status),
            DateOrder = parsed.Parse<DateOrder>(Dates),
            Decimal = parsed.Parse<DecimalMark>(Decimals),
            Ignore = parsed.GetValue(Ignore) ?? [],
            AllowsMissingReferences = parsed.GetValue(Dangling),
        };

        using var file = await OpenAsync(parsed.GetRequiredValue(Source), project);
        await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: false));
        if (file.IsLegacyEncoded)
            Terminal.Warn($"{file.Name} is not UTF-8 and was read as Windows-1252. If its accents come out wrong, save it as UTF-8.");

        var summary = await ProgressDisplay.ShowAsync(progress =>
            parsed.GetValue(Pipes) && !options.IsDryRun
                ? backend.PipedImportFor(ProjectData.Operator, progress).ImportAsync(model, file, options)
                : backend.Store.ImporterFor(ProjectData.Operator, progress).ImportAsync(model, file, options)
        );
        var unchanged = summary.Unchanged == 0 ? "" : $" Left {Wording.Entries(summary.Unchanged)} unchanged.";
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.Result(summary.ToJson(options.IsDryRun));
        else if (options.IsDryRun)
            Terminal.Result(
                $"Would create {Wording.Entries(summary.Created)} and update {summary.Updated:N0}.{unchanged} Nothing was written."
            );
        else
            Terminal.Result($"Created {Wording.Entries(summary.Created)} and updated {summary.Updated:N0}.{unchanged}");
        return ExitCode.Done;
    }

    private static async Task<ImportFile> OpenAsync(string name, Project project)
    {
        if (name == "-")
            return await ImportFile.SpoolAsync(Console.OpenStandardInput(), "The input");

        var path = new[] { name, project.Resolve(name) }.FirstOrDefault(File.Exists)
            ?? throw new QuoinException(Failure.NotFound, "no_file", $"There is no file {name}.");
        await using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return stream.CanSeek ? new ImportFile(path, name) : await ImportFile.SpoolAsync(stream, name);
    }
}
