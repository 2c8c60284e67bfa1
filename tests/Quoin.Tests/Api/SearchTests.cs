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
    public async Task The_index_follows_writes_syncs_and_their_undo(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var post = await site.Admin.CreateAsync("Post", """{"title":"One","secret":"hidden"}""");
        var gone = await site.Admin.CreateAsync(
            "Post",
            new System.Text.Json.Nodes.JsonObject
            {
                ["title"] = "Gone",
                ["body"] = string.Join(' ', Enumerable.Range(0, 200_000).Select(i => $"word{i}")),
            }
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
