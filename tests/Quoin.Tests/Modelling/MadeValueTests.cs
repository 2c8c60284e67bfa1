using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

/// <summary>What is made once and then stays: a <c>Slug</c>, a <c>stamp</c> and an output with <c>once</c>.</summary>
public sealed class MadeValueTests
{
    private const string Schema =
        """model Post { title: String  slug: Slug { from: "title", unique }  live: DateTime? { stamp: "publish" } }""";

    private static async Task<string> SlugOfAsync(Site site, string title) =>
        (await site.Admin.CreateAsync("Post", new JsonObject { ["title"] = title })).Text("slug");

    [Theory]
    [InlineData("  Crème Brûlée — don’t!  ", "creme-brulee-dont")]
    [InlineData("Cre\u0300me ẞtraße Łódź İstanbul", "creme-sstrasse-lodz-istanbul")]
    [InlineData("Tiếng Việt 2.0", "tieng-viet-2-0")]
    [InlineData("Привет, Ёжик и Йод", "привет-ёжик-и-йод")]
    [InlineData("ΟΔΟΣ Αθήνας", "οδος-αθήνας")]
    [InlineData("東京ガイド：ＡＢＣ", "東京ガイド-abc")]
    [InlineData("नमस्ते दुनिया", "नमस्ते-दुनिया")]
    [InlineData("❤️ 1️⃣ Love", "1-love")]
    public void Latin_loses_its_accents_and_other_scripts_stay(string title, string slug)
    {
        Assert.Equal(slug, Slugs.From(title));
        Assert.True(Slugs.IsSlug(slug));
    }

    [Fact]
    public void Whatever_the_character_a_made_slug_is_one()
    {
        var texts = Enumerable
            .Range(1, 0x2FFFF)
            .Where(System.Text.Rune.IsValid)
            .Select(code => $"a{char.ConvertFromUtf32(code)} {char.ConvertFromUtf32(code)}");
        Assert.DoesNotContain(texts, text => !Slugs.IsSlug(Slugs.From(text)));
    }

    [Theory, BothEngines]
    public async Task A_slug_is_checked_and_is_found_however_its_accents_are_encoded(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        foreach (var bad in new[] { "Hello", "a b", "-a", "a-", "a--b", "a/b", "a_b", "\u0301a" })
            (await site.Admin.SendAsync("POST", "/api/content/Post", new JsonObject { ["slug"] = bad })).Refused(
                422,
                "invalid_values",
                "slug invalid_slug"
            );

        var entry = await site.Admin.CreateAsync("Post", """{"slug":"cafe\u0301"}""");
        entry.Fields().Is("""{"title":"","slug":"caf\u00e9","live":null}""");
        foreach (var where in new[] { "\"cafe\\u0301\"", """{"in":["cafe\u0301"]}""", """{"startsWith":"cafe\u0301"}""" })
            (await site.Admin.WhereAsync("Post", $$"""{"slug":{{where}}}""")).Expect(200)["items"].Is(new JsonArray(entry.DeepClone()));
    }

