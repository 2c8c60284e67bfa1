using Quoin.Cli.Output;
using Quoin.Schema;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Projects;

/// <summary>A project's folder: where its schema and its generated code are.</summary>
internal sealed class Project
{
    private const int MostShownDiagnostics = 100;

    private readonly string? schemaFlag;

    public Project(string? folder, string? schemaFlag)
    {
        Root = Path.GetFullPath(folder is { Length: > 0 } ? folder : ".");
        if (!Directory.Exists(Root))
            throw Missing($"There is no folder {Root}. Check --project, or make a project there with \"quoin init\".");
        this.schemaFlag = schemaFlag;
        Settings = new Settings(Root);
    }

    public string Root { get; }

    public Settings Settings { get; }

    /// <summary>A path from a settings file, which may have been written on Windows.</summary>
    public string Resolve(string path) => Path.GetFullPath(path.Replace('\\', '/'), Root);

    /// <summary>How a path is shown, and stored with the schema: from the project's folder where it is inside it.</summary>
    public string Show(string path) =>
        Path.GetRelativePath(Root, path) is var relative && relative.StartsWith("..", StringComparison.Ordinal)
            ? path
            : relative.Replace('\\', '/');

    public List<string> FindSchemaFiles()
    {
        if (schemaFlag is { Length: > 0 })
            return FilesAt(
                Path.Exists(schemaFlag) && !Path.Exists(Resolve(schemaFlag)) ? Path.GetFullPath(schemaFlag) : Resolve(schemaFlag),
                "--schema"
            );
        if (Settings.File.Text("schema") is { } configured)
            return FilesAt(Resolve(configured), $"\"schema\" in {Settings.FileName}");

        var laizyrc = ConfigFile.ReadJson(Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".laizyrc"));
        var schemaPath = (laizyrc as System.Text.Json.Nodes.JsonObject)?["schemaPath"].AsText();
        if (schemaPath is { Length: > 0 } && File.Exists(Resolve(schemaPath)))
            return FilesAt(Resolve(schemaPath), "schemaPath in ~/.laizyrc");

        List<string> found = [.. FilesIn(Resolve("laizy"), Dialect.Laizy), .. FilesIn(Resolve("src"), Dialect.Flowform)];
        if (found.Count > 0)
            return found;
        if (FilesIn(Root).FirstOrDefault() is { } loose)
            throw Missing(
                $"Found no laizy/*.laizy or src/*.flowform in {Root}. To use {Show(loose)}, pass --schema {Show(loose)} or set \"schema\" in {Settings.FileName}."
            );
        throw Missing(
            $"Found no schema in {Root}: there is no laizy/*.laizy or src/*.flowform. Start one with \"quoin init\", or name one with --schema."
        );
    }

    public Compilation Compile() =>
        Compilation.Compile(FindSchemaFiles().Select(path => SourceFile.FromBytes(Show(path), ConfigFile.ReadBytes(path))));

    /// <summary>Shows errors and warnings, and refuses to go on after an error.</summary>
    public (CompiledSchema Schema, IReadOnlyList<SourceFile> Sources) RequireSchema(bool showsWarnings = true, Compilation? compiled = null)
    {
        var compilation = compiled ?? Compile();
        if (showsWarnings || compilation.Schema is null)
            ShowDiagnostics([.. compilation.Diagnostics.Where(diagnostic => diagnostic.Severity != Severity.Hint)]);
        return compilation.Schema is { } schema
            ? (schema, compilation.Sources)
            : throw new QuoinException(
                Failure.Invalid,
                "invalid_schema",
                $"The schema has {Wording.Count(compilation.Diagnostics.Count(diagnostic => diagnostic.Severity == Severity.Error), "error")}. Nothing was changed."
            );
    }

    public static void ShowDiagnostics(IReadOnlyList<Diagnostic> diagnostics)
    {
        if (diagnostics.Count == 0)
            return;
        var shown = diagnostics
            .OrderBy(diagnostic => diagnostics.Count > MostShownDiagnostics ? diagnostic.Severity : default)
            .Take(MostShownDiagnostics);
        foreach (var diagnostic in shown)
            Terminal.Note(DiagnosticRenderer.Render(diagnostic, Terminal.ColoursNotes));
        if (diagnostics.Count > MostShownDiagnostics)
            Terminal.Note($"And {diagnostics.Count - MostShownDiagnostics:N0} more; \"quoin check --json\" lists them all.");
    }

    public string OutputFolder(IReadOnlyList<SourceFile> sources) =>
        Resolve(
            Settings.File.Text("output") ?? (sources.Any(source => source.Dialect == Dialect.Laizy) ? "generated/laizy" : "generated/quoin")
        );

    private static List<string> FilesAt(string path, string origin)
    {
        if (Directory.Exists(path))
        {
            var files = FilesIn(path, recurses: true);
            return files.Count > 0 ? files : throw Missing($"{origin} names {path}, which holds no .laizy or .flowform file.");
        }

        if (!File.Exists(path))
            throw Missing($"{origin} names {path}, which does not exist.");
        if (SourceFile.DialectOf(path) is null)
            throw Missing($"{origin} names {path}. A schema file ends in .laizy or .flowform, which picks its dialect.");
        return [path];
    }

    /// <summary>Hidden files are editors' locks and macOS's "._" companions.</summary>
    private static List<string> FilesIn(string folder, Dialect? dialect = null, bool recurses = false)
    {
        if (!Directory.Exists(folder))
            return [];

        var entries = new DirectoryInfo(folder)
            .GetFileSystemInfos()
            .Where(entry => !entry.Name.StartsWith('.'))
            .OrderBy(entry => entry.Name, StringComparer.Ordinal);
        return
        [
            .. entries.SelectMany(entry =>
                entry switch
                {
                    FileInfo when SourceFile.DialectOf(entry.Name) is { } found && found == (dialect ?? found) => [entry.FullName],
                    DirectoryInfo { Name: not "node_modules", LinkTarget: null } when recurses => FilesIn(
                        entry.FullName,
                        dialect,
                        recurses
                    ),
                    _ => [],
                }
            ),
        ];
    }

    private static QuoinException Missing(string message) => new(Failure.NotFound, "no_schema", message);
}
