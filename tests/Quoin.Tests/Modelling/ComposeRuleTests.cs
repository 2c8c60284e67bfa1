using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

/// <summary>What an LLM meets of checks, unique rules and made values.</summary>
public sealed class ComposeRuleTests
{
    private const string Schema = """
        fn shout(text: String) => String
        model Event @check(most >= least, "The range is upside down") @unique("title", "least") {
          title: String -> shout as first { once }
          slug: Slug { from: "title", unique, required }
          live: DateTime? { stamp: "publish" }
          least: Int
          most: Int
        }
        model Settings @singleton { name: String }
        """;

    [Theory, BothEngines]
    public async Task It_is_told_what_it_broke_and_leaves_alone_what_was_made_once(Engine engine)
    {
        await using var llm = await FakeLlm.StartAsync(
            """{"title":"One","least":5,"most":1}""",
            """{"title":"One","least":5,"slug":"mine"}""",
            """{"title":"One","least":5}""",
            """{"title":"One","least":6,"most":7}""",
            """{"most":2}""",
            """{"most":9}""",
            """{"title":"Two","least":6}"""
        );
        await using var site = await Site.StartAsync(engine, Schema, llm.Settings());
        site.Project.Write("functions/shout.js", "export default (text) => text.toUpperCase();");
        async Task<JsonNode> ComposeAsync(string more = "") =>
            (await site.Admin.SendAsync("POST", "/api/compose/Event", $$"""{"prompt":"Go"{{more}}}""")).Json;
        string LastTold() => llm.Requests.Last().Items("messages")[^1]["content"]!.ToJsonString();

        (await ComposeAsync()).Fields().Is("""{"title":"One","first":"ONE","slug":"one","live":null,"least":5,"most":0}""");
        Assert.Contains("most: The range is upside down", LastTold());
        Assert.DoesNotContain("slug", llm.Requests.First().ToJsonString());

        var id = (await ComposeAsync()).Id();
        Assert.Contains("Another Event has the same title and least", LastTold());

        Assert.Equal(9, (int)(await ComposeAsync($$""","entry":"{{id}}","fields":["most"]"""))["most"]!);
        Assert.Contains("most: The range is upside down", LastTold());
        (await ComposeAsync($",\"entry\":\"{id}\""))
            .Fields()
            .Is("""{"title":"Two","first":"ONE","slug":"one-2","live":null,"least":6,"most":0}""");
    }

    [Fact]
    public async Task A_second_singleton_is_refused_before_the_call()
    {
        await using var llm = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema, llm.Settings());
        await site.Admin.CreateAsync("Settings", "{}");

        (await site.Admin.SendAsync("POST", "/api/compose/Settings", """{"prompt":"Go"}""")).Refused(409, "singleton_exists");
        Assert.Empty(llm.Requests);
    }

    [Fact]
    public async Task Placeholder_content_meets_plain_rules()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            """
            model Deck @entry @unique("title", "day") { title String  day Date  slug Slug @from("title")  slides Slide[] }
            model Slide @check(to > from) @check(ends > starts) { from Int  to Int  starts DateTime  ends DateTime }
            """,
            new() { ["QUOIN_LLM"] = "sample" }
        );

        for (var i = 0; i < 2; i++)
            (await site.Admin.SendAsync("POST", "/api/compose/Deck", """{"prompt":"Go"}""")).Expect(201);
    }
}