    [Theory, BothEngines]
    public async Task A_taken_slug_gets_a_number_in_a_race_a_batch_and_an_import(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => SlugOfAsync(site, "Hi")));
        var create = """{"op":"create","model":"Post","data":{"title":"Hi"}}""";
        (await site.Admin.SendAsync("POST", "/api/batch", $$"""{"operations":[{{create}},{{create}}]}""")).Expect(200);
        (await site.Admin.SendAsync("POST", "/api/content/Post/import?format=csv", "title,slug\nHi,\nHi,\nOther,hi-9\n")).Expect(200);

        Assert.Equal(
            ["hi", .. Enumerable.Range(2, 10).Select(n => $"hi-{n}")],
            (await site.Admin.ListAsync("Post", "orderBy=slug&collation=natural")).Items().Select(item => item.Text("slug"))
        );
        Assert.Matches("^post-[0-9a-z]{26}$", await SlugOfAsync(site, "🎉"));
        var words = string.Join(' ', Enumerable.Repeat("seven77", 30));
        Assert.Equal((95, 89), ((await SlugOfAsync(site, words)).Length, (await SlugOfAsync(site, words)).Length));
    }

    [Theory, BothEngines]
    public async Task A_slug_is_free_within_its_compound_and_a_required_one_needs_its_source(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """model Post @unique("site", "slug") { site: String  title: String  slug: Slug { from: "title", required, maxLength: 5 } }"""
        );
        foreach (var name in new[] { "a", "a", "b" })
            await site.Admin.CreateAsync(
                "Post",
                new JsonObject
                {
                    ["site"] = name,
                    ["title"] = "Abcdefg",
                    ["slug"] = "",
                }
            );

        (await site.Admin.ListAsync("Post")).Pluck("slug").Is("""["abcde","abc-2","abcde"]""");
        (await site.Admin.SendAsync("POST", "/api/content/Post", "{}")).Refused(422, "invalid_values", "slug required");
    }

    [Theory, BothEngines]
    public async Task Slug_and_stamp_outlast_edits_drafts_unpublishing_and_a_restore(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var blank = await site.Admin.CreateAsync("Post", "{}");
        var one = $"/api/content/Post/{blank.Id()}";
        async Task<JsonNode> SendAsync(string method, string more, string? body = null) =>
            (await site.Admin.SendAsync(method, one + more, body)).Expect(200);

        (await SendAsync("PATCH", "", """{"title":"First"}""")).Fields().Is("""{"title":"First","slug":"first","live":null}""");
        var live = (await SendAsync("POST", "/publish")).Text("updatedAt");
        await SendAsync("PATCH", "?draft=true", """{"title":"Second"}""");
        await SendAsync("POST", "/publish");
        await SendAsync("PATCH", "", """{"_status":"draft"}""");
        (await SendAsync("PATCH", "", """{"_status":"published"}"""))
            .Fields()
            .Is($$"""{"title":"Second","slug":"first","live":"{{live}}"}""");
        await SendAsync("POST", "/revisions/1/restore");
        (await SendAsync("POST", "/publish")).Fields().Is($$"""{"title":"","slug":"first","live":"{{live}}"}""");

        (await SendAsync("PATCH", "?draft=true", """{"title":"Third","slug":null}"""))
            .Fields()
            .Is($$"""{"title":"Third","slug":"third","live":"{{live}}"}""");
        Assert.Equal("first", (await SendAsync("GET", "")).Text("slug"));
        (await site.Admin.SendAsync("DELETE", one)).Expect(204);
        (await SendAsync("POST", "/revisions/1/restore")).Fields().Is($$"""{"title":"","slug":"first","live":"{{live}}"}""");
        Assert.Equal(
            "2001-01-01T00:00:00.000Z",
            (await site.Admin.CreateAsync("Post", """{"live":"2001-01-01","_status":"published"}""")).Text("live")
        );
        var born = await site.Admin.CreateAsync("Post", """{"_status":"published"}""");
        Assert.Equal(born.Text("createdAt"), born.Text("live"));
    }

    [Theory, BothEngines]
    public async Task Entries_from_before_get_a_slug_when_their_row_is_next_written(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { title: String }");
        var id = (await site.Admin.CreateAsync("Post", """{"title":"Old","_status":"published"}""")).Id();
        Assert.Equal(Impact.Warning, (await site.SyncAsync(Schema.Replace("unique", "unique, required"))).Impact);

        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{id}?draft=true", """{"title":"New"}""")).Expect(200);
        (await site.Admin.SendAsync("POST", "/api/content/Post/import?format=json&upsert=id", await site.ExportAsync("Post"))).Expect(200);
        (await site.Admin.GetAsync($"/api/content/Post/{id}")).Fields().Is("""{"title":"Old","slug":"old","live":null}""");
        Assert.Equal("old", (await site.Admin.SendAsync("POST", $"/api/content/Post/{id}/publish")).Expect(200).Text("slug"));

        await site.UndoAsync();
        (await site.Admin.GetAsync($"/api/content/Post/{id}")).Fields().Is("""{"title":"New"}""");
    }

    [Theory, BothEngines]
    public async Task Text_becomes_a_slug_only_where_it_has_the_form(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { slug: String }");
        var id = (await site.Admin.CreateAsync("Post", """{"slug":"Cafe\u0301"}""")).Id();
        Assert.Equal("invalid_slug", Assert.Single((await site.SyncAsync("model Post { slug: Slug }")).Blocked).Code);

        await site.Admin.UpdateAsync("Post", id, """{"slug":"cafe\u0301"}""");
        await site.SyncAsync("model Post { slug: Slug }");
        (await site.Admin.ListAsync("Post")).Pluck("slug").Is("""["caf\u00e9"]""");
        await site.UndoAsync();
        (await site.Admin.ListAsync("Post")).Pluck("slug").Is("""["cafe\u0301"]""");
    }

    [Theory, BothEngines]
    public async Task An_output_with_once_is_made_only_while_it_is_unset(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """
            fn shout(text: String) => String
            model Post { title: String -> shout as first { once } -> shout as latest  parts: Part[] }
            model Part @embedded { text: String -> shout as first { once } }
            """
        );
        site.Project.Write("functions/shout.js", "export default (text) => text.toUpperCase();");
        var entry = await site.Admin.CreateAsync("Post", """{"title":"a","parts":[{"text":"x"}],"_status":"published"}""");
        var one = $"/api/content/Post/{entry.Id()}";

        (entry["title"], entry["parts"]![0]!["text"]) = ("b", "y");
        (await site.Admin.UpdateAsync("Post", entry.Id(), entry))
            .Fields()
            .Is("""{"title":"b","first":"A","latest":"B","parts":[{"$type":"Part","text":"y","first":"X"}]}""");
        Assert.Equal("B", (await site.Admin.UpdateAsync("Post", entry.Id(), """{"first":null}""")).Text("first"));

        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", """{"title":"c"}""")).Expect(200);
        await site.Admin.UpdateAsync("Post", entry.Id(), """{"first":"By hand","parts":[]}""");
        (await site.Admin.SendAsync("POST", $"{one}/publish"))
            .Expect(200)
            .Fields()
            .Is("""{"title":"c","first":"By hand","latest":"C","parts":[]}""");
    }
}
