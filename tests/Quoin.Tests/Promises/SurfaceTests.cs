using System.Reflection;
using System.Text.RegularExpressions;
using Quoin.Server;
using Quoin.Tests.Support;

namespace Quoin.Tests.Promises;

/// <summary>What users' programs rely on. A line may be added to these snapshots; changing or removing one breaks a promise.</summary>
public sealed class SurfaceTests
{
    private static void Match(string name, IEnumerable<string> lines) =>
        Repository.MatchSnapshot($"Promises/Snapshots/{name}", string.Concat(lines.Select(line => line + "\n")));

    [Fact]
    public async Task Commands_and_flags()
    {
        await using var project = new Sandbox();
        async Task<List<string>> DescribeAsync(string[] command)
        {
            var help = (await project.RunAsync([.. command, "--help"])).Succeeded().Out.Split("\nCommands:");
            var flags = Regex
                .Matches(help[0], @"^  (?:-\S, )*(--[\w-]+)", RegexOptions.Multiline)
                .Select(flag => flag.Groups[1].Value)
                .Order(StringComparer.Ordinal);
            List<string> lines = [$"{Regex.Match(help[0], @"Usage:\s+(.*)").Groups[1].Value.Trim()}: {string.Join(' ', flags)}"];
            foreach (Match inner in Regex.Matches(help.ElementAtOrDefault(1) ?? "", @"^  (\w+)", RegexOptions.Multiline))
                lines.AddRange(await DescribeAsync([.. command, inner.Groups[1].Value]));
            return lines;
        }

        Match("commands.txt", await DescribeAsync([]));
    }

    [Fact]
    public void Routes() =>
        Match(
            "routes.txt",
            RouteTable
                .All.Select(route => $"{route.Pattern} {route.Method} {string.Join(' ', route.Query)}".TrimEnd())
                .Order(StringComparer.Ordinal)
        );

    [Fact]
    public void Public_types() =>
        Match(
            "types.txt",
            from name in (string[])["Schema", "Content", "Compose", "Application", "Server", "LanguageServer"]
            from type in Assembly.Load($"Quoin.{name}").GetExportedTypes().OrderBy(type => type.FullName, StringComparer.Ordinal)
            from member in type.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly)
                .Select(member => $"{member}")
                .Order(StringComparer.Ordinal)
            select $"{type.FullName}: {Regex.Replace(member, @"System\.(\w+\.)*", "")}"
        );

    [Fact]
    public async Task The_generated_client()
    {
        await using var project = await Sandbox.CreateAsync("model Post { title: String }", syncs: false);
        (await project.RunAsync("generate", "--target", "react", "--out", ".")).Succeeded();
        project.Write("package.json", """{"type":"module"}""");

        (
            await project.TscAsync(
                "--strict",
                "--skipLibCheck",
                "--module",
                "nodenext",
                "--declaration",
                "--emitDeclarationOnly",
                "--removeComments",
                "index.ts",
                "react.ts"
            )
        ).Succeeded();

        Match(
            "client.txt",
            ((string[])["index", "client", "react"])
                .SelectMany(name => project.Read($"{name}.d.ts").Split('\n'))
                .Where(line => !line.TrimStart().StartsWith("private ", StringComparison.Ordinal))
        );
    }
}
