using System.Diagnostics;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class FaultTests
{
    private static int Setting(string name, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var number) ? number : usual;

    [Theory, BothEngines]
    public async Task A_kill_under_concurrent_writes_loses_and_halves_none(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Ledger.Schema, engine);
        var (server, api) = await project.ServeAsync();
        await using var ledger = new Ledger(api);

        for (var kill = 0; kill < Setting("SOAK_KILLS", 2); kill++)
        {
            await ledger.ProgressAsync(Random.Shared.Next(10, 60));
            await server.KillAsync();
            (server, ledger.Api) = await project.ServeAsync(api.Token);
        }
        await ledger.VerifyAsync();
    }

    [Fact]
    public async Task The_server_rides_out_a_crash_of_PostgreSQL_and_is_not_ready_meanwhile()
    {
        await using var postgres = await PostgresServer.StartAsync();
        await using var project = await Sandbox.CreateAsync(Ledger.Schema, syncs: false);
        project.Environment["QUOIN_DATABASE"] = await postgres.NewDatabaseAsync();
        (await project.RunAsync("sync")).Succeeded();
        var (_, api) = await project.ServeAsync();
        await using var ledger = new Ledger(api);
        await ledger.ProgressAsync();

        await postgres.ControlAsync("stop");
        await ledger.RefusalAsync();
        var during = ((await api.SendAsync("GET", "/healthz")).Status, (await api.SendAsync("GET", "/readyz")).Status);
        await postgres.ControlAsync("start");

        Assert.Equal((200, 503), during);
        await ledger.ProgressAsync(50);
        await Eventually.TrueAsync(async () => (await api.SendAsync("GET", "/readyz")).Status == 200);
        await ledger.VerifyAsync();
    }

    [Theory, BothEngines]
    public async Task A_full_disk_refuses_writes_until_there_is_room(Engine engine)
    {
        await using var disk = await SmallDisk.MountAsync();
        await using var postgres = engine == Engine.Postgres ? await PostgresServer.StartAsync() : null;
        await using var project = await Sandbox.CreateAsync(Ledger.Schema, syncs: false);
        var folder = Directory.CreateDirectory(Path.Combine(disk.Folder, "data")).FullName;
        project.Environment["QUOIN_DATABASE"] = postgres is null ? $"{folder}/content.db" : await postgres.NewDatabaseAsync(folder);
        (await project.RunAsync("sync")).Succeeded();
        var (server, api) = await project.ServeAsync();
        await using var ledger = new Ledger(api, textLength: 4000);
        await ledger.ProgressAsync();

        var refusal = ledger.RefusalAsync();
        disk.Fill();
        await refusal;
        await server.WaitForAsync("disk_full");
        Assert.NotEmpty((await api.ListAsync("Half")).Items());
        disk.Free();

        await ledger.ProgressAsync();
        await ledger.VerifyAsync();
    }

    /// <summary>A limit on file size fails writes with another error than a full disk does, and needs no privileges.</summary>
    [Fact]
    public async Task A_disk_that_takes_no_more_refuses_writes_until_it_does()
    {
        Repository.Require(File.Exists("/usr/bin/prlimit"), "prlimit", "It comes with util-linux.");
        await using var project = await Sandbox.CreateAsync(Ledger.Schema);
        var token = await project.TokenAsync();
        var server = project.StartProgram("sh", "-c", "trap '' XFSZ; exec \"$0\" serve --port 0", Repository.Executable);
        var api = new ApiClient((await server.WaitForAsync(@"on (http://[\d.:]+)\s")).Groups[1].Value, token);
        async Task LimitAsync(string bytes) =>
            (await Child.RunAsync("prlimit", ["--pid", $"{server.Id}", $"--fsize={bytes}:"], ".")).Succeeded();
        await using var ledger = new Ledger(api, textLength: 4000);
        await ledger.ProgressAsync();

        var refusal = ledger.RefusalAsync();
        await LimitAsync("500000");
        await refusal;
        Assert.NotEmpty((await api.ListAsync("Half")).Items());

        await LimitAsync("unlimited");
        await ledger.ProgressAsync();
        await ledger.VerifyAsync();
    }

    [Theory, BothEngines]
    public async Task A_write_waits_for_another_process_to_unlock_and_a_SIGTERM_waits_for_the_write(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Ledger.Schema, engine);
        var (server, api) = await project.ServeAsync();
        await api.CreateAsync("Half", """{"pair":"a","key":"a"}""");
        await using var other = DatabaseLocation.Open(project.Database);

        Task<Answer> write = null!;
        await other.RunAsync(SessionMode.Exclusive, async _ =>
        {
            write = api.SendAsync("POST", "/api/content/Half", """{"pair":"b","key":"b"}""");
            Assert.Single((await api.ListAsync("Half")).Items());
            await Task.Delay(1000);
            await server.SignalAsync("TERM");
            await Task.Delay(500);
            Assert.False(write.IsCompleted || server.HasExited);
        });

        (await write).Expect(201);
        (await server.WaitAsync()).Succeeded();
        Assert.Equal(2, (await project.RunAsync("export", "Half")).Succeeded().Json.Items().Count);
    }

    /// <summary>Both engines at once, since each takes the whole wait.</summary>
    [Fact]
    public Task A_lock_that_is_kept_refuses_writes_in_the_end_and_never_holds_up_reads() =>
        Task.WhenAll(OutlastLockAsync(Engine.Sqlite), OutlastLockAsync(Engine.Postgres));

    /// <summary>scripts/soak runs this.</summary>
    [Theory(Explicit = true), BothEngines]
    public async Task Memory_stays_flat_under_mixed_load(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Ledger.Schema, engine);
        var (server, api) = await project.ServeAsync();
        await using var ledger = new Ledger(api);
        var samples = new List<long>();

        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < Setting("SOAK_SECONDS", 600))
        {
            foreach (var half in (await api.ListAsync("Half", "orderBy=-createdAt&limit=10")).Items())
            {
                await api.UpdateAsync("Half", half.Id(), """{"_status":"published"}""");
                await api.ListAsync("Half", $$"""where={"pair":"{{half.Text("pair")}}"}&draft=true""");
            }
            samples.Add(
                long.Parse(
                    File.ReadLines($"/proc/{server.Id}/status").First(line => line.StartsWith("RssAnon", StringComparison.Ordinal)).Split()[
                        ^2
                    ]
                ) >> 10
            );
        }

        var thirds = samples.Chunk((samples.Count / 3) + 1).Select(third => third.Max()).ToList();
        TestContext.Current.SendDiagnosticMessage(
            $"{engine}: {ledger.Answered} batches; most MiB in each third: {string.Join(", ", thirds)}"
        );
        Assert.InRange(thirds[^1], 0, thirds[^2] * 1.15);
    }

    private static async Task OutlastLockAsync(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", engine);
        var token = await project.TokenAsync();
        await using var other = DatabaseLocation.Open(project.Database);
        List<Task<Answer>> writes = [];

        var api = await other.RunAsync(SessionMode.Exclusive, async _ =>
        {
            var (server, api) = await project.ServeAsync(token);

            // More than a node has connections.
            writes.AddRange(Enumerable.Range(0, 30).Select(_ => api.SendAsync("POST", "/api/content/A", "{}")));
            for (var first = Task.WhenAny(writes); !first.IsCompleted; await Task.Delay(500))
                Assert.Empty((await api.ListAsync("A")).Items());
            (await await Task.WhenAny(writes)).Refused(503, "database_locked");
            await server.WaitForAsync("No sign-in link could be made");
            return api;
        });

        var stored = (await Task.WhenAll(writes)).Count(answer => answer.Status == 201);
        await api.CreateAsync("A", "{}");
        (await api.GetAsync("/api/content/A/count")).Is($$"""{"count":{{stored + 1}}}""");
    }
}
