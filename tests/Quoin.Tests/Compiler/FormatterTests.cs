using CsCheck;
using Quoin.Schema.Binding;
using Quoin.Schema.Formatting;
using Quoin.Schema.Models;
using Quoin.Schema.Syntax;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Compiler;

public sealed class FormatterTests
{
    private static readonly List<SourceFile> Sample =
    [
        .. Sandbox.FilesOf(Generation.Samples.Everything).Select(file => new SourceFile(file.Path, file.Text)),
    ];

    private static readonly Gen<string> Blank = Gen.OneOf<string>(" ", "  ", "\t", "\n", "\n    ");

    private static readonly Gen<string> Trivia = Gen.Frequency(
        (12, Blank),
        (1, Gen.OneOf<string>("\n\n\n", " // a\n", "\n// b\n\n", " /* c */ ", "\n/* d\n e */", "/*f*/ // g \n"))
    );

    [Theory]
    [InlineData(
        "a.laizy",
        "// Top\n\n\nmodel A@embedded{a:Int[ ]?{min:1;max:2,},// why\n\n\n b :String{ };}union U=|'x'|A;fn f(a:Int b:Int)=>Int model B{}",
        "// Top\n\nmodel A @embedded {\n  a: Int[]? { min: 1, max: 2 } // why\n\n  b: String {}\n}\n\nunion U = 'x' | A\n\nfn f(a: Int, b: Int) => Int\n\nmodel B {}\n"
    )]
    [InlineData(
        "a.laizy",
        "model A {\r\na: String { default: [1,2,] // one\r\n unique }\r\n// last\r\n}",
        "model A {\r\n  a: String {\r\n    default: [1, 2] // one\r\n    unique\r\n  }\r\n  // last\r\n}\r\n"
    )]
    [InlineData(
        "a.flowform",
        "model A @entry @systemPrompt(\"a\nb\") { a String @x( n : 1 ) -> fn f as b @y }",
        "model A\n  @entry\n  @systemPrompt(\"a\nb\")\n{\n  a String @x(n: 1)\n    -> fn f as b @y\n}\n"
    )]
    [InlineData(
        "a.laizy",
        "model A@check(!( a . b>1||c in[1,2] )&&(d!=null),'m'){c:Int{showIf:(a.b<=-1),min:1}}union U='x'@label('X')|'y'",
        "model A @check(!(a.b > 1 || c in [1, 2]) && (d != null), 'm') {\n  c: Int { showIf: (a.b <= -1), min: 1 }\n}\n\nunion U = 'x' @label('X') | 'y'\n"
    )]
    [InlineData("a.laizy", "model A@preview( '/{a}/{b.c}' ){a:Int}", "model A @preview('/{a}/{b.c}') {\n  a: Int\n}\n")]
    [InlineData("a.laizy", "model A { a: }", null)]
    public void A_file_gets_the_canonical_layout(string path, string text, string? expected) =>
        Assert.Equal(expected, Formatter.Format(new SourceFile(path, text)));

    [Fact]
    public void Any_layout_of_a_schema_gives_the_same_text() =>
        Respaced(Blank.Select(blank => blank.Replace("\n    ", " ")))
            .Sample(
                files => Assert.Equal(Sample.Select(file => Formatter.Format(Respace(file, [" "]))), files.Select(Formatter.Format)),
                iter: 200
            );

    [Fact]
    public void Formatting_keeps_the_meaning_and_every_comment_and_is_stable() =>
        Respaced(Trivia)
            .Sample(
                files =>
                {
                    var formatted = files.ConvertAll(Check);
                    Assert.Equal(Meaning(Sample), Meaning(formatted));
                    Assert.All(formatted.Zip(files), pair => Assert.NotEqual(pair.First.Text, pair.Second.Text));
                },
                iter: 500
            );

    [Fact]
    public void Any_text_is_formatted_stably_or_left_alone() =>
        Gen.OneOf(ParserPropertyTests.Damaged, ParserPropertyTests.TokenSoup)
            .Sample(
                text =>
                {
                    foreach (
                        var file in Sample
                            .Select(sample => new SourceFile(sample.Path, text))
                            .Where(file => Formatter.Format(file) is not null)
                    )
                        Check(file);
                },
                iter: 5000
            );

    [Fact]
    public async Task The_command_checks_writes_and_leaves_a_broken_file_alone()
    {
        await using var project = await Sandbox.CreateAsync("model A{a:Int}", syncs: false);

        Assert.Contains("is not formatted", (await project.RunAsync("fmt", "--check")).Exited(1).Error);
        Assert.DoesNotContain("a: Int", project.Read(Sandbox.Laizy));
        (await project.RunAsync("fmt")).Succeeded();
        Assert.Equal("model A {\n  a: Int\n}\n", project.Read(Sandbox.Laizy));
        (await project.RunAsync("fmt", "--check")).Succeeded();

        project.Write(Sandbox.Laizy, "model A{a:}");
        Assert.Contains("has syntax errors", (await project.RunAsync("fmt")).Exited(1).Error);
        Assert.Equal("model A{a:}", project.Read(Sandbox.Laizy));
    }

    private static Gen<List<SourceFile>> Respaced(Gen<string> gap) =>
        gap.Array[50, 400].Select(gaps => Sample.ConvertAll(file => Respace(file, gaps)));

    private static SourceFile Respace(SourceFile file, string[] gaps) =>
        new(
            file.Path,
            string.Concat(
                Parser.Parse(file, []).Tokens().Select((token, i) => gaps[i % gaps.Length] + file.Text[token.Span.Start..token.Span.End])
            )
        );

    private static SourceFile Check(SourceFile file)
    {
        var formatted = new SourceFile(file.Path, Formatter.Format(file)!);
        Assert.Equal(formatted.Text, Formatter.Format(formatted));
        Assert.Equal(Comments(file), Comments(formatted));
        return formatted;
    }

    private static string Meaning(IEnumerable<SourceFile> files) => SchemaWriter.Write(Compilation.Compile(files).Schema!).ToJsonString();

    private static IEnumerable<string> Comments(SourceFile file) =>
        Parser
            .Parse(file, [])
            .Tokens()
            .SelectMany(token => token.LeadingComments)
            .Select(span => file.Text[span.Start..span.End].TrimEnd());
}
