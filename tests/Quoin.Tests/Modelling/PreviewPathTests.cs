using Quoin.Content.Conversion;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

public sealed class PreviewPathTests
{
    private const string Others = """
        model Category { slug: Slug  parent: Category }
        model Seo @embedded { path: String  about: Category }
        union Kind = "news" | "guide"
        """;

    [Theory]
    [InlineData("/")]
    [InlineData("/blog/{slug}")]
    [InlineData("/{kind}/{day}/{number}-{id}.html?at={updatedAt}&back=https://example.com/../#{category}")]
    [InlineData("/{seo.path}/{category.id}/{seo.about.parent.parent.slug}")]
    public void A_path_is_kept_as_it_is_written_in_both_dialects(string path)
    {
        string[] schemas =
        [
            $$"""model Post @preview("{{path}}") { slug: Slug  kind: Kind  day: Date  number: Int  seo: Seo  category: Category } {{Others}}""",
            $$"""
                {{Others}}
                ---
                model Post @entry @preview("{{path}}") { slug Slug  kind Kind  day Date  number Int  seo Seo?  category Category }
                """,
        ];

        Assert.All(schemas, schema =>
            Assert.Equal(path, SchemaReader.Read(JsonText.Write(SchemaWriter.Write(Schemas.Valid(schema)))).Find("Post")!.Preview)
        );
    }

    [Theory]
    [InlineData("/slgu/{category.slgu}", "/slgu/{category.slug}")]
    [InlineData("blog/{id}", "/blog/{id}")]
    public void The_quick_fix_changes_only_what_is_wrong(string written, string corrected)
    {
        static string SchemaWith(string path) => $$"""model Post @preview("{{path}}") { category: Category } {{Others}}""";

        var problem = Assert.Single(Schemas.Compile(SchemaWith(written)).Diagnostics);

        var text = problem.File.Text;
        Assert.Equal(SchemaWith(corrected), text[..problem.Span.Start] + problem.Replacement + text[problem.Span.End..]);
    }

    [Fact]
    public void A_declared_attribute_takes_the_name_over() =>
        SchemaWriter
            .Write(Schemas.Valid("""attribute preview(text: String) model A @preview("not {a path") { }""").Models[0])
            .Is(
                """
                {"name":"A","kind":"collection","dialect":"laizy","stored":true,"fields":[],
                 "attributes":[{"name":"preview","arguments":{"text":"not {a path"}}]}
                """
            );

    [Theory, BothEngines]
    public async Task A_change_is_safe_recorded_and_can_be_undone(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """model Post @preview("/{id}") { slug: Slug }""");
        async Task<string> PathAsync() => (await site.Admin.GetAsync("/api/schema")).Items("models")[0].Text("preview");

        var plan = await site.SyncAsync("""model Post @preview("/blog/{slug}") { slug: Slug }""");

        var step = Assert.Single(plan.Operations);
        Assert.Equal((Impact.Safe, "Update the preview of Post"), (step.Impact, step.Description));
        Assert.Equal("/blog/{slug}", await PathAsync());
        await site.UndoAsync();
        Assert.Equal("/{id}", await PathAsync());
    }

    [Fact]
    public async Task An_app_page_is_not_told_the_path()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, """model Deck @entry @preview("/decks/{id}") { title String }""");

        var deck = (await site.Admin.GetAsync("/api/apps/Deck"))["schema"].Items("models")[0];

        deck.Without("fields").Is("""{"name":"Deck","kind":"entry","dialect":"flowform","stored":true}""");
    }
}
