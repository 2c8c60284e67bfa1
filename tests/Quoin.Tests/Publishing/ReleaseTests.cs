using Quoin.Application;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

public sealed class ReleaseTests
{
    private const string Schema = """
        model Post { title: String { minLength: 2 }  body: String  code: String { unique }  next: Post?  live: DateTime? { stamp: "publish" } }
        """;

    private static Task<Answer> ChangeAsync(Site site, System.Text.Json.Nodes.JsonNode release, object body) =>
        site.Admin.SendAsync("PATCH", $"/api/releases/{release.Id()}", body);

    [Theory, BothEngines]
    public async Task Later_edits_stay_unpublished_and_a_correction_stays_live(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var (live, draft) = (
            await posts.CreateLiveAsync("""{"title":"Old","body":"tpyo"}"""),
            await posts.CreateAsync("""{"title":"Pinned"}""")
        );
        await posts.TypeAsync(live, """{"title":"Pinned"}""");
        var release = await posts.PinAsync(live, draft);
        foreach (var id in new[] { live, draft })
        {
            await posts.TypeAsync(id, """{"title":"Later"}""");
            await posts.TypeAsync(id, """{"title":"L"}""");
        }

        await site.Admin.UpdateAsync("Post", live, """{"body":"typo"}""");
        (await ChangeAsync(site, release, posts.ReleaseOf(live, draft))).Expect(200)["entries"].Is(release["entries"]);
        await new Retention(RevisionDays: 1).SweepAsync(site.Store.Database, DateTime.UtcNow.AddDays(2), default);

        Assert.Equal("published", (await posts.ReleaseAsync(release)).Expect(200).Text("state"));
        Assert.Equal(
            ("Pinned,Pinned", "typo,"),
            (await posts.ListAsync("title", "", """{"_status":"published"}"""), await posts.ListAsync("body", ""))
        );
        Assert.Equal(
            ("Later,Later", "L,L"),
            (await posts.ListAsync("title", "draft=true"), await posts.ListAsync("title", "preview=true"))
        );
        Assert.Equal(await posts.ListAsync("live", ""), await posts.ListAsync("live", "preview=true"));
        (await posts.ReleaseAsync(release)).Refused(409, "wrong_state");
    }

    [Theory, BothEngines]
    public async Task A_second_release_can_take_back_what_the_first_will_bring(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateLiveAsync("""{"title":"Usual"}""");
        await posts.DraftAsync(id, """{"title":"Sale"}""");
        var start = await posts.PinAsync(id);
        await posts.DraftAsync(id, """{"title":"Usual"}""");
        var end = await posts.PinAsync(id);

        (await posts.ReleaseAsync(start)).Expect(200);
        Assert.Equal("Sale", await posts.TextAsync(id, "title"));
        (await posts.ReleaseAsync(end)).Expect(200);
        Assert.Equal("Usual", await posts.TextAsync(id, "title"));
    }

