using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class SearchTests
{
    private const string Schema = """
        model Post { title: String { searchable }  body: Markdown { searchable }  secret: String  blocks: Block[] }
        model Block @embedded { text: String { searchable }  note: String }
        """;

    private static async Task<string> FindAsync(Site site, string text, string more = "") =>
        string.Join('|', await QueryTests.WalkAsync(site.Admin, "Post", $"search={Uri.EscapeDataString(text)}&limit=1&{more}", "title"));

    [Theory, BothEngines]
    public async Task Search_is_ranked_blind_to_case_and_accents_and_takes_any_text(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        string[] posts =
        [
            """{"title":"Harbour","body":"A long day by the water, with one tide and much else to see along the way."}""",
            """{"title":"Tide","body":"The tide turns, and the tide returns."}""",
            """{"title":"Crème brûlée","body":"Straße, Łódź, e\u0301cole, ΟΔΌΣ","secret":"tide"}""",
            """{"title":"東京の天気","blocks":[{"text":"NEAR and-or","note":"tide"}]}""",
            """{"title":"Other"}""",
            """{"title":"More"}""",
        ];
        foreach (var post in posts)
            await site.Admin.CreateAsync("Post", post);
        (string Text, string Titles)[] cases =
        [
            ("TIDE", "Tide|Harbour"),
            ("tide wat", "Harbour"),
            ("creme BRULEE", "Crème brûlée"),
            ("strasse lodz école οδος", "Crème brûlée"),
            ("東京", "東京の天気"),
            ("気", "東京の天気"),
            ("京東", ""),
            ("NEAR(and OR)", "東京の天気"),
            ("\"tide", "Tide|Harbour"),
            ("-tide:* & !'\\", "Tide|Harbour"),
            ("*", ""),
            ("\0🍵", ""),
            (new string('x', 5000), ""),
        ];

        foreach (var (text, titles) in cases)
            Assert.Equal((text, titles), (text, await FindAsync(site, text)));
        Assert.Equal("Harbour|Tide", await FindAsync(site, "tide", "orderBy=title"));
        Assert.Equal("Harbour", await FindAsync(site, "tide", """where={"title":{"not":"Tide"}}"""));
        (await site.Admin.GetAsync("/api/content/Post/count?search=tide")).Is("""{"count":2}""");
    }

    [Theory, BothEngines]
    public async Task Search_finds_what_a_person_means(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        string[] titles =
        [
            "Don't wait",
            "Learning C++",
            "Boiled carrots",
            "C# and C",
            "أرض",
            "ｶﾒﾗ ｶﾞｽ",
            "H₂O",
            "Quoin™ tools",
            "мой",
            "한국어",
            "İzmir",
            "₨500",
        ];
        foreach (var title in titles)
            await site.Admin.CreateAsync("Post", new JsonObject { ["title"] = title });
        const string Links =
            "[map](https://one.test/a_(b) \"hint\") ![](/two.png) `list[0](three)` F\\#\n[Alice]: Hello\n~~~\na[0](six)\n~~~\n\n[4]: https://four.test\n<a href=\"https://five.test\">";
        await site.Admin.CreateAsync("Post", new JsonObject { ["title"] = "Links", ["body"] = Links });
        (string Text, string Titles)[] cases =
        [
            ("dont", "Don't wait"),
            ("don’t wait", "Don't wait"),
            ("don wait", "Don't wait"),
            ("C++", "Learning C++"),
            ("c#", "C# and C"),
            ("c learning", "Learning C++"),
            ("ارض", "أرض"),
            ("カメラ ガス", "ｶﾒﾗ ｶﾞｽ"),
            ("カス", ""),
            ("h2o", "H₂O"),
            ("h o", "H₂O"),
            ("quoin tools", "Quoin™ tools"),
            ("мои\u0306", "мой"),
            ("мои", ""),
            ("\u1112\u1161\u11AB", "한국어"),
            ("izmir", "İzmir"),
            ("https", ""),
            ("two", ""),
            ("map hint three F# alice hello six", "Links"),
            ("500", "₨500"),
        ];

        foreach (var (text, found) in cases)
            Assert.Equal((text, found), (text, await FindAsync(site, text)));
        foreach (var (part, found) in new[] { ("izmir", "İzmir"), ("İZMİR", "İzmir"), ("МОИ\u0306", "мой") })
        {
            var where = $$$"""{"title":{"contains":"{{{part}}}","mode":"insensitive"}}""";
            Assert.Equal(found, (await site.Admin.WhereAsync("Post", where)).Expect(200).Items().Single().Text("title"));
        }

        await site.SyncAsync(Schema.Replace("Markdown", "String"));
        Assert.Equal("Links", await FindAsync(site, "https"));
        await site.UndoAsync();
        Assert.Equal("", await FindAsync(site, "https"));
    }

    [Theory, BothEngines]
    public async Task A_ranked_list_gives_every_match_once_while_its_pages_are_deleted(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        foreach (var n in Enumerable.Range(0, 6))
            await site.Admin.CreateAsync("Post", $$"""{"title":"{{n}}","body":"tide {{(n < 3 ? "sand" : "tide")}}"}""");

        var (seen, cursor) = ("", (string?)"");
        while (cursor is not null)
        {
            var page = await site.Admin.ListAsync("Post", $"search=tide&limit=2&cursor={cursor}");
            foreach (var post in page.Items())
                (await site.Admin.SendAsync("DELETE", $"/api/content/Post/{post.Id()}")).Expect(204);
            (seen, cursor) = (seen + string.Concat(page.Items().Select(post => post.Text("title"))), page["nextCursor"]?.ToString());
        }

        Assert.Equal("345012", seen);
    }

    [Theory, BothEngines]
    public async Task The_index_follows_writes_syncs_and_their_undo(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var post = await site.Admin.CreateAsync("Post", """{"title":"One","secret":"hidden"}""");
        var gone = await site.Admin.CreateAsync(
            "Post",
            new JsonObject { ["title"] = "Gone", ["body"] = string.Join(' ', Enumerable.Range(0, 200_000).Select(i => $"word{i}")) }
        );
        await site.Admin.UpdateAsync("Post", post.Id(), """{"title":"Two"}""");
        await site.Admin.SendAsync("DELETE", $"/api/content/Post/{gone.Id()}");
        Assert.Equal(
            ("", "Two", "", ""),
            (await FindAsync(site, "one"), await FindAsync(site, "two"), await FindAsync(site, "gone"), await FindAsync(site, "hidden"))
        );

        await site.SyncAsync(Schema.Replace("secret: String", "secret: String { searchable }"));
        Assert.Equal("Two", await FindAsync(site, "hidden"));
        await site.UndoAsync();
        Assert.Equal(("", "Two"), (await FindAsync(site, "hidden"), await FindAsync(site, "two")));
    }
}
