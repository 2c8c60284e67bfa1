using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Formatting;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class FmtCommand
{
    public static Command Create()
    {
        var check = new Option<bool>("--check") { Description = "Change nothing, and fail if a file is not formatted." };
        var command = new Command("fmt", "Format the schema files.") { check };
        command.SetAction(parsed => Run(parsed.OpenProject(), parsed.GetValue(check)));
        return command;
    }

    private static int Run(Project project, bool isCheck)
    {
        var (changed, broken) = (0, 0);
        foreach (var path in project.FindSchemaFiles())
        {
            var file = SourceFile.FromBytes(project.Show(path), ConfigFile.ReadBytes(path));
            // Saving a guess at the encoding would make it permanent.
            if (file.IsLegacyEncoded || Formatter.Format(file) is not { } text)
            {
                var problems = new List<Diagnostic>();
                Parser.Parse(file, problems);
                Project.ShowDiagnostics(problems);
                Terminal.Error($"{file.Path} {(file.IsLegacyEncoded ? "is not UTF-8" : "has syntax errors")}, so it was left as it is.");
                broken++;
            }
            else if (text != file.Text)
            {
                if (!isCheck)
                    AtomicFile.Write(path, text);
                Terminal.Note(isCheck ? $"{file.Path} is not formatted. Run \"quoin fmt\"." : $"Formatted {file.Path}.");
                changed++;
            }
        }

        if (changed + broken == 0)
            Terminal.Note("The schema is already formatted.");
        return broken > 0 || (isCheck && changed > 0) ? ExitCode.Failed : ExitCode.Done;
    }
}
