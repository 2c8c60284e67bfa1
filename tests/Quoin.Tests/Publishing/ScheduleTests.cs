using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

/// <summary>Schedules in real processes, and what webhooks hear of publishing.</summary>
public sealed class ScheduleTests
{
    private const string Schema = "model Post { title: String { minLength: 2 }  slug: String { unique } } model Tag { name: String }";

    private readonly ConcurrentQueue<(string Path, JsonNode Body)> received = [];

    private static async Task<JsonNode> ScheduleAsync(Editor posts, string id, string action, DateTime at) =>
        (await posts.SendAsync("POST", $"/{id}/{action}?at={Timestamps.Format(at)}")).Expect(202);

    private static async Task<JsonNode> SettledAsync(ApiClient api, JsonNode release)
    {
        await Eventually.TrueAsync(async () =>
            (release = await api.GetAsync($"/api/releases/{release.Id()}")).Text("state") != "scheduled"
        );
        return release;
    }

    /// <summary>Lets the time of every schedule pass, and keeps their order.</summary>
    private static async Task MakeDueAsync(Sandbox project)
    {
        await using var database = DatabaseLocation.Open(project.Database);
        await database.RunAsync(SessionMode.Write, async session =>
        {
            foreach (
                var (id, at) in await session.ListAsync(rows => (rows.Text(0), rows.Timestamp(1)), "SELECT id, due_at FROM quoin_releases")
            )
                await session.ExecuteAsync("UPDATE quoin_releases SET due_at = $1 WHERE id = $2", at.AddYears(-2), id);
        });
    }

    private Task<LoopbackServer> ReceiverAsync() =>
        LoopbackServer.StartAsync(async http =>
            received.Enqueue((http.Request.Path, Json.Of(await new StreamReader(http.Request.Body).ReadToEndAsync())))
        );

    private List<JsonNode> At(string path) =>
        [.. received.Where(seen => seen.Path == path).Select(seen => seen.Body).OrderBy(body => body.Text("timestamp"))];

    [Theory, BothEngines]
    public async Task Those_that_fell_due_while_no_node_was_up_go_out_once_and_in_order(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Schema, engine);
        var (process, api) = await project.ServeAsync();
        var (posts, nextYear) = (new Editor(api), DateTime.UtcNow.AddYears(1));
        var ids = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => posts.CreateAsync("{}")));
        var releases = new List<JsonNode>();
        foreach (var id in ids)
            releases.AddRange([
                await ScheduleAsync(posts, id, "unpublish", nextYear.AddSeconds(1)),
                await ScheduleAsync(posts, id, "publish", nextYear),
            ]);
        await process.KillAsync();
        await MakeDueAsync(project);

        var nodes = await Task.WhenAll(project.ServeAsync(api.Token), project.ServeAsync(api.Token));
        foreach (var release in releases)
            Assert.Equal("published", (await SettledAsync(nodes[1].Api, release)).Text("state"));
        foreach (var id in ids)
            Assert.Equal("3 update, 2 publish, 1 create", await new Editor(nodes[0].Api).HistoryAsync(id));
    }

    [Fact]
    public async Task A_node_that_is_killed_inside_a_release_leaves_it_whole_to_another()
    {
        await using var project = await Sandbox.CreateAsync(Schema, Engine.Postgres);
        var (process, api) = await project.ServeAsync();
        var posts = new Editor(api);
        string[] ids = [await posts.CreateAsync("{}"), await posts.CreateAsync("{}")];
        var request = posts.ReleaseOf(ids);
        request["at"] = Timestamps.Format(DateTime.UtcNow.AddYears(1));
        var release = (await api.SendAsync("POST", "/api/releases", request)).Expect(201);

        await using var database = DatabaseLocation.Open(project.Database);
        await database.RunAsync(SessionMode.Write, async session =>
        {
            await session.ExecuteAsync("""SELECT id FROM "Post" WHERE id = $1 FOR UPDATE""", ids[1]);
            await MakeDueAsync(project);
            const string Waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))";
            await Eventually.TrueAsync(async () =>
                await posts.ListAsync("_status", "") == "draft,draft" && await session.NumberAsync(Waiting) == 1
            );
            await process.KillAsync();
        });

        var (_, other) = await project.ServeAsync(api.Token);
        Assert.Equal("published", (await SettledAsync(other, release)).Text("state"));
        foreach (var id in ids)
            Assert.Equal("2 publish, 1 create", await new Editor(other).HistoryAsync(id));
    }

    [Theory, BothEngines]
    public async Task It_is_never_early_and_receivers_hear_of_its_outcome_only_if_they_list_it(Engine engine)
    {
        await using var receiver = await ReceiverAsync();
        await using var project = await Sandbox.CreateAsync(Schema, engine);
        const string Listed = """ "secret": "whsec_c2VjcmV0", "events": ["release.published", "release.failed", "import.finished"]""";
        project.Write(
            "quoin.json",
            $$"""
            { "webhooks": [
              { "url": "{{receiver.Url}}/usual", "secret": "whsec_c2VjcmV0" },
              { "url": "{{receiver.Url}}/listed", {{Listed}} },
              { "url": "{{receiver.Url}}/tags", {{Listed}}, "models": ["Tag"] } ] }
            """
        );
        var (_, api) = await project.ServeAsync();
        var posts = new Editor(api);
        var id = await posts.CreateLiveAsync("""{"title":"Tides","slug":"old"}""");
        await posts.DraftAsync(id, """{"slug":"new"}""");
        var release = await ScheduleAsync(posts, id, "publish", DateTime.UtcNow.AddYears(1));
        await posts.TypeAsync(id, """{"title":"T"}""");
        var rival = await posts.CreateAsync("""{"slug":"new"}""");

        await MakeDueAsync(project);
        var failed = await SettledAsync(api, release);
        Assert.Equal(["entries[0].slug not_unique"], Editor.Problems(failed["error"]!, "errors"));
        (await posts.SendAsync("DELETE", $"/{rival}")).Expect(204);
        var at = Timestamps.Format(DateTime.UtcNow.AddSeconds(2));
        (await api.SendAsync("PATCH", $"/api/releases/{release.Id()}", $$"""{"at":"{{at}}"}""")).Expect(200);
        Assert.True(string.CompareOrdinal((await SettledAsync(api, release)).Text("publishedAt"), at) >= 0);
        (await api.SendAsync("POST", "/api/content/Tag/import?format=json", """[{"name":"a"}]""")).Expect(200);

        await Eventually.TrueAsync(async () =>
            (await api.GetAsync("/api/webhooks/deliveries")).Items().All(delivery => delivery.Text("state") == "delivered")
        );
        Assert.Equal(["release.failed", "release.published", "import.finished"], At("/listed").Select(body => body.Text("type")));
        At("/listed")[0]["data"].Is(failed.Without("problems"));
        Assert.Single(At("/tags"))["data"].Is("""{"model":"Tag","created":1,"updated":0,"unchanged":0}""");
        Assert.Equal(
            [
                "entry.created null",
                """entry.drafted {"slug":"old"}""",
                "entry.created null",
                "entry.deleted null",
                """entry.published {"slug":"old"}""",
                "entry.created null",
            ],
            At("/usual").Select(body => $"{body["type"]} {JsonText.Write(body["data"]!["previous"])}")
        );
    }
}
