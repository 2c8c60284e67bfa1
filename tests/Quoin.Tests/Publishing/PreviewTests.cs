using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

public sealed class PreviewTests
{
    private const string Schema = """
        model Post {
          title: String { searchable, index: "natural" }
          rank: Int { index }
          body: String
          author: Author?
          editor: Author? { index }
          tags: Tag[]
          seo: Seo?
        }
        model Seo @embedded { words: String { searchable }  tag: Tag? }
        model Author {
          name: String { index }
          posts: Post[] { inverse: "author", orderBy: "-rank" }
          edited: Post[] { inverse: "editor" }
        }
        model Tag { name: String  posts: Post[] { inverse: "tags", orderBy: "title" } }
        """;

    private static readonly string[] Words = ["ant", "Bee", "cat", "Dog", "eel"];

    private static readonly (string Model, string Query)[] Queries =
    [
        ("Post", ""),
        ("Post", "orderBy=-rank&total=true"),
        ("Post", "orderBy=title&collation=natural&select=title"),
        ("Post", "orderBy=body,-rank&include=author,tags,seo.tag"),
        ("Post", "orderBy=author.name,title"),
        ("Post", "search=cat&total=true"),
        ("Post", "search=e&orderBy=-title"),
        ("Post", """where={"rank":{"gte":2},"title":{"not":"ant"}}&total=true"""),
        ("Post", """where={"author.name":"cat"}&total=true"""),
        ("Post", """where={"OR":[{"editor.name":{"in":["ant","Bee"]}},{"seo.tag.name":"eel"}]}"""),
        ("Post", """where={"tags.name":{"startsWith":"D"}}&orderBy=rank"""),
        ("Post", """where={"tags.posts.author.name":"Bee"}&total=true"""),
        ("Author", "include=posts.tags,edited&orderBy=name"),
        ("Author", """where={"posts.rank":3}"""),
        ("Author", """where={"edited":{"not":[]}}"""),
        ("Tag", """include=posts&where={"NOT":{"posts.title":"ant"}}"""),
    ];

    private static void AssertSame(JsonArray expected, JsonArray actual)
    {
        foreach (var (first, second) in expected.Zip(actual))
            second.Is(first);
        Assert.Equal(expected.Count, actual.Count);
    }

    /// <summary>Every query's answers, page by page and at an offset, without what publishing itself changes.</summary>
    private static async Task<JsonArray> AnswersAsync(ApiClient api, string preview)
    {
        var answers = new JsonArray();
        foreach (var (model, query) in Queries)
        {
            var path = $"/api/content/{model}?{preview}&{query}&limit=3";
            JsonNode? page = null;
            do
            {
                page = await api.GetAsync($"{path}&cursor={page?["nextCursor"]}");
                answers.Add(new JsonObject { [query] = page.Without("_status", "_rev", "updatedAt") });
            } while (page["nextCursor"] is not null);
            answers.Add((await api.GetAsync($"{path}&offset=2")).Without("_status", "_rev", "updatedAt"));
        }

        return answers;
    }