    [Theory, BothEngines]
    public async Task Its_entries_may_refer_to_each_other_and_swap_unique_values_and_a_revert_undoes_it(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        string[] ids =
        [
            await posts.CreateLiveAsync("""{"code":"a"}"""),
            await posts.CreateLiveAsync("""{"code":"b"}"""),
            await posts.CreateLiveAsync("""{"code":"c"}"""),
        ];
        var fresh = await posts.CreateAsync($$"""{"code":"d","next":"{{ids[0]}}"}""");
        await posts.TypeAsync(ids[0], $$"""{"code":"b","next":"{{fresh}}"}""");
        await posts.TypeAsync(ids[1], """{"code":"a"}""");
        Task<string> LiveAsync() => posts.ListAsync("code", "", """{"_status":"published"}""");

        var release = await posts.PinAsync(ids[0], ids[1], $"-{ids[2]}", fresh);
        Assert.Empty(release.Items("problems"));
        Assert.Equal("a,b,c", await LiveAsync());
        (await posts.ReleaseAsync(release, "revert")).Refused(409, "wrong_state");
        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal(("b,a,d", ""), (await LiveAsync(), await posts.ListAsync("id", "", """{"_changed":true}""")));

        await site.Admin.UpdateAsync("Post", fresh, """{"body":"Since"}""");
        (await posts.ReleaseAsync(release, "revert")).Refused(409, "changed_since", "entries[3] changed_since");
        Assert.Equal("b,a,d", await LiveAsync());
        await site.Admin.UpdateAsync("Post", fresh, """{"body":null}""");
        await new Retention(RevisionDays: 1).SweepAsync(site.Store.Database, DateTime.UtcNow.AddDays(2), default);
        Assert.Equal("reverted", (await posts.ReleaseAsync(release, "revert")).Expect(200).Text("state"));
        Assert.Equal(("a,b,c", null), (await LiveAsync(), (await posts.ReadAsync($"/{ids[0]}"))["next"]));
        Assert.Null((await posts.ReadAsync($"/{fresh}"))["live"]);
        Assert.Equal("b,a", await posts.ListAsync("code", "preview=true", """{"_changed":true}"""));
    }

    [Theory, BothEngines]
    public async Task One_that_would_fail_names_every_cause_beforehand_and_changes_nothing(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var (sound, deleted, taken) = (
            await posts.CreateAsync("{}"),
            await posts.CreateAsync("{}"),
            await posts.CreateLiveAsync("""{"code":"old"}""")
        );
        var begun = (await posts.BeginAsync("""{"title":"T"}""")).Id();
        await posts.DraftAsync(taken, """{"code":"new"}""");
        var release = await posts.PinAsync(sound, deleted, taken, begun);
        (await posts.SendAsync("DELETE", $"/{deleted}")).Expect(204);
        var rival = await posts.CreateAsync("""{"code":"new"}""");
        var (before, position) = (await site.ExportAsync("Post"), await site.Admin.GetAsync("/api/changes"));

        string[] problems = ["entries[1] entry_not_found", "entries[3].title too_short", "entries[2].code not_unique"];
        Assert.Equal(problems, Editor.Problems(await site.Admin.GetAsync($"/api/releases/{release.Id()}"), "problems"));
        (await ChangeAsync(site, release, """{"at":"2999-01-01T00:00:00Z"}""")).Refused(422, "release_failed", problems);
        (await posts.ReleaseAsync(release)).Refused(422, "release_failed", problems);
        Assert.Equal(problems, Editor.Problems((await site.Admin.GetAsync("/api/releases?state=failed")).Items()[0]["error"]!, "errors"));
        (await site.ExportAsync("Post")).Is(before);
        (await site.Admin.GetAsync("/api/changes")).Is(position);

        (await posts.SendAsync("POST", $"/{deleted}/revisions/1/restore")).Expect(200);
        (await posts.SendAsync("DELETE", $"/{rival}")).Expect(204);
        await posts.TypeAsync(begun, """{"title":"Tides"}""");
        var mended = (await ChangeAsync(site, release, """{"repin":true}""")).Expect(200);
        Assert.Equal(("open", null, 0), (mended.Text("state"), mended["error"], mended.Items("problems").Count));
        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal("published,published,published,published", await posts.ListAsync("_status", ""));
    }

