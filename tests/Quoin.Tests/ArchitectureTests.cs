using System.Text.RegularExpressions;
using System.Xml.Linq;
using Quoin.Tests.Support;

namespace Quoin.Tests;

public sealed class ArchitectureTests
{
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
                "Cli: LanguageServer Server",
                "Compose: Schema",
                "Content: Schema",
                "LanguageServer: Schema",
                "Schema: ",
                "Server: Compose Content",
            ],
            references
        );
    }

    [Fact]
    public void The_compiler_does_no_input_or_output() =>
        Assert.Empty(
            Offenders(
                "Quoin.Schema",
                @"\b(File\.(Read|Write|Open|Exists|Create)|Directory\.|Console\.|Environment\.|Process\.Start|new HttpClient)"
            )
        );

    [Theory]
    [InlineData("Quoin.Cli")]
    [InlineData("Quoin.Server")]
    [InlineData("Quoin.Compose")]
    [InlineData("Quoin.Schema")]
    public void Only_the_content_project_has_SQL(string project) =>
        Assert.Empty(Offenders(project, @"\b(SELECT .* FROM|INSERT INTO|DELETE FROM|UPDATE \w+ SET)\b"));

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
        Assert.DoesNotMatch(@"Quoin\.(Server|Content|Compose)|AspNetCore|Sqlite|Npgsql|AWSSDK|OpenAI|Anthropic|Google", loaded);
    }

    private static IEnumerable<string> Offenders(string project, string pattern) =>
        Directory
            .GetFiles(Repository.PathOf($"src/{project}"), "*.cs", SearchOption.AllDirectories)
            .Where(path => !Regex.IsMatch(path, @"[\\/](obj|bin)[\\/]") && Regex.IsMatch(File.ReadAllText(path), pattern));
}
