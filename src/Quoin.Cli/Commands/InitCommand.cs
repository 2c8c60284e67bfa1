using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Schema;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var folder = new Argument<string?>("DIR")
        {
            Description = "Where to write it. By default the current folder.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var template = CommonOptions.Choice("--template", "blog by default.", "blog", "presentation");
        var command = new Command("init", "Write a working project. It never overwrites a file.") { folder, template };
        command.SetAction(parsed =>
            Run(
                Path.Combine(parsed.GetValue(CommonOptions.Project) ?? "", parsed.GetValue(folder) ?? ""),
                parsed.GetValue(template) ?? "blog"
            )
        );
        return command;
    }

    private static int Run(string folder, string template)
    {
        var (assembly, prefix) = (typeof(InitCommand).Assembly, $"templates/{template}/");
        var files = assembly
            .GetManifestResourceNames()
            .Select(resource => (Resource: resource, Name: resource.Replace('\\', '/')))
            .Where(file => file.Name.StartsWith(prefix, StringComparison.Ordinal))
            .OrderBy(file => file.Name, StringComparer.Ordinal)
            .Select(file => (file.Resource, Path: Path.Combine(folder, file.Name[prefix.Length..])))
            .ToList();
        if (files.Find(file => SourceFile.DialectOf(file.Path) is not null && Path.Exists(file.Path)) is { Path: { } schema })
            throw new QuoinException(
                Failure.Conflict,
                "file_exists",
                $"{schema} exists, and init never overwrites. Run \"quoin dev\" to use it, or choose another folder."
            );

        foreach (var (resource, path) in files)
        {
            if (Path.Exists(path))
            {
                Terminal.Note($"Kept your {path}.");
                continue;
            }
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            using var file = new FileStream(path, FileMode.CreateNew);
            assembly.GetManifestResourceStream(resource)?.CopyTo(file);
            Terminal.Result(path);
        }
        Terminal.Note($"\nNext, run \"quoin dev\"{(folder is "" or "." ? "" : $" in {folder}")}.");
        return ExitCode.Done;
    }
}
