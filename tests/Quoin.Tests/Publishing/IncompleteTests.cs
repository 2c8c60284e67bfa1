using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

public sealed class IncompleteTests
{
    private const string Schema = """
        model Post @check(title != "No", "Not that") {
          title: String { required, minLength: 2, maxLength: 20 }
          slug: Slug { from: "title", unique }
          note: String
          mail: Email
          stars: Int { required }
          author: Author { required }
          seo: Seo?
        }
        model Seo @embedded { heading: String { required }  summary: String }
        model Author { name: String }
        """;

    private static async Task<(Editor Posts, string Valid)> OpenAsync(Site site)
    {
        var author = (await site.Admin.CreateAsync("Author", """{"name":"Ada"}""")).Id();
        return (new Editor(site.Admin), $$"""{"title":"Tides","stars":1,"author":"{{author}}"}""");
    }

    [Theory, BothEngines]
    public async Task An_entry_that_was_never_valid_shows_only_to_those_who_ask_for_it(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, valid) = await OpenAsync(site);

        var begun = await posts.BeginAsync("""{"title":"T","mail":"ada@","seo":{"summary":"s"},"_status":"published"}""");
        var id = begun.Id();
        Assert.Equal(
            ["title too_short", "mail invalid_email", "stars required", "author required", "seo.heading required"],
            Editor.Problems(begun)
        );
        Assert.Equal(("draft", 1), (begun.Text("_status"), (int)begun["_rev"]!));
        (await posts.ReadAsync($"/{id}?incomplete=true")).Is(begun);
        Assert.Equal("T", await posts.ListAsync("title", "preview=true"));

        foreach (var hidden in new[] { $"/{id}", $"/{id}?draft=true" })
            (await posts.SendAsync("GET", hidden)).Refused(404, "entry_not_found");
        Assert.Equal("", await posts.ListAsync("id", "draft=true", """{"_status":{"not":"published"}}"""));
        (await posts.ReadAsync("/count")).Is("""{"count":0}""");
        (await site.ExportAsync("Post")).Is("[]");
        Assert.Empty(await site.SqlAsync("""SELECT id FROM "Post" """));

        // Sending the answer back fills no gap with its zero.
        Assert.Equal(Editor.Problems(begun), Editor.Problems(await posts.TypeAsync(id, begun)));
        Assert.Equal(5, (await posts.SendAsync("POST", $"/{id}/publish")).Expect(422).Items("errors").Count);
        (await posts.SendAsync("PATCH", $"/{id}", valid)).Refused(422, "invalid_values", "mail invalid_email", "seo.heading required");
        Assert.DoesNotContain(
            "stars required",
            Editor.Problems(await posts.TypeAsync(id, """{"stars":0,"mail":"","seo":{"heading":"h"}}"""))
        );

