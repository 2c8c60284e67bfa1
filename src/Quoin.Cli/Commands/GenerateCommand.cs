using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class GenerateCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out") { Description = "The folder to write to.", HelpName = "DIR" };
        var targets = new Option<string[]>("--target")
        {
            Description = "What to generate; may be repeated.",
            HelpName = string.Join('|', GeneratedCode.Targets),
        };
        var command = new Command("generate", "Write the types, the client and the JSON Schemas.") { output, targets };
        command.SetAction(parsed => Run(parsed.OpenProject(), parsed.GetValue(output), parsed.Items(targets)));
        return command;
    }

    private static int Run(Project project, string? output, List<string> targets)
    {
        if (targets.Except(GeneratedCode.Targets).FirstOrDefault() is { } unknown)
            throw new UsageException($"There is no target {Wording.Quote(unknown)}. {Spelling.Suggest(unknown, GeneratedCode.Targets)}");

        var (schema, sources) = project.RequireSchema();
        var folder = output is { Length: > 0 } ? Path.GetFullPath(output) : project.OutputFolder(sources);
        var written = GeneratedCode.Write(project, schema, folder, targets);
        foreach (var (path, _) in written)
            Terminal.Result(project.Show(path));
        return ExitCode.Done;
    }
}
