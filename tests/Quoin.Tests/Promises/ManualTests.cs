using System.Text.RegularExpressions;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Promises;

public sealed class ManualTests
{
    private static readonly string[] Pages = [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

    private static List<(string Page, string Language, string Code)> Blocks(string languages) =>
        [
            .. from page in Pages
            from Match block in Regex.Matches(
                File.ReadAllText(page),
                $"^```({languages})\n(.*?)^```",
                RegexOptions.Multiline | RegexOptions.Singleline
            )
            select (Path.GetFileNameWithoutExtension(page), block.Groups[1].Value, block.Groups[2].Value),
        ];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        static string ProseOf(string page) =>
            Regex.Replace(File.ReadAllText(page), "^```.*?^```", "", RegexOptions.Multiline | RegexOptions.Singleline);
        var links = Pages
            .SelectMany(page => Regex.Matches(ProseOf(page), @"\]\(([^)#:]*)(?:#([^)]+))?\)").Select(link => (page, link)))
            .ToList();

        Assert.NotEmpty(links);
        Assert.All(links, found =>
        {
            var target = found.link.Groups[1].Value is { Length: > 0 } path
                ? Path.GetFullPath(path, Path.GetDirectoryName(found.page)!)
                : found.page;
            Assert.True(File.Exists(target), target);
            if (found.link.Groups[2].Success)
                Assert.Contains(
                    found.link.Groups[2].Value,
                    File.ReadLines(target)
                        .Where(line => line.StartsWith('#'))
                        .Select(line => Regex.Replace(line.ToLowerInvariant(), @"^#+ |[^\w -]", "").Replace(' ', '-'))
                );
        });
    }

    [Fact]
    public void Every_schema_compiles()
    {
        var schemas = Blocks("laizy|flowform");

        Assert.NotEmpty(schemas);
        Assert.All(schemas, block =>
            Assert.DoesNotContain(
                Compilation.Compile([new SourceFile($"{block.Page}.{block.Language}", block.Code)]).Diagnostics,
                problem => problem.Severity != Severity.Hint
            )
        );
    }

    [Fact]
    public async Task Every_piece_of_TypeScript_compiles()
    {
        var schemas = Blocks("laizy")
            .DistinctBy(block => block.Page)
            .Where(block => block.Page is "README" or "tutorial")
            .Select(block => block.Code);
        await using var project = await Sandbox.CreateAsync(
            $"{string.Concat(schemas)}fn readingTime(text: Markdown) => Int\n---\nmodel Deck @entry {{ title String }}",
            syncs: false
        );
        (await project.RunAsync("generate", "--target", "react")).Succeeded();
        project.Write("package.json", """{"type":"module"}""");
        project.Write(
            "tsconfig.json",
            """{"compilerOptions":{"strict":true,"noEmit":true,"skipLibCheck":true,"module":"nodenext","jsx":"react-jsx","types":[]}}"""
        );
        project.Write(
            "given.d.ts",
            """
            declare const client: import("./generated/laizy/index.js").QuoinClient;
            declare const useCompose: typeof import("./generated/laizy/react.js").useCompose;
            declare module "*.css";
            """
        );
        foreach (var (i, (page, language, code)) in Blocks("tsx?").Index())
            project.Write($"{page}-{i}.{language}", $"{code}\nexport {{}};");

        (await project.TscAsync()).Succeeded();
    }

    [Fact]
    public async Task Every_piece_of_CSharp_compiles()
    {
        await using var project = await Sandbox.CreateAsync(Blocks("laizy").First(block => block.Page == "README").Code, syncs: false);
        project.Copy("tests/Quoin.Tests/Generation/Programs/csharp", "app");
        (await project.RunAsync("generate", "--target", "csharp", "--out", "app")).Succeeded();
        var pieces = Blocks("csharp").ConvertAll(block => $"{{\n{block.Code}}}\n");
        project.Write("app/Program.cs", $"var token = args[0];\n{string.Concat(pieces)}");

        Assert.NotEmpty(pieces);
        (await Child.RunAsync("dotnet", ["build", "--disable-build-servers"], project.PathOf("app"))).Succeeded();
    }
}
