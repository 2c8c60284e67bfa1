using System.Text.RegularExpressions;
using Quoin.Schema.Binding;
using Quoin.Schema.Diagnostics;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Compiler;

/// <summary>A new case is one schema file in Snapshots; UPDATE_SNAPSHOTS=1 writes what it is expected to print.</summary>
public sealed class DiagnosticTests
{
    private static readonly string Folder = Repository.PathOf("tests/Quoin.Tests/Compiler/Snapshots");

    public static TheoryData<string> Cases =>
        [.. Directory.GetFiles(Folder).Select(Path.GetFileName).OfType<string>().Where(name => SourceFile.DialectOf(name) is not null)];

    [Theory, MemberData(nameof(Cases))]
    public void Every_problem_in_a_file_is_reported_in_one_run(string name)
    {
        var compilation = Compilation.Compile([new SourceFile(name, File.ReadAllText(Path.Combine(Folder, name)))]);

        Assert.Null(compilation.Schema);
        Repository.MatchSnapshot(
            $"Compiler/Snapshots/{name}.txt",
            string.Join('\n', compilation.Diagnostics.Select(problem => DiagnosticRenderer.Render(problem)))
        );
    }

    [Fact]
    public void Every_code_is_in_the_manual_and_is_used_for_one_kind_of_problem()
    {
        var catalogue = Directory
            .GetFiles(Repository.PathOf("src/Quoin.Schema/Diagnostics"))
            .SelectMany(path => File.ReadAllText(path).Split("public static void"))
            .SelectMany(method => Regex.Matches(method, "\"(QN\\d{4})\"").Select(match => match.Groups[1].Value).Distinct())
            .Order()
            .ToList();
        var documented = Regex
            .Matches(File.ReadAllText(Repository.PathOf("docs/language.md")), @"^\| (QN\d{4})", RegexOptions.Multiline)
            .Select(match => match.Groups[1].Value);

        Assert.Equal(catalogue, documented);
    }

    [Fact]
    public void Files_share_one_namespace()
    {
        var compilation = Schemas.Compile("model Post { title: String }\n---\nmodel Post @entry { title String }");

        Assert.Equal(
            "\"Post\" is declared twice: the first is at laizy/schema.laizy:1; rename or remove one",
            Assert.Single(compilation.Diagnostics).Message
        );
    }

    [Theory]
    [InlineData("model A { a: String", "[]", " }", "QN0109")]
    [InlineData("model A { a: Json { default: ", "[", " } }", "QN0109")]
    [InlineData("model A @check(", "!(", ") { a: Boolean }", "QN0109")]
    [InlineData("model A { a: String { pattern: \"", "(", "\" } }", "QN0308")]
    public void Extreme_nesting_is_a_diagnostic_and_not_a_stack_overflow(string start, string repeated, string end, string code) =>
        Assert.Equal(
            [code],
            Schemas.Compile(start + string.Concat(Enumerable.Repeat(repeated, 100_000)) + end).Diagnostics.Select(problem => problem.Code)
        );

    [Fact]
    public void Long_chains_of_unions_and_models_do_not_overflow_the_stack()
    {
        var unions = string.Concat(Enumerable.Range(0, 20_000).Select(i => $"union U{i} = U{i + 1} | Int\n")) + "union U20000 = String";
        var models = string.Concat(Enumerable.Range(0, 20_000).Select(i => $"model M{i} {{ next: M{(i + 1) % 20_000} {{ required }} }}\n"));

        Assert.Equal(["QN0109"], Schemas.Compile(unions).Diagnostics.Select(problem => problem.Code).Distinct());
        Assert.Equal("QN0206", Assert.Single(Schemas.Compile(models).Diagnostics).Code);
    }

    [Fact]
    public void A_collection_has_a_limit_on_its_fields() =>
        Assert.Equal(
            "QN0212",
            Assert
                .Single(Schemas.Compile($"model A {{ {string.Concat(Enumerable.Range(0, 1001).Select(i => $"f{i}: Int "))}}}").Diagnostics)
                .Code
        );
}
