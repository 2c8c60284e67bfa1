using System.Xml.Linq;
using Quoin.Tests.Support;

namespace Quoin.Tests.Architecture;

public sealed class LayerTests
{
    /// <summary>Each project's folders, lowest first. "." is the project's own. A folder may use only those before it.</summary>
    private static readonly Dictionary<string, string> Folders = new()
    {
        ["Schema"] =
            "Text . Primitives Notations Scalars Models Values Diagnostics Syntax Binding Formatting Emit Emit/CSharp Emit/TypeScript",
        ["Content"] = """
            . Storage Engines/Postgres Engines/Sqlite Engines Catalog Callers Search Conversion Revisions Releases Assets Queries Entries
            Migrations/Planning Migrations Transfer Backups
            """,
        ["Compose"] = "Streaming Parsing Replies Pipes Functions Prompts Providers Providers/Sample .",
        ["Application"] = "Hosting Access Pictures Assets Webhooks Changes Writing Publishing Composing Jobs .",
        ["Server"] = "Hosting Http Routes Mcp .",
        ["LanguageServer"] = "Protocol Projects Features .",
        ["Cli"] = "Output Projects Composing Syncing Serving Commands .",
    };

    public static TheoryData<string> Projects => [.. Folders.Keys];

    [Theory, MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_below_it_so_there_is_no_circle(string project)
    {
        var order = Folders[project].Split([' ', '\n']).ToList();
        var uses = Source.Uses.Where(use => use.From.Project == project).ToList();

        Assert.Equal(order.Order(), uses.Select(use => use.From.Folder).Distinct().Order());
        Source.AssertNone(uses.Where(use => use.To?.Project == project && order.IndexOf(use.To.Folder) > order.IndexOf(use.From.Folder)));
    }

    [Fact]
    public void Dependencies_point_one_way()
    {
        var references = Directory
            .GetDirectories(Repository.PathOf("src"), "Quoin.*")
            .Order()
            .Select(folder =>
            {
                var used = XDocument
                    .Load(Directory.GetFiles(folder, "*.csproj").Single())
                    .Descendants("ProjectReference")
                    .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)["Quoin.".Length..]);
                return $"{Path.GetFileName(folder)["Quoin.".Length..]}: {string.Join(' ', used.Order())}";
            });

        Assert.Equal(
            [
                "Application: Compose Content Pictures",
                "Cli: Application LanguageServer Server",
                "Compose: Schema",
                "Content: Schema",
                "LanguageServer: Schema",
                "Pictures: ",
                "Schema: ",
                "Server: Application",
            ],
            references
        );
    }

    [Fact]
    public void The_compiler_does_no_input_or_output() =>
        Assert.Empty(
            Source.FilesMatching(
                "Quoin.Schema",
                @"\b(File\.(Read|Write|Open|Exists|Create)|Directory\.|Console\.|Environment\.|Process\.Start|new HttpClient)"
            )
        );

    [Theory]
    [InlineData("Quoin.Cli")]
    [InlineData("Quoin.Server")]
    [InlineData("Quoin.Compose")]
    [InlineData("Quoin.Schema")]
    public void Only_the_content_and_the_application_have_SQL(string project) =>
        Assert.Empty(Source.FilesMatching(project, @"\b(SELECT .* FROM|INSERT INTO|DELETE FROM|UPDATE \w+ SET)\b"));

    [Fact]
    public void The_server_and_the_commands_leave_the_database_to_the_application() =>
        Source.AssertNone(
            Source.Uses.Where(use =>
                use.From.Project is "Server" or "Cli"
                && (
                    use.To is { Project: "Content", Folder: "Storage" }
                    || use.Name is "Store" or "ProjectStore.Database" or "DatabaseLocation.Open"
                )
            )
        );

    [Fact]
    public void Only_the_server_speaks_HTTP() =>
        Source.AssertNone(
            Source.Uses.Where(use =>
                use.From.Project != "Server"
                && use.Namespace.StartsWith("Microsoft.AspNetCore", StringComparison.Ordinal)
                && use.Namespace is not ("Microsoft.AspNetCore.Identity" or "Microsoft.AspNetCore.StaticFiles")
            )
        );

    [Fact]
    public void Only_serve_dev_and_mcp_know_the_server() =>
        Assert.Equal(
            [
                "Commands/DevCommand.cs",
                "Commands/McpCommand.cs",
                "Commands/ServeCommand.cs",
                "Serving/DevWatcher.cs",
                "Serving/ServerSettings.cs",
            ],
            Source
                .Uses.Where(use => use is { From.Project: "Cli", To.Project: "Server" })
                .Select(use => $"{use.From.Folder}/{use.From.File}")
                .Distinct()
                .Order()
        );

    [Theory]
    [InlineData("check")]
    [InlineData("fmt")]
    [InlineData("generate")]
    public async Task Compiling_loads_neither_the_server_nor_a_database_nor_a_provider(string command)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        project.Environment["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;

        (await project.RunAsync(command)).Succeeded();

        var loaded = project.Read(StartupHook.Report);
        Assert.Contains("Quoin.Schema", loaded);
        Assert.DoesNotMatch(
            @"Quoin\.(Server|Application|Content|Compose|Pictures)|NetVips|Markdig|AspNetCore|Sqlite|Npgsql|AWSSDK|OpenAI|Anthropic|Google",
            loaded
        );
    }
}
