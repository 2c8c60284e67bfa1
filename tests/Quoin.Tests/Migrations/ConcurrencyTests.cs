using System.Collections.Concurrent;
using Quoin.Content.Conversion;
using Quoin.Content.Engines;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class ConcurrencyTests
{
    [Theory, BothEngines]
    public async Task Of_two_syncs_from_one_schema_one_is_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: Int }");
        SyncRequest[] requests = [Schemas.To("model A { a: Int  b: Int }"), Schemas.To("model A { a: Int  c: Int }")];
        var plans = await Task.WhenAll(requests.Select(site.Migrator.PlanAsync));

        var errors = await Task.WhenAll(
            requests.Zip(plans, (request, plan) =>
                Record.ExceptionAsync(() => site.Migrator.ApplyAsync(request, plan, Impact.Safe)).AsTask()
            )
        );

        Assert.Equal([null, "schema_changed"], errors.Select(error => (error as QuoinException)?.Code).Order());
        Assert.Equal(2, (await site.Migrator.HistoryAsync()).Count);
    }

    [Theory, BothEngines]
    public async Task A_row_written_after_the_plan_can_still_block_it_or_need_a_new_answer(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """union T = "a" | "b"  model A { a: String  t: T }""");
        SyncRequest[] requests =
        [
            Schemas.To("""union T = "a" | "b"  model A { a: String { maxLength: 1 }  t: T }"""),
            Schemas.To("""union T = "a"  model A { a: String  t: T }"""),
        ];
        var plans = await Task.WhenAll(requests.Select(site.Migrator.PlanAsync));
        await site.Admin.CreateAsync("A", """{"a":"long","t":"b"}""");

        var outcomes = await Task.WhenAll(requests.Zip(plans, (request, plan) => site.Migrator.ApplyAsync(request, plan, Impact.Warning)));

        Assert.Equal([(false, Impact.Blocked), (false, Impact.Destructive)], outcomes.Select(plan => (plan.Applied, plan.Impact)));
    }

    [Theory, BothEngines]
    public async Task Writes_in_flight_are_all_converted_and_the_server_follows_another_process(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync("model A { n: Int { required } }", engine);
        var (_, api) = await project.ServeAsync();
        var (answered, next) = (new ConcurrentBag<int>(), 0);
        project.WriteSchema("model A { n: Float { required } }");

        var sync = project.RunAsync("sync", "--force");
        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(async _ =>
                {
                    while (!sync.IsCompleted)
                        answered.Add((int)(await api.CreateAsync("A", $$"""{"n":{{Interlocked.Increment(ref next)}}}"""))["n"]!);
                })
        );

        (await sync).Succeeded();
        await api.CreateAsync("A", """{"n":0.5}""");
        Assert.Equal(
            [0.5, .. answered.Order()],
            (await project.RunAsync("export", "A")).Json.Items().Select(entry => (double)entry["n"]!).Order()
        );
    }

    [Theory, BothEngines]
    public async Task A_kill_in_mid_sync_leaves_wholly_the_old_state(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync("model A { n: String  gone: String }", engine);
        // SQLite writes to its log before the commit only once the rows outgrow its cache.
        var filler = new string('x', engine == Engine.Sqlite ? 1200 : 1);
        project.Write("rows.jsonl", string.Join('\n', Enumerable.Range(0, 30_000).Select(i => $$"""{"n":"0{{i}}","gone":"{{filler}}"}""")));
        (await project.RunAsync("import", "A", "rows.jsonl")).Succeeded();
        var before = (await project.RunAsync("export", "A")).Out;
        project.WriteSchema("model A { n: Int { unique } } model B { }");
        var log = new FileInfo(project.Database + "-wal");
        await using var observer = DatabaseLocation.Open(project.Database);

        // The kill comes once the sync is seen writing converted rows.
        var sync = project.Start("sync", "--force");
        await Eventually.TrueAsync(async () =>
            sync.HasExited
            || (
                engine == Engine.Sqlite
                    ? new FileInfo(log.FullName) is { Exists: true, Length: > 100_000 }
                    : await observer.RunAsync(SessionMode.Read, async session =>
                        await session.NumberAsync(
                            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'UPDATE quoin_entries%'"
                        )
                    ) > 0
            )
        );
        await sync.KillAsync();

        Assert.DoesNotContain("Applied", sync.Text);
        Assert.Equal(before, (await project.RunAsync("export", "A")).Out);
        Assert.Single((await project.RunAsync("sync", "--history", "--json")).Json.Items());
        (await project.RunAsync("sync", "--force")).Succeeded();
        Assert.Equal(Enumerable.Range(0, 30_000), (await project.RunAsync("export", "A")).Json.Items().Select(entry => (int)entry["n"]!));
    }
}
