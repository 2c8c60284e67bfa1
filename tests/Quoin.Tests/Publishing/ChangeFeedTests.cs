using Quoin.Application;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

public sealed class ChangeFeedTests
{
    private const string Schema =
        """model Post { title: String { minLength: 2 }  tag: Tag? { onDelete: "unset" } } model Tag { name: String }""";

    private static async Task<string> NextAsync(IAsyncEnumerator<ServerEvent> events)
    {
        Assert.True(await events.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.Equal(events.Current.Id, (long)events.Current.Data["position"]!);
        return events.Current.Name == "ready" ? "ready" : $"{events.Current.Data["type"]} {events.Current.Data["id"]}".Trim();
    }

    private static async Task ImportAsync(Site site, int rows, string status) =>
        (
            await site.Admin.SendAsync(
                "POST",
                $"/api/content/Post/import?format=json&status={status}",
                $"[{string.Join(',', Enumerable.Repeat("""{"title":"Row"}""", rows))}]"
            )
        ).Expect(200);

    [Theory, BothEngines]
    public async Task Each_caller_is_told_only_of_what_they_may_read(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var (reader, previewer) = (
            await Poller.StartAsync(await site.ClientAsync(Scopes.ContentRead)),
            await Poller.StartAsync(await site.ClientAsync(Scopes.ContentPreview))
        );
        async Task ExpectAsync(string forReader, string forPreviewer) =>
            Assert.Equal((forReader, forPreviewer), (await reader.NextAsync(), await previewer.NextAsync()));

        var start = reader.Position;
        var tag = await new Editor(site.Admin, "Tag").CreateAsync("{}");
        var id = (await posts.BeginAsync("""{"title":"T"}""")).Id();
        await posts.DraftAsync(id, $$"""{"title":"Tides","tag":"{{tag}}"}""");
        await ExpectAsync("", "changed Tag, changed Post, changed Post");
        Assert.Equal(start, (long)(await reader.Api.GetAsync("/api/changes"))["position"]!);

        await posts.PublishAsync(id);
        await ExpectAsync("changed Post", "changed Post");
        await posts.TypeAsync(id, """{"title":"Waves"}""");
        var release = await posts.PinAsync($"-{id}");
        await ExpectAsync("", "changed Post, changed Post");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{tag}")).Expect(204);
        await ExpectAsync("changed Post", "removed Tag, changed Post");
        (await posts.ReleaseAsync(release)).Expect(200);
        await ExpectAsync("removed Post", "changed Post");

        var glimpse = $$"""{"operations":[{"op":"publish","model":"Post","id":"{{id}}"},{"op":"delete","model":"Post","id":"{{id}}"}]}""";
        (await site.Admin.SendAsync("POST", "/api/batch", glimpse)).Expect(200);
        (await posts.SendAsync("POST", "", """{"title":"T","_status":"published"}""")).Expect(422);
        await ExpectAsync("", "removed Post");
    }

    [Theory, BothEngines]
    public async Task A_large_import_a_sync_an_old_position_and_a_restore_are_one_reset_each(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var reader = await Poller.StartAsync(await site.ClientAsync(Scopes.ContentRead));
        var early = await Poller.StartAsync(reader.Api);

        await ImportAsync(site, 2, "published");
        await ImportAsync(site, 101, "draft");
        await ImportAsync(site, 101, "published");
        await site.SyncAsync(Schema + " model More { a: Int }");
        Assert.Equal("changed Post, changed Post, reset Post, reset", await reader.NextAsync());
        Assert.Single((await reader.Api.GetAsync($"/api/changes?after={early.Position}&limit=1")).Items());

        await ImportAsync(site, 1, "draft");
        await new Retention().SweepAsync(site.Store.Database, DateTime.UtcNow.AddDays(8), default);
        Assert.Equal(("", "reset", ""), (await reader.NextAsync(), await early.NextAsync(), await early.NextAsync()));

        await site.Store.BackUpAsync(Site.Operator, site.Backend.Media.Files, site.Project.PathOf("all.zip"));
        await using var copy = await Site.StartAsync(engine, "");
        await copy.Store.RestoreAsync(Site.Operator, copy.Backend.Media.Files, site.Project.PathOf("all.zip"));
        reader.Api = reader.Api with { Url = copy.Admin.Url };
        Assert.Equal(("reset", ""), (await reader.NextAsync(), await reader.NextAsync()));
    }

    [Theory, BothEngines]
    public async Task A_stream_resumes_where_it_broke_and_ends_with_its_token(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var (token, secret) = await site.Store.Tokens.CreateAsync(Scopes.ContentRead);
        var reader = site.Admin with { Token = secret };

        long last;
        await using (var events = reader.EventsAsync("GET", "/api/changes").GetAsyncEnumerator())
        {
            Assert.Equal("ready", await NextAsync(events));
            await posts.CreateAsync("{}");
            Assert.Equal($"changed {await posts.CreateLiveAsync("""{"title":"First"}""")}", await NextAsync(events));
            last = events.Current.Id;
        }

        // More than one page of the database, and more than the node keeps in memory.
        for (var i = 0; i < 21; i++)
            await ImportAsync(site, 100, "published");
        await using var resumed = reader
            .EventsAsync("GET", "/api/changes?after=1", null, ("Last-Event-ID", $"{last}"))
            .GetAsyncEnumerator();
        Assert.Equal("ready", await NextAsync(resumed));
        var missed = new HashSet<string>();
        while (missed.Count < 2100)
            Assert.True(missed.Add(await NextAsync(resumed)));
        Assert.Equal($"changed {await posts.CreateLiveAsync("""{"title":"Live"}""")}", await NextAsync(resumed));

        await site.Store.Tokens.RevokeAsync(token.Id);
        await posts.CreateLiveAsync("""{"title":"Too late"}""");
        Assert.False(await resumed.MoveNextAsync());
    }

    [Fact]
    public async Task A_node_asks_once_for_all_of_its_followers()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);
        var posts = new Editor(site.Admin);
        var followers = Enumerable.Range(0, 50).Select(_ => site.Admin.EventsAsync("GET", "/api/changes").GetAsyncEnumerator()).ToList();
        async Task AllHearAsync(string expected) =>
            Assert.All(await Task.WhenAll(followers.Select(NextAsync)), heard => Assert.Equal(expected, heard));
        await AllHearAsync("ready");
        await AllHearAsync($"changed {await posts.CreateAsync("{}")}");
        await AllHearAsync($"changed {await posts.CreateAsync("{}")}");

        site.Statements.Clear();
        var from = followers[0].Current.Id;
        await AllHearAsync($"changed {await posts.CreateAsync("{}")}");

        // The poll repeats until the write is there, so only its being fewer than the followers is certain.
        Assert.InRange(site.Statements.Count(statement => statement.Sql.Contains("FROM quoin_tokens")), 2, 3);
        Assert.InRange(
            site.Statements.Count(statement => statement.Sql.Contains("seq >= $1") && Equals(statement.Arguments[0], from)),
            1,
            followers.Count - 1
        );
        foreach (var follower in followers)
            await follower.DisposeAsync();
    }

    [Fact]
    public async Task On_PostgreSQL_a_follower_misses_no_write_that_commits_after_a_later_one()
    {
        await using var project = await Sandbox.CreateAsync(Schema, Engine.Postgres);
        var (_, first) = await project.ServeAsync();
        var (_, second) = await project.ServeAsync(first.Token);
        await using var events = second.EventsAsync("GET", "/api/changes").GetAsyncEnumerator();
        Assert.Equal("ready", await NextAsync(events));
        var poller = await Poller.StartAsync(first);

        // A trigger holds each commit of a slow post up, after its row of the feed has been written.
        await using var database = Content.Engines.DatabaseLocation.Open(project.Database);
        await database.RunAsync(SessionMode.Write, async session =>
        {
            await session.ExecuteAsync(
                "CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NULL; END'"
            );
            await session.ExecuteAsync(
                "CREATE CONSTRAINT TRIGGER hold AFTER INSERT ON quoin_revisions INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.status = 'archived') EXECUTE FUNCTION hold()"
            );
        });
        var slow = await database.RunAsync(SessionMode.Write, async session =>
        {
            await session.ExecuteAsync("SELECT pg_advisory_xact_lock(7)");
            var held = new Editor(first).CreateAsync("""{"_status":"archived"}""");
            await Eventually.TrueAsync(async () =>
                await session.NumberAsync("SELECT count(*) FROM pg_locks WHERE objid = 7 AND NOT granted") == 1
            );
            Assert.Equal($"changed {await new Editor(second, "Tag").CreateAsync("{}")}", await NextAsync(events));
            Assert.Equal("changed Tag", await poller.NextAsync());
            return held;
        });
        Assert.Equal($"changed {await slow}", await NextAsync(events));
        Assert.Equal("changed Post", await poller.NextAsync());

        var writing = Task.WhenAll(Enumerable.Range(0, 300).Select(i => new Editor(i % 2 == 0 ? first : second).CreateAsync("{}")));
        while (!writing.IsCompleted)
            await poller.NextAsync();
        await poller.NextAsync();
        var streamed = new List<string>();
        while (streamed.Count < 300)
            streamed.Add((await NextAsync(events))["changed ".Length..]);
        Assert.Equal(poller.Ids[2..], streamed);
        Assert.Equal((await writing).Order(), streamed.Order());
    }

    private sealed class Poller
    {
        public required ApiClient Api { get; set; }

        public long Position { get; private set; }

        public List<string> Ids { get; } = [];

        public static async Task<Poller> StartAsync(ApiClient api) =>
            new() { Api = api, Position = (long)(await api.GetAsync("/api/changes"))["position"]! };

        public async Task<string> NextAsync()
        {
            var page = await Api.GetAsync($"/api/changes?after={Position}");
            Position = (long)page["position"]!;
            Ids.AddRange(page.Items().Select(item => $"{item["id"]}"));
            return string.Join(", ", page.Items().Select(item => $"{item["type"]} {item["model"]}".Trim()));
        }
    }
}
