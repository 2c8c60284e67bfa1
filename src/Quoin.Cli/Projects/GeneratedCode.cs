using Quoin.Schema;
using Quoin.Schema.Emit;
using Quoin.Schema.Emit.CSharp;
using Quoin.Schema.Emit.TypeScript;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>Writes generated code. It deletes nothing, and only replaces a file that a generator wrote.</summary>
internal static class GeneratedCode
{
    public static readonly string[] Targets = ["typescript", "json-schema", "openapi", "csharp", "react"];

    private static readonly string[] DefaultTargets = ["typescript", "json-schema"];

    /// <summary>Returns each file's path, and whether it changed.</summary>
    /// <param name="targets">Empty for the project's own, or else the default ones.</param>
    public static List<(string Path, bool IsChanged)> Write(
        Project project,
        CompiledSchema schema,
        string folder,
        IReadOnlyList<string> targets
    )
    {
        var wanted = targets.Count > 0 ? targets : project.Settings.File.Texts("targets") ?? [.. DefaultTargets];
        if (wanted.Except(Targets).FirstOrDefault() is { } unknown)
            throw project.Settings.File.Bad(
                "targets",
                "wrong_type",
                $"There is no target {Wording.Quote(unknown)}. {Spelling.Suggest(unknown, Targets)}"
            );

        var files = wanted
            .Distinct()
            .SelectMany(target =>
                target switch
                {
                    "typescript" => TypeScriptEmitter.Emit(schema, TsConfig.ImportExtension(folder, project.Root)),
                    "json-schema" => JsonSchemaEmitter
                        .ModelsOf(schema, wasAskedFor: targets.Contains(target))
                        .Select(JsonSchemaEmitter.Emit),
                    "react" => TypeScriptEmitter.EmitWithReact(schema, TsConfig.ImportExtension(folder, project.Root)),
                    "openapi" => [OpenApiEmitter.Emit(schema)],
                    _ => [CSharpEmitter.Emit(schema)],
                }
            )
            .DistinctBy(file => file.Name)
            .Select(file => new Planned(file, Path.Combine(folder, file.Name), ReadIfAny(Path.Combine(folder, file.Name))))
            .ToList();

        if (
            files.Find(planned =>
                !string.IsNullOrWhiteSpace(planned.Old) && !planned.Old.Contains(planned.File.Signature, StringComparison.Ordinal)
            ) is
            { Path: { } foreign }
        )
            throw new QuoinException(
                Failure.Conflict,
                "file_exists",
                $"{project.Show(foreign)} was not generated, so it is not overwritten. Move it, or choose another folder with --out."
            );

        Directory.CreateDirectory(folder);
        // A file that is the same is not touched, so that watchers do not rebuild for nothing.
        foreach (var (file, path, _) in files.Where(planned => planned.Old != planned.File.Text))
            AtomicFile.Write(path, file.Text);
        return files.ConvertAll(planned => (planned.Path, planned.Old != planned.File.Text));
    }

    /// <summary>Git on Windows may have changed the line ends.</summary>
    private static string? ReadIfAny(string path) => File.Exists(path) ? File.ReadAllText(path).Replace("\r\n", "\n") : null;

    private sealed record Planned(GeneratedFile File, string Path, string? Old);
}