    [Theory, BothEngines]
    public async Task It_answers_as_a_reader_is_answered_once_the_changes_are_published(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (reader, previewer) = (await site.ClientAsync(Scopes.ContentRead), await site.ClientAsync(Scopes.ContentPreview));
        var (random, entries) = (new Random(5), new List<(string Model, string Id)>());
        string Word() => Words[random.Next(Words.Length)];
        string One(string model) => random.GetItems(entries.Where(entry => entry.Model == model).ToArray(), 1)[0].Id;
        JsonObject Values(string model) =>
            model != "Post"
                ? new() { ["name"] = Word() }
                : new()
                {
                    ["title"] = Word(),
                    ["rank"] = random.Next(5),
                    ["body"] = Word(),
                    ["author"] = One("Author"),
                    ["editor"] = One("Author"),
                    ["tags"] = new JsonArray(One("Tag"), One("Tag")),
                    ["seo"] = new JsonObject { ["words"] = Word(), ["tag"] = One("Tag") },
                };
        foreach (var model in Enumerable.Repeat("Author", 6).Concat(Enumerable.Repeat("Tag", 6)).Concat(Enumerable.Repeat("Post", 24)))
        {
            var values = Values(model);
            values["_status"] = random.Next(3) == 0 ? "draft" : "published";
            entries.Add((model, (await site.Admin.CreateAsync(model, values)).Id()));
        }

        foreach (var (model, id) in entries.Where(_ => random.Next(2) == 0))
            (
                await site.Admin.SendAsync(
                    "PATCH",
                    $"/api/content/{model}/{id}?{(random.Next(2) == 0 ? "draft" : "incomplete")}=true",
                    Values(model)
                )
            ).Expect(200);
        var chosen = entries
            .Where(_ => random.Next(2) == 0)
            .Select(
                (entry, i) =>
                    new JsonObject
                    {
                        ["model"] = entry.Model,
                        ["id"] = entry.Id,
                        ["action"] = i % 4 == 0 ? "unpublish" : "publish",
                    }
            );
        var release = (
            await site.Admin.SendAsync(
                "POST",
                "/api/releases",
                new JsonObject { ["name"] = "Some", ["entries"] = new JsonArray([.. chosen]) }
            )
        ).Expect(201);
        foreach (var (model, id) in entries.Where(_ => random.Next(4) == 0))
            (await site.Admin.SendAsync("PATCH", $"/api/content/{model}/{id}?draft=true", Values(model))).Expect(200);
        await site.Admin.UpdateAsync("Post", entries[^1].Id, """{"body":"fixed"}""");

        var (before, ofRelease, ofAll) = (
            await AnswersAsync(reader, ""),
            await AnswersAsync(previewer, $"preview={release.Id()}"),
            await AnswersAsync(previewer, "preview=true")
        );
        AssertSame(before, await AnswersAsync(previewer, ""));
        Assert.False(JsonNode.DeepEquals(before, ofRelease) || JsonNode.DeepEquals(ofRelease, ofAll));

        (await new Editor(site.Admin).ReleaseAsync(release)).Expect(200);
        AssertSame(ofRelease, await AnswersAsync(reader, ""));
        AssertSame(ofAll, await AnswersAsync(previewer, "preview=true"));
        foreach (var (model, id) in entries)
            await new Editor(site.Admin, model).PublishAsync(id);
        AssertSame(ofAll, await AnswersAsync(reader, ""));
        Assert.Empty(await site.SqlAsync("SELECT source_id FROM quoin_preview_links"));
    }

    [Theory, BothEngines]
    public async Task Status_changes_and_slugs_show_as_the_manual_says(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """model Post { title: String { minLength: 2 }  slug: Slug { from: "title", unique } }"""
        );
        var (posts, preview) = (new Editor(site.Admin), new Editor(await site.ClientAsync(Scopes.ContentPreview)));
        var (changed, archived) = (
            await posts.CreateLiveAsync("""{"title":"Changed"}"""),
            await posts.CreateAsync("""{"title":"Archived","_status":"archived"}""")
        );
        await posts.CreateLiveAsync("""{"title":"Live"}""");
        await posts.DraftAsync(changed, """{"slug":"moved"}""");
        await posts.BeginAsync("""{"title":"Live"}""");
        await posts.BeginAsync("""{"title":"Live"}""");

        Assert.Equal("moved,live,live-2,live-3", await preview.ListAsync("slug", "preview=true"));
        Assert.Equal("published,published,draft,draft", await preview.ListAsync("_status", "preview=true"));
        Assert.Equal("archived", await preview.ListAsync("slug", "preview=true", """{"_status":"archived"}"""));
        (await preview.SendAsync("GET", $"/{archived}?preview=true")).Expect(404);
        Assert.Equal("moved", await preview.ListAsync("slug", "preview=true", """{"_changed":true}"""));
        Assert.Equal("live", await preview.ListAsync("slug", "", """{"_changed":false}"""));
        (await preview.ReadAsync("?preview=true&draft=true"))["unpublished"].Is($"""["{changed}"]""");
        (await preview.Api.SendAsync("POST", "/api/query/Post", """{"preview":true,"where":{"slug":"moved"}}"""))
            .Expect(200)
            .Pluck("id")
            .Is($"""["{changed}"]""");