    [Theory, BothEngines]
    public async Task Pins_follow_a_sync_and_its_undo(Engine engine)
    {
        const string Before = "model Post { title: String  stars: String  old: String }";
        const string After =
            """model Article @renamedFrom("Post") { stars: Int  seo: Seo? } model Seo @embedded { title: String { renamedFrom: "^.title" } }""";
        await using var site = await Site.StartAsync(engine, Before);
        var (posts, articles) = (new Editor(site.Admin), new Editor(site.Admin, "Article"));
        var (live, draft) = (
            await posts.CreateLiveAsync("""{"title":"Old","stars":"many","old":"kept"}"""),
            await posts.CreateAsync("""{"title":"New","stars":"2"}""")
        );
        await posts.DraftAsync(live, """{"title":"New"}""");
        var release = await posts.PinAsync(live, draft);

        await site.SyncAsync(After);
        Assert.Equal("0,2", await articles.ListAsync("stars", $"preview={release.Id()}", """{"seo.title":"New"}"""));
        Assert.Equal("Article", (await site.Admin.GetAsync($"/api/releases/{release.Id()}")).Items("entries")[0].Text("model"));
        await articles.DraftAsync(live, """{"seo":{"title":"Newer"}}""");
        var second = await articles.PinAsync(live);
        await site.UndoAsync();

        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal("New,New", await posts.ListAsync("title", ""));
        (await posts.ReleaseAsync(second)).Expect(200);
        (await posts.ReadAsync($"/{live}")).Fields().Is("""{"title":"Newer","stars":"many","old":"kept"}""");
    }

    [Theory, BothEngines]
    public async Task A_schedule_is_a_release_of_one_entry_and_bad_requests_are_named(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateAsync("{}");

        var answer = await posts.SendAsync("POST", $"/{id}/publish?at=2999-01-01T10:00:00+02:00");
        var release = answer.Expect(202);
        Assert.Equal(
            ("scheduled", "2999-01-01T08:00:00.000Z", $"/api/releases/{release.Id()}"),
            (release.Text("state"), release.Text("at"), answer.Header("Location"))
        );
        (await site.Admin.GetAsync($"/api/releases?entry={id}")).Items()[0].Is(release.Without("problems"));
        (await ChangeAsync(site, release, release)).Expect(200).Is(release);
        Assert.Equal("open", (await ChangeAsync(site, release, """{"at":null}""")).Expect(200).Text("state"));
        (await site.Admin.SendAsync("DELETE", $"/api/releases/{release.Id()}")).Expect(204);
        (await posts.SendAsync("GET", $"?preview={release.Id()}")).Expect(404);

        foreach (var vague in new[] { "2999-01-01T10:00:00", "2999-01-01", "tomorrow", "" })
            (await posts.SendAsync("POST", $"/{id}/publish?at={vague}")).Refused(400, "bad_query", "at wrong_type");
        (await posts.SendAsync("POST", $"/{id}/publish?at=2999-01-01T10:00Z", null, ("If-Match", "7"))).Expect(412);
        (await posts.SendAsync("POST", $"/{id}/publish", """{"at":"2999-01-01T10:00Z"}""")).Refused(400, "bad_query", "at misplaced");
        (await posts.SendAsync("POST", "/gone/publish?at=2999-01-01T10:00Z")).Expect(404);
        (await site.Admin.SendAsync("POST", "/api/releases", posts.ReleaseOf(id, "gone"))).Refused(
            422,
            "invalid_values",
            "entries[1] entry_not_found"
        );
        (await site.Admin.SendAsync("POST", "/api/releases", posts.ReleaseOf(id, $"-{id}"))).Refused(
            422,
            "invalid_values",
            "entries[1].id not_unique"
        );
        (await site.Admin.SendAsync("POST", "/api/releases", "{}")).Refused(422, "invalid_values", "name required");
        Assert.Equal(("draft", 0), (await posts.TextAsync(id, "_status"), (await site.Admin.GetAsync("/api/releases")).Items().Count));

        Assert.Equal("published", (await posts.SendAsync("POST", $"/{id}/publish?at=2001-01-01T00:00:00Z")).Expect(200).Text("_status"));
        Assert.Equal("draft", (await posts.SendAsync("POST", $"/{id}/unpublish")).Expect(200).Text("_status"));
        var both = $$"""{"operations":[{"op":"publish","model":"Post","id":"{{id}}"},{"op":"unpublish","model":"Post","id":"{{id}}"}]}""";
        (await site.Admin.SendAsync("POST", "/api/batch", both)).Expect(200)["results"].Pluck("_status").Is("""["published","draft"]""");
    }
}
