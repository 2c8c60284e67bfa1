using Quoin.Application.Jobs;
using Quoin.Content.Callers;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class JobTests
{
    private const string Album = "model Album @entry { title String  scenes String[] -> DALLE3 as pictures }";
    private const string Prompt = """{"prompt":"p"}""";
    private const string Reply = """{"title":"Low⏸ tide","scenes":["one","two"]}""";

    private static readonly Turn Refusal = new() { Status = 400, Error = """{"code":"moderation_blocked","message":"Blocked."}""" };

    /// <summary>Starts a job and leaves, like a closed tab, once some text has come.</summary>
    internal static async Task<List<ServerEvent>> StartAndLeaveAsync(ApiClient api)
    {
        var seen = new List<ServerEvent>();
        await foreach (var happened in api.EventsAsync("POST", "/api/compose/Album", Prompt))
        {
            seen.Add(happened);
            if (happened.Data["path"]?.ToString() == "/title")
                break;
        }
        return seen;
    }

    internal static void AssertWhole(List<ServerEvent> events)
    {
        Assert.Equal(Enumerable.Range(1, events.Count).Select(number => (long)number), events.Select(happened => happened.Id));
        Assert.Equal("done", events[^1].Name);
        Json.Replay(events.Select(happened => (happened.Name, happened.Data))).Is(events[^1].Data["value"].Fields());
    }

    [Theory, BothEngines]
    public async Task A_job_outlives_its_tab_and_its_events_resume(Engine engine)
    {
        var left = new TaskCompletionSource();
        await using var fake = await FakeLlm.StartAsync(new Turn(Reply) { Pause = () => left.Task });
        await using var site = await Site.StartAsync(engine, Album, fake.Settings());

        var events = await StartAndLeaveAsync(site.Admin);
        var path = $"/api/jobs/{events[0].Data.Id()}";
        Assert.Equal("running", (await site.Admin.GetAsync(path)).Text("state"));
        left.SetResult();
        events.AddRange(await site.Admin.EventsAsync("GET", $"{path}/events", null, ("Last-Event-ID", $"{events[^1].Id}")).ToListAsync());

        AssertWhole(events);
        var entry = (await site.Admin.ListAsync("Album")).Items().Single();
        (await site.Admin.GetAsync(path))
            .Stable()
            .Is(
                $$"""
                {"model":"Album","state":"done","prompt":"p","actor":"token:admin","entry":"{{entry.Id()}}","llm":"openai/test-model","value":{{entry.Stable().ToJsonString()}},
                 "usage":{"inputTokens":11,"outputTokens":22,"totalTokens":33},"error":null}
                """
            );
    }

    [Theory, BothEngines]
    public async Task When_a_picture_fails_the_text_is_kept_and_retry_runs_only_what_failed(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync(Reply.Replace("⏸", ""));
        await using var site = await Site.StartAsync(engine, Album, fake.Settings());
        fake.Picture = scene => Task.FromResult(scene == "two" ? Refusal : new Turn());

        var path =
            $"/api/jobs/{(await site.Admin.SendAsync("POST", "/api/compose/Album", Prompt)).Refused(502, "provider_refused").Text("job")}";
        (await site.Admin.GetAsync(path))["value"].Is("""{"$type":"Album","title":"Low tide","scenes":["one","two"]}""");
        fake.Picture = _ => Task.FromResult(new Turn());
        (await site.Admin.SendAsync("POST", $"{path}/retry")).Expect(202);

        AssertWhole(await site.Admin.EventsAsync("GET", $"{path}/events").ToListAsync());
        Assert.Single(fake.Requests);
        Assert.Equal(["one", "two", "two"], fake.PictureRequests.Select(request => request.Text("prompt")).Order());
        (await site.Admin.SendAsync("POST", $"{path}/retry")).Refused(409, "job_not_failed");
        (await site.Admin.GetAsync("/api/content/Album/count")).Is("""{"count":1}""");
    }

    [Theory]
    [InlineData(Engine.Sqlite, "TERM")]
    [InlineData(Engine.Postgres, "KILL")]
    public async Task A_job_outlives_a_restart_without_paying_for_its_text_again(Engine engine, string signal)
    {
        await using var fake = await FakeLlm.StartAsync(Reply.Replace("⏸", ""));
        await using var project = await Sandbox.CreateAsync(Album, engine);
        fake.Serve(project);
        var restarted = new TaskCompletionSource<Turn>();
        fake.Picture = _ => restarted.Task;
        var (first, api) = await project.ServeAsync();
        var job = (await StartAndLeaveAsync(api))[0].Data.Id();
        await using var database = DatabaseLocation.Open(project.Database);
        await Eventually.TrueAsync(() =>
            database.RunAsync(SessionMode.Read, async session =>
                (await session.FirstAsync(rows => rows.Text(0), "SELECT work FROM quoin_jobs"))!.Contains("Low tide")
            )
        );

        await first.SignalAsync(signal);
        await first.WaitAsync();
        restarted.SetResult(new Turn());
        (_, api) = await project.ServeAsync(api.Token);

        AssertWhole(await api.EventsAsync("GET", $"/api/jobs/{job}/events").ToListAsync());
        Assert.Single(fake.Requests);
        (await api.GetAsync("/api/content/Album/count")).Is("""{"count":1}""");
    }

    [Theory, BothEngines]
    public async Task Jobs_are_limited_private_and_can_be_cancelled(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync();
        fake.Respond = _ => new Turn("""{"title":"Low""", Ending.Stall);
        await using var site = await Site.StartAsync(engine, Album, fake.Settings(), new JobQuota(Concurrent: 1, PerMinute: 2));
        var (mine, theirs) = (await site.ClientAsync(Scopes.Compose), await site.ClientAsync(Scopes.Compose));

        for (var i = 0; i < 2; i++)
        {
            var path = $"/api/jobs/{(await StartAndLeaveAsync(mine))[0].Data.Id()}";
            Assert.Contains(
                "run at once",
                (await mine.SendAsync("POST", "/api/compose/Album", Prompt)).Refused(429, "rate_limited").Text("detail")
            );
            foreach (var (method, route) in ((string, string)[])[("GET", ""), ("GET", "/events"), ("POST", "/cancel"), ("POST", "/retry")])
                (await theirs.SendAsync(method, path + route)).Refused(404, "job_not_found");
            Assert.Equal("cancelled", (await mine.SendAsync("POST", $"{path}/cancel")).Expect(200).Text("state"));
            (await mine.EventsAsync("GET", $"{path}/events").LastAsync()).Data.Is(
                """{"code":"cancelled","message":"The job was cancelled."}"""
            );
        }

        Assert.Contains(
            "start in a minute",
            (await mine.SendAsync("POST", "/api/compose/Album", Prompt)).Refused(429, "rate_limited").Text("detail")
        );
        foreach (var (caller, visible) in new[] { (mine, 2), (theirs, 0), (site.Admin, 2) })
            Assert.Equal(visible, (await caller.GetAsync("/api/jobs")).Items().Count);
        (await site.Admin.GetAsync("/api/content/Album/count")).Is("""{"count":0}""");
    }

    [Theory, BothEngines]
    public async Task Unique_values_and_references_come_from_the_store(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(
            engine,
            "model Author { name: String } model Post { slug: String { required, unique }  author: Author { required } }",
            fake.Settings()
        );
        var composer = await site.ClientAsync(Scopes.Compose);
        var draft = (await site.Admin.CreateAsync("Author", """{"name":"Secret"}""")).Id();
        (await composer.SendAsync("POST", "/api/compose/Post", Prompt)).Refused(422, "nothing_to_refer_to");
        var author = (await site.Admin.CreateAsync("Author", """{"name":"Ada","_status":"published"}""")).Id();
        var other = await site.Admin.CreateAsync("Post", $$"""{"slug":"taken","author":"{{author}}"}""");
        foreach (var (slug, id) in ((string, string)[])[("free", draft), ("taken", author), ("free", author)])
            fake.Turns.Enqueue($$"""{"slug":"{{slug}}","author":"{{id}}"}""");

        (await composer.SendAsync("POST", "/api/compose/Post", Prompt))
            .Expect(201)
            .Stable()
            .Is($$"""{"slug":"free","author":"{{author}}","_status":"draft","_rev":1}""");

        var last = fake.Requests.Last();
        last["response_format"]!["json_schema"]!["schema"]!["properties"]!["author"].Is($$"""{"type":"string","enum":["{{author}}"]}""");
        Assert.Contains($"{author}: \"Ada\"", last.Items("messages")[0].Text("content"));
        Assert.Contains("slug: Another Post has the value \"taken\"", last.Items("messages")[^1].Text("content"));
        Assert.DoesNotContain("Secret", last.ToJsonString());
        (await composer.SendAsync("POST", "/api/compose/Post", $$"""{"prompt":"p","entry":"{{other.Id()}}"}""")).Refused(
            404,
            "entry_not_found"
        );
    }

    [Theory, BothEngines]
    public async Task Revising_a_published_entry_gives_it_unpublished_changes_within_the_named_fields(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync("""{"title":"Not allowed","scenes":["two","three"]}""");
        await using var site = await Site.StartAsync(engine, Album, fake.Settings());
        var album = await site.Admin.CreateAsync(
            "Album",
            """{"title":"Tides","scenes":["one","two"],"pictures":["/one.png","/two.png"],"_status":"published"}"""
        );
        var path = $"/api/content/Album/{album.Id()}";

        AssertWhole(
            await site
                .Admin.EventsAsync("POST", "/api/compose/Album", $$"""{"prompt":"p","entry":"{{album.Id()}}","fields":["scenes"]}""")
                .ToListAsync()
        );

        (await site.Admin.GetAsync(path)).Is(album);
        var draft = await site.Admin.GetAsync($"{path}?draft=true");
        draft
            .Fields()
            .Is($$"""{"$type":"Album","title":"Tides","scenes":["two","three"],"pictures":["/two.png","{{draft["pictures"]![1]}}"]}""");
        Assert.Equal("three", Assert.Single(fake.PictureRequests).Text("prompt"));
        Assert.Contains("""{"title":"Tides","scenes":["one","two"]}""", fake.Requests.Single().Items("messages")[1].Text("content"));

        fake.Turns.Enqueue(
            new Turn("""{"title":"⏸The LLM's"}""")
            {
                Pause = () => site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"title":"A person's"}"""),
            }
        );
        (
            await site.Admin.SendAsync("POST", "/api/compose/Album", $$"""{"prompt":"p","entry":"{{album.Id()}}","fields":["title"]}""")
        ).Refused(412, "edited_meanwhile");
        (
            await site.Admin.SendAsync("POST", "/api/compose/Album", $$"""{"prompt":"p","entry":"{{album.Id()}}","fields":["pictures"]}""")
        ).Refused(422, "invalid_values", "fields unknown_field");
        Assert.Equal("A person's", (await site.Admin.GetAsync($"{path}?draft=true")).Text("title"));
    }

    [Fact]
    public async Task A_failure_that_was_stored_with_its_status_still_reads()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "model A { a: String }", new() { ["QUOIN_LLM"] = "sample" });
        (await site.Admin.SendAsync("POST", "/api/compose/A", """{"prompt":"Anything"}""")).Expect(201);
        const string Error =
            """{"code":"edited_meanwhile","message":"Kept.","status":412,"errors":[{"path":"a","code":"b","message":"C."}]}""";

        await site.SqlAsync("UPDATE quoin_jobs SET state = 'failed', outcome = $1", $$"""{"error":{{Error}}}""");

        (await site.Admin.GetAsync("/api/jobs")).Items().Single()["error"].Is(Error);
    }

    [Theory, BothEngines]
    public async Task A_retry_counts_as_a_job(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync();
        fake.Respond = _ => Refusal;
        await using var site = await Site.StartAsync(engine, Album, fake.Settings(), new JobQuota(Concurrent: 5, PerMinute: 2));
        var path = $"/api/jobs/{(await site.Admin.SendAsync("POST", "/api/compose/Album", Prompt)).Expect(502).Text("job")}";

        (await site.Admin.SendAsync("POST", $"{path}/retry")).Expect(202);
        Assert.Equal("error", (await site.Admin.EventsAsync("GET", $"{path}/events").LastAsync()).Name);

        (await site.Admin.SendAsync("POST", $"{path}/retry")).Refused(429, "rate_limited");
        Assert.Equal(2, fake.Requests.Count);
    }

    [Theory, BothEngines]
    public async Task A_result_is_shown_under_the_names_in_force(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync("""{"title":"Tides"}""");
        await using var site = await Site.StartAsync(engine, "model Album { title: String }", fake.Settings());
        (await site.Admin.SendAsync("POST", "/api/compose/Album", Prompt)).Expect(201);

        await site.SyncAsync("""model Record @renamedFrom("Album") { name: String { renamedFrom: "title" } }""");

        var listed = (await site.Admin.GetAsync("/api/jobs")).Items().Single();
        var done = await site.Admin.EventsAsync("GET", $"/api/jobs/{listed.Id()}/events").LastAsync();
        Assert.Equal("Record", listed.Text("model"));
        foreach (var shown in new[] { listed, await site.Admin.GetAsync($"/api/jobs/{listed.Id()}"), done.Data })
            shown["value"].Fields().Is("""{"name":"Tides"}""");
    }
}