        (await preview.SendAsync("GET", "?draft=true")).Expect(403);
        (await preview.SendAsync("GET", $"/{changed}?incomplete=true")).Expect(403);
        (await preview.SendAsync("GET", "?preview=yes")).Refused(404, "release_not_found");
        var reader = new Editor(await site.ClientAsync(Scopes.ContentRead));
        foreach (
            var query in new[]
            {
                "?preview=true",
                "?preview=yes",
                "/count?preview=true",
                $"/{changed}?preview=true",
                """?where={"_changed":false}""",
            }
        )
            (await reader.SendAsync("GET", query)).Refused(403, "forbidden");
    }

    [Theory, BothEngines]
    public async Task It_follows_a_cleared_reference_a_backup_and_a_purge(Engine engine)
    {
        const string Before =
            """model Post { title: String { searchable }  secret: String  tag: Tag? { onDelete: "unset" } } model Tag { name: String }""";
        await using var site = await Site.StartAsync(engine, Before);
        var (posts, tag) = (new Editor(site.Admin), await new Editor(site.Admin, "Tag").CreateAsync("{}"));
        var id = await posts.CreateLiveAsync($$"""{"title":"Old","tag":"{{tag}}"}""");
        await posts.DraftAsync(id, """{"title":"Pinned","secret":"hush"}""");
        var release = await posts.PinAsync(id);
        await posts.DraftAsync(id, """{"title":"New"}""");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{tag}")).Expect(204);
        await site.SyncAsync(Before.Replace("secret: String", ""));
        await site.ForceAsync(new Content.Migrations.SyncRequest.Purge());

        await site.Store.BackUpAsync(Site.Operator, site.Backend.Media.Files, site.Project.PathOf("all.zip"));
        await using var copy = await Site.StartAsync(engine, "");
        await copy.Store.RestoreAsync(Site.Operator, copy.Backend.Media.Files, site.Project.PathOf("all.zip"));
        foreach (var editor in new[] { posts, new Editor(copy.Admin) })
        {
            (await editor.ReadAsync("?preview=true&search=new")).Items()[0].Fields().Is("""{"title":"New","tag":null}""");
            (await editor.ReadAsync($"?preview={release.Id()}&search=pinned")).Items()[0].Fields().Is("""{"title":"Pinned","tag":null}""");
        }
    }

    [Theory, BothEngines]
    public async Task A_draft_that_came_back_without_a_slug_is_lent_one(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """model Post { title: String  slug: Slug { from: "title" } }""");
        var posts = new Editor(site.Admin);
        var begun = await posts.BeginAsync("""{"title":"Low Tide"}""");
        (await posts.SendAsync("DELETE", $"/{begun.Id()}")).Expect(204);
        (await posts.SendAsync("POST", $"/{begun.Id()}/revisions/{begun["_rev"]}/restore")).Expect(200);
        (await posts.SendAsync("DELETE", $"/{begun.Id()}?draft=true")).Expect(204);

        Assert.Equal("Low Tide", await posts.ListAsync("title", "preview=true", """{"slug":"low-tide"}"""));
    }

    [Theory, BothEngines]
    public async Task A_draft_shows_a_stamp_and_a_slug_that_no_other_entry_has(Engine engine)
    {
        const string Before = """model Post { title: String  slug: Slug { from: "title", unique }  live: DateTime? }""";
        await using var site = await Site.StartAsync(engine, Before);
        var posts = new Editor(site.Admin);
        await posts.CreateAsync("""{"title":"Before"}""");
        await site.SyncAsync(Before.Replace("DateTime?", """DateTime? { stamp: "publish" }"""));
        await posts.CreateLiveAsync("""{"title":"Old","live":"2001-01-01"}""");
        var plain = await posts.CreateAsync("""{"title":"Plain"}""");
        (await posts.SendAsync("POST", "/import?format=json", """[{"title":"Imported"}]""")).Expect(200);
        await posts.BeginAsync("""{"title":"Drift"}""");
        await posts.PublishAsync((await posts.BeginAsync("""{"title":"Drift"}""")).Id());

        const string IsOut = """{"live":{"gt":"2002-01-01"}}""";
        Assert.Equal("before,plain,imported,drift-2,drift", await posts.ListAsync("slug", "preview=true", IsOut));
        await posts.CreateAsync("""{"title":"Drift","live":"2001-01-01"}""");
        await site.Admin.UpdateAsync("Post", plain, """{"slug":"renamed"}""");
        Assert.Equal("before,renamed,imported,drift-3,drift", await posts.ListAsync("slug", "preview=true", IsOut));
        Assert.Equal(
            ("drift", ""),
            (await posts.ListAsync("slug", "draft=true", IsOut), await posts.ListAsync("slug", "", """{"_changed":true}"""))
        );
    }
}
