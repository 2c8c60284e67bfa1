using System.CommandLine;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.LanguageServer.Projects;
using Quoin.LanguageServer.Protocol;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Cli.Commands;

internal static class LspCommand
{
    private static readonly TimeSpan DatabasePatience = TimeSpan.FromSeconds(3);

    public static Command Create()
    {
        // Many clients pass --stdio, which is the only transport.
        var command = new Command("lsp", "Serve an editor over standard input and output.")
        {
            new Option<bool>("--stdio") { Hidden = true },
        };
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task<int> RunAsync()
    {
        var stream = new MessageStream(new BufferedStream(Console.OpenStandardInput()), Console.OpenStandardOutput());
        return await new LanguageServer.Server(stream, Locate, Terminal.Note).RunAsync() ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The nearest folder above the file whose schema includes it. A file that no project includes stands alone.</summary>
    private static ProjectLayout Locate(string file)
    {
        var home = Path.GetDirectoryName(file) ?? file;
        for (var folder = home; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            try
            {
                var project = new Project(folder, null);
                var files = project.FindSchemaFiles();
                if (!File.Exists(file) && files.Exists(other => Path.GetDirectoryName(other) == home))
                    files.Add(file);
                if (files.Contains(file))
                    return new ProjectLayout(folder, files, () => ClientImport(project, files), () => ReadStoredAsync(project));
            }
            catch (Exception error) when (error is QuoinException or IOException or UnauthorizedAccessException)
            {
                // This folder is no project, or its settings are being edited.
            }
        }
        return new ProjectLayout(home, [file], () => "../generated/quoin/index.js", () => Task.FromResult<CompiledSchema?>(null));
    }

    private static string ClientImport(Project project, List<string> files)
    {
        var output = project.OutputFolder(files.ConvertAll(path => new SourceFile(path, "")));
        return $"{Path.GetRelativePath(project.Resolve("functions"), output).Replace('\\', '/')}/index{TsConfig.ImportExtension(output, project.Root)}";
    }

    private static async Task<CompiledSchema?> ReadStoredAsync(Project project)
    {
        async Task<CompiledSchema> ReadAsync()
        {
            await using var store = await project.OpenStoreAsync(creates: false);
            return (await store.SchemaAsync()).Schema;
        }

        try
        {
            return await Task.Run(ReadAsync).WaitAsync(DatabasePatience);
        }
        catch (Exception error) when (error is QuoinException or TimeoutException)
        {
            return null;
        }
    }
}
