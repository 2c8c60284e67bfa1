using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Report every problem in the schema.") { CommonOptions.Json };
        command.SetAction(parsed => Run(parsed.OpenProject(), parsed.GetValue(CommonOptions.Json)));
        return command;
    }

    private static int Run(Project project, bool isJson)
    {
        var compilation = project.Compile();
        if (isJson)
        {
            Terminal.Result(DiagnosticRenderer.ToJson(compilation.Diagnostics));
        }
        else
        {
            Project.ShowDiagnostics(compilation.Diagnostics);
            var counts = Wording.List(
                compilation
                    .Diagnostics.GroupBy(diagnostic => diagnostic.Severity)
                    .OrderBy(group => group.Key)
                    .Select(group => Wording.Count(group.Count(), group.First().SeverityName)),
                "and"
            );
            if (compilation.Schema is { } schema)
            {
                var size = $"{Wording.Count(schema.Models.Count, "model")} in {Wording.Count(compilation.Files.Count, "file")}";
                var remarks = counts.Length > 0 ? $", with {counts}" : "";
                Terminal.Note($"The schema is valid: {size}{remarks}.");
            }
            else
            {
                Terminal.Note($"Found {counts}.");
            }
        }
        return compilation.Schema is null ? ExitCode.Failed : ExitCode.Done;
    }
}
