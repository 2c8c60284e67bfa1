using Quoin.Application.Hosting;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class IdleNodeTests
{
    [Fact]
    public void Looks_thin_out_to_one_in_the_longest_pause()
    {
        var looks = new List<TimeSpan> { TimeSpan.FromSeconds(10) };
        while (looks.Count < 12)
            looks.Add(looks[^1] + Pace.UntilNextLook(looks[^1], TimeSpan.FromHours(1)));

        Assert.Equal([10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120, 8720, 12_320], looks.Select(look => look.TotalSeconds));
    }

    [Fact]
    public async Task An_idle_node_leaves_the_database_alone_but_keeps_its_appointments_and_wakes_for_a_request()
    {
        var received = 0;
        await using var receiver = await LoopbackServer.StartAsync(_ =>
        {
            Interlocked.Increment(ref received);
            return Task.CompletedTask;
        });
        await using var project = await Sandbox.CreateAsync("model A { a: String }", Engine.Postgres);
        project.Write("quoin.json", $$"""{"webhooks":[{"url":"{{receiver.Url}}","secret":"whsec_c2VjcmV0"}]}""");
        project.Write("rows.json", """[{"a":"x"}]""");
        (await project.RunAsync("import", "A", "rows.json")).Succeeded();
        await using var database = Content.Engines.DatabaseLocation.Open(project.Database + "?application_name=onlooker");
        await database.WriteAsync(session => session.ExecuteAsync("UPDATE quoin_deliveries SET due_at = now() + interval '15 seconds'"));
        var (_, api) = await project.ServeAsync();
        const string Recent = """
            SELECT count(*) FROM pg_stat_activity
            WHERE datname = current_database() AND application_name = 'quoin' AND state_change > now() - interval '3 seconds'
            """;

        await Eventually.TrueAsync(() => received == 1);
        await Eventually.TrueAsync(async () => await database.ReadAsync(session => session.NumberAsync(Recent)) == 0);
        await api.CreateAsync("A", "{}");
        await Eventually.TrueAsync(() => received == 2);
    }
}
