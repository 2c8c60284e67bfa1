using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

/// <summary>An incomplete save runs no pipe, and whatever completes the entry runs each that is due, once.</summary>
public sealed class DeferredPipeTests
{
    private const string Schema = """
        fn shout(text: String) => String
        model Post { title: String -> shout as loud  note: String { minLength: 2 }  code: String { unique }  parts: Part[] }
        model Part @embedded { text: String -> shout as loud }
        """;

    private static async Task<Site> StartAsync(Engine engine, string schema = Schema)
    {
        var site = await Site.StartAsync(engine, schema);
        var log = System.Text.Json.JsonSerializer.Serialize(site.Project.PathOf("calls.txt"));
        site.Project.Write("calls.txt", "");
        site.Project.Write(
            "functions/shout.js",
            $$"""import { appendFileSync } from "node:fs"; export default (text) => { appendFileSync({{log}}, text + " "); return text.toUpperCase(); };"""
        );
        return site;
    }

    private static string Calls(Site site) =>
        string.Join(' ', File.ReadAllText(site.Project.PathOf("calls.txt")).Split(' ').Order()).Trim();

    [Theory, BothEngines]
    public async Task Each_way_of_finishing_runs_those_whose_source_changed(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var posts = new Editor(site.Admin);
        Func<string, Task>[] ways =
        [
            posts.PublishAsync,
            id => posts.DraftAsync(id, """{"note":"done"}"""),
            id => posts.PinAsync(id),
            async id => (await posts.SendAsync("POST", $"/{id}/publish?at=2999-01-01T00:00:00Z")).Expect(202),
            async id =>
                (
                    await site.Admin.SendAsync("POST", "/api/batch", $$"""{"operations":[{"op":"publish","model":"Post","id":"{{id}}"}]}""")
                ).Expect(200),
        ];
        const string First = """{"title":"old","parts":[{"text":"same"}]}""";
        Func<Task<string>>[] starts = [() => posts.CreateLiveAsync(First), () => posts.CreateAsync(First)];
        foreach (var (finish, start) in ways.SelectMany(way => starts.Select(start => (way, start))))
        {
            var id = await start();
            site.Project.Write("calls.txt", "");
            await posts.TypeAsync(id, """{"title":"n"}""");
            await posts.TypeAsync(id, """{"title":"ne","note":"x"}""");
            await posts.TypeAsync(id, """{"title":"new","note":"ok","parts":[{"text":"more"},{"text":"same","loud":"SAME"}]}""");
            Assert.Equal("", Calls(site));

            await finish(id);
            var entry = await posts.ReadAsync($"/{id}?draft=true");
            Assert.Equal(
                ("more new", "NEW", "MORE,SAME"),
                (Calls(site), entry.Text("loud"), string.Join(',', entry["parts"].Pluck("loud")))
            );
            await posts.PublishAsync(id);
            Assert.Equal("more new", Calls(site));
        }
    }

    [Theory, BothEngines]
    public async Task None_runs_for_a_source_that_was_typed_back_or_for_a_publish_that_is_refused(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateLiveAsync("""{"title":"a","loud":"By hand"}""");
        await posts.TypeAsync(id, """{"title":"ab","note":"x"}""");
        (await posts.SendAsync("POST", $"/{id}/publish")).Refused(422, "invalid_values", "note too_short");
        await posts.TypeAsync(id, """{"title":"a","note":""}""");

        Assert.Equal(("By hand", ""), ((await posts.PublishAsync(id)).Text("loud"), Calls(site)));
    }

    [Theory, BothEngines]
    public async Task An_edit_after_pinning_an_incomplete_entry_gets_its_own_output(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var posts = new Editor(site.Admin);
        var holder = await posts.CreateAsync("""{"code":"taken"}""");
        var id = (await posts.BeginAsync("""{"title":"pinned","code":"taken"}""")).Id();
        var release = await posts.PinAsync(id);
        Assert.Equal(["entries[0].code not_unique"], Editor.Problems(release, "problems"));
        await posts.TypeAsync(id, """{"title":"later"}""");
        (await posts.SendAsync("DELETE", $"/{holder}")).Expect(204);

        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal("PINNED", await posts.TextAsync(id, "loud"));
        Assert.Equal(("LATER", "later pinned"), ((await posts.PublishAsync(id)).Text("loud"), Calls(site)));
    }

    [Theory, BothEngines]
    public async Task A_required_output_that_would_read_as_missing_keeps_the_entry_incomplete(Engine engine)
    {
        await using var site = await StartAsync(
            engine,
            "fn shout(text: String) => String\nmodel Post @entry {\n  title String -> shout as loud\n}"
        );
        var posts = new Editor(site.Admin);
        var begun = await posts.BeginAsync("""{"title":"a"}""");
        Assert.Equal(["loud pipe_pending"], Editor.Problems(begun));
        (await posts.SendAsync("GET", $"/{begun.Id()}")).Expect(404);

        Assert.Equal("A", (await posts.PublishAsync(begun.Id())).Text("loud"));
    }

    [Theory, BothEngines]
    public async Task They_stay_due_across_a_delete_an_import_and_a_change_of_status(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var posts = new Editor(site.Admin);
        var (draft, live) = (await posts.CreateAsync("""{"title":"old"}"""), await posts.CreateLiveAsync("""{"title":"old"}"""));
        await posts.TypeAsync(draft, """{"title":"new"}""");
        (await posts.SendAsync("DELETE", $"/{draft}")).Expect(204);
        (await posts.SendAsync("POST", $"/{draft}/revisions/3/restore")).Expect(200);
        var row = $$"""[{"id":"{{draft}}","_status":"published"}]""";
        (await posts.SendAsync("POST", "/import?format=json&upsert=id", row)).Refused(
            422,
            "invalid_rows",
            "row 1, column _status pipe_pending"
        );
        Assert.Equal("NEW", (await posts.PublishAsync(draft)).Text("loud"));

        await posts.TypeAsync(live, """{"title":"new"}""");
        (await posts.SendAsync("POST", $"/{live}/unpublish")).Expect(200);
        Assert.Equal("old", (await site.Admin.UpdateAsync("Post", live, """{"_status":"published"}""")).Text("title"));
        Assert.Equal("NEW", (await posts.PublishAsync(live)).Text("loud"));
    }
}