        var finished = await posts.DraftAsync(id, valid);
        Assert.Equal(("tides", "h", null), (finished.Text("slug"), finished["seo"].Text("heading"), finished["_problems"]));
        (await posts.ReadAsync($"/{id}")).Is(finished);
    }

    [Theory, BothEngines]
    public async Task Only_types_sizes_and_stale_revisions_refuse_it(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, valid) = await OpenAsync(site);
        await posts.CreateAsync(valid);
        var id = await posts.CreateAsync(valid);

        (await posts.SendAsync("POST", "?incomplete=true", """{"stars":"many","titel":""}""")).Refused(
            422,
            "invalid_values",
            "stars wrong_type",
            "titel unknown_field"
        );
        Assert.Equal(
            ["title check_failed", "author unknown_reference", "slug not_unique"],
            Editor.Problems(await posts.TypeAsync(id, """{"title":"No","slug":"tides","author":"gone"}"""))
        );
        var huge = string.Concat(Enumerable.Range(0, 2000).Select(_ => Guid.NewGuid().ToString("N")));
        Assert.Contains(
            "title too_long",
            Editor.Problems(await posts.TypeAsync(id, $$"""{"title":"{{huge}}","slug":"{{huge}}","author":"{{huge}}"}"""))
        );
        (await posts.SendAsync("PATCH", $"/{id}?incomplete=true", "{}", ("If-Match", "2"))).Refused(412, "stale_revision");
    }

    [Theory, BothEngines]
    public async Task Other_reads_keep_the_last_valid_values_and_a_script_writes_beneath_the_rest(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, valid) = await OpenAsync(site);
        var id = await posts.CreateLiveAsync(valid);
        Assert.Empty(Editor.Problems(await posts.TypeAsync(id, """{"title":"Waves"}""")));
        await posts.TypeAsync(id, """{"title":"W","mail":"a@b.org"}""");
        async Task<string> TitlesAsync() =>
            $"{await posts.TextAsync(id, "title")} {await posts.TextAsync(id, "title", "draft=true")} {await posts.TextAsync(id, "title", "preview=true")}";
        Assert.Equal("Tides Waves W", await TitlesAsync());

        (await posts.SendAsync("PATCH", $"/{id}?draft=true", """{"title":"Mine"}""", ("If-Match", "2"))).Refused(412, "stale_revision");
        var copy = await posts.ReadAsync($"/{id}?draft=true");
        copy["note"] = "By script";
        var beneath = (await posts.SendAsync("PATCH", $"/{id}?draft=true", copy, ("If-Match", "2"))).Expect(200);
        Assert.Equal(("", 4, "Tides Waves W"), (beneath.Text("mail"), (int)beneath["_rev"]!, await TitlesAsync()));
        Assert.Equal("By script", await posts.TextAsync(id, "note", "preview=true"));
        (await posts.SendAsync("POST", $"/{id}/publish")).Refused(422, "invalid_values", "title too_short");

        Assert.Equal("a@b.org", (await posts.DraftAsync(id, """{"title":"Winds"}""")).Text("mail"));
        await posts.TypeAsync(id, """{"title":""}""");
        (await posts.SendAsync("DELETE", $"/{id}?draft=true")).Expect(204);
        Assert.Equal("Tides Tides Tides", await TitlesAsync());
    }

    [Theory, BothEngines]
    public async Task One_author_s_saves_are_one_revision_and_the_others_are_erased(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, valid) = await OpenAsync(site);
        var colleague = new Editor(await site.ClientAsync(Scopes.ContentWrite, "admin"));
        var id = await posts.CreateLiveAsync(valid);

        foreach (var title in new[] { "S", "Se", "Sea", "S" })
            await posts.TypeAsync(id, $$"""{"title":"{{title}}"}""");
        Assert.Equal("5 incomplete, 1 create", await posts.HistoryAsync(id));
        Assert.Equal("Sea", await posts.TextAsync(id, "title", "draft=true"));

        await colleague.TypeAsync(id, """{"title":"Sun"}""");
        await colleague.TypeAsync(id, """{"title":"Suns"}""");
        await site.Store.Database.WriteAsync(session =>
            session.ExecuteAsync("UPDATE quoin_autosaves SET started_at = $1", DateTime.UtcNow.AddMinutes(-6))
        );
        await colleague.TypeAsync(id, """{"title":"Sunset"}""");
        await posts.PublishAsync(id);
        Assert.Equal("9 publish, 8 autosave, 7 autosave, 5 incomplete, 1 create", await posts.HistoryAsync(id));
        Assert.Equal(5, (await site.SqlAsync("SELECT action FROM quoin_revisions WHERE entry_id = $1", id)).Count);

        var restored = (await posts.SendAsync("POST", $"/{id}/revisions/5/restore")).Expect(200);
        Assert.Equal(["title too_short"], Editor.Problems(restored));
        Assert.Equal("Sunset", await posts.TextAsync(id, "title", "draft=true"));
    }

    [Theory, BothEngines]
    public async Task A_deleted_one_returns_as_incomplete_as_it_was(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = (await posts.BeginAsync("""{"note":"An hour's work"}""")).Id();
        (await posts.SendAsync("DELETE", $"/{id}")).Expect(204);
        Assert.Equal("", await posts.ListAsync("id", "preview=true"));
        Assert.True((bool)Assert.Single((await posts.ReadAsync("/deleted")).Items())["incomplete"]!);

        var restored = (await posts.SendAsync("POST", $"/{id}/revisions/2/restore")).Expect(200);
        Assert.Equal(("An hour's work", 3, 3), (restored.Text("note"), (int)restored["_rev"]!, Editor.Problems(restored).Length));
        (await posts.SendAsync("GET", $"/{id}")).Expect(404);
    }

    [Theory, BothEngines]
    public async Task It_blocks_no_sync_and_follows_one_with_its_gaps_and_back(Engine engine)
    {
        const string Before =
            "model Post { title: String { required }  old: String  stars: String  seo: Seo? } model Seo @embedded { heading: String { required }  summary: String }";
        const string After = """
            model Post { code: String { required, unique, default: "x" }  stars: Int  seo: Seo? }
            model Seo @embedded { head: String { required, renamedFrom: "heading" }  summary: String  title: String { renamedFrom: "^.title" } }
            """;
        await using var site = await Site.StartAsync(engine, Before);
        var posts = new Editor(site.Admin);
        var live = await posts.CreateLiveAsync("""{"title":"Live"}""");
        const string Typed = """{"title":"Typed","old":"kept","stars":"7","seo":{"summary":"s"}}""";
        string[] ids = [live, (await posts.BeginAsync("""{"seo":{}}""")).Id(), (await posts.BeginAsync("""{"seo":{}}""")).Id()];
        foreach (var id in ids)
            await posts.TypeAsync(id, Typed);

        Assert.True((await site.SyncAsync(After)).Applied);
        foreach (var id in ids)
        {
            var moved = await posts.ReadAsync($"/{id}?incomplete=true");
            Assert.Contains("seo.head required", Editor.Problems(moved));
            moved.Fields().Without("_problems").Is("""{"code":"x","stars":7,"seo":{"$type":"Seo","summary":"s","title":"Typed"}}""");
        }

        Assert.Equal("7,7,7", await posts.ListAsync("stars", "preview=true", """{"seo.title":"Typed"}"""));
        await site.UndoAsync();
        foreach (var id in ids)
        {
            var back = await posts.ReadAsync($"/{id}?incomplete=true");
            Assert.Equal(["seo.heading required"], Editor.Problems(back));
            back.Fields().Without("_problems", "$type").Is(Typed);
        }
    }

    [Theory, BothEngines]
    public async Task One_that_was_never_valid_is_named_where_it_keeps_a_model_from_being_a_singleton(Engine engine)
    {
        const string Body = "{ title: String { required } }";
        await using var site = await Site.StartAsync(engine, $"model Post {Body}");
        var posts = new Editor(site.Admin);
        string[] ids = [await posts.CreateAsync("""{"title":"Whole"}"""), (await posts.BeginAsync("{}")).Id()];

        var blocked = (await site.SyncAsync($"model Post @singleton {Body}")).ToJson()["blocked"]![0]!;
        Assert.Equal("singleton_exists", blocked.Text("code"));
        Assert.Equivalent(ids, blocked["examples"]!.AsArray().Select(example => example!.Id()), strict: true);

        (await posts.SendAsync("DELETE", $"/{ids[0]}")).Expect(204);
        Assert.True((await site.SyncAsync($"model Post @singleton {Body}")).Applied);
    }

    [Theory, BothEngines]
    public async Task A_singleton_a_merge_and_a_batch_take_it_too(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            Schema + " model Settings @singleton { name: String { required }  seo: Seo? }"
        );
        const string Settings = "/api/singletons/Settings";
        (await site.Admin.SendAsync("PATCH", $"{Settings}?incomplete=true", """{"seo":{"summary":"s"}}""")).Expect(201);
        (await site.Admin.SendAsync("GET", Settings)).Expect(404);
        var merged = (await site.Admin.SendAsync("PATCH", $"{Settings}?incomplete=true&merge=true", """{"seo":{"heading":"h"}}""")).Expect(
            200
        );
        Assert.Equal(["name required"], Editor.Problems(merged));
        Assert.Equal("s", (await site.Admin.GetAsync($"{Settings}?preview=true"))["seo"].Text("summary"));
        (await site.Admin.SendAsync("POST", "/api/content/Settings?incomplete=true", "{}")).Expect(409);

        var batch = $$$"""
            {"operations":[
              {"op":"create","model":"Post","ref":"p","incomplete":true,"data":{"title":"Tides"}},
              {"op":"create","model":"Author","ref":"a","data":{}},
              {"op":"update","model":"Post","id":{"$ref":"p"},"incomplete":true,"data":{"stars":2,"author":{"$ref":"a"} }},
              {"op":"publish","model":"Post","id":{"$ref":"p"}},
              {"op":"update","model":"Settings","id":"{{{merged.Id()}}}","data":{"name":"Site","_status":"published"}}
            ]}
            """;
        var results = (await site.Admin.SendAsync("POST", "/api/batch", batch)).Expect(200).Items("results");
        Assert.Equal(["stars required", "author required"], Editor.Problems(results[0]));
        Assert.Equal(("", "tides"), (results[2].Text("slug"), results[3].Text("slug")));
        Assert.Equal("h", (await site.Admin.GetAsync(Settings))["seo"].Text("heading"));
    }

    [Theory, BothEngines]
    public async Task A_script_that_writes_back_what_it_read_leaves_the_incomplete_values_waiting(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, valid) = await OpenAsync(site);
        var id = await posts.CreateAsync(valid);
        await posts.TypeAsync(id, """{"mail":"ada@","note":"Long text"}""");
        (await posts.SendAsync("PATCH", $"/{id}", """{"_status":"published"}""")).Refused(422, "invalid_values", "mail invalid_email");

        foreach (var status in new[] { "archived", "draft", "published" })
        {
            var copy = await posts.ReadAsync($"/{id}");
            copy["_status"] = status;
            Assert.Equal("", (await site.Admin.UpdateAsync("Post", id, copy)).Text("note"));
            Assert.Equal("Long text", await posts.TextAsync(id, "note", "incomplete=true"));
        }
    }
}
