using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>What a node must not take from its own memory or its own clock.</summary>
public sealed class StoreLifeTests
{
    private static async Task EmptyAsync(Sandbox project, Engine engine)
    {
        if (engine == Engine.Sqlite)
        {
            foreach (var file in Directory.GetFiles(project.PathOf(".quoin"), "content.db*"))
                File.Delete(file);
            return;
        }

        await using var database = DatabaseLocation.Open(project.Database);
        foreach (var sql in (string[])["DROP SCHEMA public CASCADE", "CREATE SCHEMA public"])
            await database.RunAsync(SessionMode.Write, async session => await session.ExecuteAsync(sql));
    }

    [Theory, BothEngines]
    public async Task A_node_never_uses_a_schema_from_another_life_of_its_store(Engine engine)
    {
        const string First = "model Post { title: String }";
        await using var project = await Sandbox.CreateAsync(First, engine);
        var (_, api) = await project.ServeAsync();
        (await project.RunAsync("backup", "first.zip")).Succeeded();
        project.WriteSchema(First.Replace("}", "privateNote: String }"));
        (await project.RunAsync("sync")).Succeeded();
        await api.CreateAsync("Post", """{"privateNote":"Private"}""");

        await EmptyAsync(project, engine);
        (await project.RunAsync("restore", "first.zip")).Succeeded();
        project.WriteSchema(First.Replace("}", "headline: String }"));
        (await project.RunAsync("sync")).Succeeded();

        (await api.SendAsync("POST", "/api/content/Post", """{"privateNote":"Private"}""")).Refused(
            422,
            "invalid_values",
            "privateNote unknown_field"
        );
        await api.CreateAsync("Post", """{"headline":"Public"}""");
        (await project.RunAsync("export", "Post")).Succeeded().Json.Pluck("headline").Is("""["Public"]""");
    }

    [Fact]
    public async Task A_node_whose_clock_is_ahead_leaves_a_running_job_alone()
    {
        var released = new TaskCompletionSource();
        await using var fake = await FakeLlm.StartAsync();
        fake.Respond = _ => new Turn("""{"title":"Low⏸ tide"}""") { Pause = () => released.Task };
        await using var project = await Sandbox.CreateAsync("model Album @entry { title String }", Engine.Postgres);
        fake.Serve(project);
        var (_, api) = await project.ServeAsync();
        var job = (await Composing.JobTests.StartAndLeaveAsync(api))[0].Data.Id();

        var fast = project.StartProgram(
            "faketime",
            "-m",
            "--exclude-monotonic",
            "-f",
            "+1h",
            Repository.Executable,
            "serve",
            "--port",
            "0"
        );
        var ahead = api with { Url = (await fast.WaitForAsync(@"on (http://[\d.:]+)\s")).Groups[1].Value };
        // Long enough for it to look for abandoned jobs more than once.
        await Task.Delay(TimeSpan.FromSeconds(3), TestContext.Current.CancellationToken);
        released.SetResult();

        Assert.Equal("done", (await ahead.EventsAsync("GET", $"/api/jobs/{job}/events").LastAsync()).Name);
        Assert.Single(fake.Requests);
    }

    [Theory, BothEngines]
    public async Task Sessions_and_counts_of_attempts_are_swept_once_they_have_run_out(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String }");
        const string Account = """{"email":"editor@example.com","password":"long enough"}""";
        (await site.Admin.SendAsync("POST", "/api/users", Account)).Expect(201);
        (await (site.Admin with { Token = null }).SendAsync("POST", "/api/session", Account, ("X-Quoin-Csrf", "1"))).Expect(204);
        const string Left = "SELECT 'session' FROM quoin_sessions UNION SELECT 'attempt' FROM quoin_attempts ORDER BY 1";
        Task SweepAsync(int daysAhead) =>
            new Application.Retention().SweepAsync(
                site.Store.Database,
                DateTime.UtcNow.AddDays(daysAhead),
                TestContext.Current.CancellationToken
            );

        await SweepAsync(0);
        Assert.Equal(["attempt", "session"], await site.SqlAsync(Left));
        await SweepAsync(100);
        Assert.Empty(await site.SqlAsync(Left));
    }
}
