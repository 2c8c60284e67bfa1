using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

public sealed class InverseTests
{
    private const string Schema = """
        model Event { name: String  parent: Event  talks: Talk[] { inverse: "event", orderBy: "-title" }  parts: Event[] { inverse: "parent" } }
        model Talk { title: String  event: Event { index, onDelete: "unset" }  tags: Tag[] }
        model Tag { name: String  talks: Talk[] { inverse: "tags" } }
        """;

    /// <summary>Every entry's id is its name.</summary>
    private static async Task<Site> StartAsync(Engine engine)
    {
        var site = await Site.StartAsync(engine, Schema);
        await ImportAsync(
            site,
            "Event",
            """{"id":"fair","name":"Fair"}""",
            """{"id":"camp","name":"Camp","parent":"fair"}""",
            """{"id":"void"}"""
        );
        await ImportAsync(site, "Tag", """{"id":"web"}""", """{"id":"art"}""");
        await ImportAsync(
            site,
            "Talk",
            """{"id":"a","title":"A","event":"fair","tags":["web","art"]}""",
            """{"id":"b","title":"B","event":"fair","tags":["web"]}""",
            """{"id":"c","title":"C","event":"camp","tags":["art"],"_status":"draft"}"""
        );
        return site;
    }

    private static async Task ImportAsync(Site site, string model, params IEnumerable<string> rows) =>
        (await site.Admin.SendAsync("POST", $"/api/content/{model}/import?format=jsonl&status=published", string.Join('\n', rows))).Expect(
            200
        );

    [Theory, BothEngines]
    public async Task It_is_absent_unless_included_and_shows_only_what_the_caller_may_see(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var reader = await site.ClientAsync(Scopes.ContentRead);

        (await reader.GetAsync("/api/content/Event/fair")).Fields().Is("""{"name":"Fair","parent":null}""");
        (await reader.GetAsync("/api/content/Tag/art?include=talks"))
            .Fields()
            .Is("""{"name":"","talks":[{"title":"A","event":"fair","tags":["web","art"]}]}""");
        (await reader.ListAsync("Event", "orderBy=id&select=talks.id,parts.talks.id"))["items"]
            .Is(
                """
                [{"id":"camp","talks":[],"parts":[]},
                 {"id":"fair","talks":[{"id":"b"},{"id":"a"}],"parts":[{"id":"camp","talks":[]}]},
                 {"id":"void","talks":[],"parts":[]}]
                """
            );
        (await site.Admin.GetAsync("/api/content/Talk/c?select=tags.talks.title,event.talks.id")).Is(
            """
            {"id":"c","event":{"id":"camp","talks":[{"id":"c"}]},"tags":[{"id":"art","talks":[{"id":"a","title":"A"},{"id":"c","title":"C"}]}]}
            """
        );
        (await reader.SendAsync("GET", "/api/content/Event?select=talks")).Refused(400, "bad_query", "select not_included");
        (await reader.SendAsync("GET", "/api/content/Event?orderBy=talks.title")).Refused(400, "bad_query", "orderBy unsortable");
    }

    [Theory, BothEngines]
    public async Task A_filter_goes_through_it_and_meets_only_what_the_caller_may_see(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        (string Model, string Where, string ForAdmin, string ForReader)[] cases =
        [
            ("Event", """{"talks.title":{"gte":"B"}}""", "camp fair", "fair"),
            ("Event", """{"NOT":{"talks.tags.id":"art"}}""", "void", "camp void"),
            ("Event", """{"parts.talks.title":"C"}""", "fair", ""),
            ("Event", """{"talks":null}""", "void", "camp void"),
            ("Event", """{"talks":{"not":[]}}""", "camp fair", "fair"),
            ("Event", """{"parts":{"has":"camp"}}""", "fair", "fair"),
            ("Tag", """{"talks":{"hasEvery":["a","c"]}}""", "art", ""),
            ("Talk", """{"event.talks.title":"A"}""", "a b", "a b"),
            ("Talk", """{"tags.talks":{"has":"c"}}""", "a c", ""),
        ];

        foreach (var (model, where, forAdmin, forReader) in cases)
        {
            async Task<string> IdsAsync(ApiClient api) =>
                string.Join(' ', (await api.WhereAsync(model, where, "orderBy=id")).Expect(200).Items().Select(item => item.Id()));
            Assert.Equal((where, forAdmin, forReader), (where, await IdsAsync(site.Admin), await IdsAsync(reader)));
        }
    }

    [Theory, BothEngines]
    public async Task Each_entry_gets_its_first_hundred_in_as_many_statements_as_one_does(Engine engine)
    {
        await using var site = await StartAsync(engine);
        await ImportAsync(
            site,
            "Talk",
            Enumerable.Range(100, 250).Select(i => $$"""{"title":"T{{i}}","event":"{{(i % 2 == 0 ? "void" : "camp")}}"}""")
        );

        JsonNode page = null!;
        var statements = await site.StatementsOfAsync(async () => page = await site.Admin.ListAsync("Event", "orderBy=id&include=talks"));

        Assert.Equal([100, 2, 100], page.Items().Select(item => item.Items("talks").Count));
        Assert.Equal(
            Enumerable.Range(0, 100).Select(i => $"T{348 - (2 * i)}"),
            page.Items()[2].Items("talks").Select(talk => talk.Text("title"))
        );
        Assert.Equal(3, statements.Count);
    }

    [Theory, BothEngines]
    public async Task It_is_not_written_and_follows_publishing_a_rename_and_an_undo(Engine engine)
    {
        await using var site = await StartAsync(engine);
        async Task<string> TalksAsync() =>
            string.Concat((await site.Admin.GetAsync("/api/content/Event/fair?include=talks")).Items("talks").Select(talk => talk.Id()));

        (await site.Admin.SendAsync("PATCH", "/api/content/Event/fair", """{"talks":["c"]}""")).Refused(
            422,
            "invalid_values",
            "talks not_writable"
        );
        await site.Admin.UpdateAsync("Event", "fair", await site.Admin.GetAsync("/api/content/Event/fair?include=talks"));
        (await site.Admin.SendAsync("PATCH", "/api/content/Talk/a?draft=true", """{"event":"camp"}""")).Expect(200);
        Assert.Equal("ba", await TalksAsync());
        (await site.Admin.SendAsync("POST", "/api/content/Talk/a/publish")).Expect(200);
        Assert.Equal("b", await TalksAsync());

        var renamed = Schema
            .Replace("inverse: \"event\"", "inverse: \"at\"")
            .Replace("event: Event { index,", "at: Event[] { renamedFrom: \"event\",");
        Assert.True((await site.SyncAsync(renamed)).Applied);
        await site.Admin.UpdateAsync("Talk", "c", """{"at":["fair"]}""");
        Assert.Equal("cb", await TalksAsync());
        await site.UndoAsync();
        Assert.Equal("cb", await TalksAsync());
    }
}
