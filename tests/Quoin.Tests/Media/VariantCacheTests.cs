using NetVips;
using Quoin.Application.Assets;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class VariantCacheTests
{
    private static byte[] Noise(int side) => Image.Gaussnoise(side, side).Cast(Enums.BandFormat.Uchar).PngsaveBuffer(compression: 1);

    private static List<string> VariantsIn(Sandbox project, bool usesS3 = false) =>
        [
            .. Directory
                .EnumerateFiles(project.PathOf(usesS3 ? "../s3" : ".quoin/assets"), usesS3 ? "*_object" : "*", SearchOption.AllDirectories)
                .Where(path => path.Contains("/variants/"))
                .Select(path => Path.GetFileName(path).Split('x')[0])
                .Order(),
        ];

    [Theory]
    [InlineData(Engine.Sqlite, false)]
    [InlineData(Engine.Postgres, true)]
    public async Task Two_nodes_make_one_once_and_neither_serves_it_after_a_delete(Engine engine, bool usesS3)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Image }", engine);
        if (usesS3)
            await UploadTests.UseS3Async(project);
        // A second making would be refused.
        project.Write("quoin.json", """{"images":{"variantsPerMinute":1}}""");
        var (_, first) = await project.ServeAsync();
        var (_, second) = await project.ServeAsync(first.Token);
        var asset = await first.UploadAsync(Noise(2000), "noise.png");
        var address = $"{asset.Text("url")}?w=900&format=webp";

        var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(i => (i % 2 == 0 ? first : second).FetchAsync(address)));

        Assert.Equal(900, Image.NewFromBuffer(answers[0].Bytes).Width);
        Assert.All(answers, answer => Assert.Equal(answers[0].Bytes, answer.Bytes));
        Assert.Equal(answers[0].Bytes, (await second.FetchAsync($"{address}&q=80&fit=cover&focus=0,0")).Bytes);
        (await second.SendAsync("GET", $"{asset.Text("url")}?w=901")).Refused(429, "rate_limited");
        Assert.Equal(["900"], VariantsIn(project, usesS3));
        Assert.Contains("and 1 asset,", (await project.RunAsync("backup", "backup.zip")).Succeeded().Error);

        (await first.SendAsync("DELETE", $"/api/assets/{asset.Text("name")}")).Expect(204);

        Assert.Empty(VariantsIn(project, usesS3));
        foreach (var gone in (string[])[address, asset.Text("url")])
            (await second.SendAsync("GET", gone)).Refused(404, "asset_not_found");
    }

    [Theory, BothEngines]
    public async Task The_longest_unused_go_when_the_cache_is_full_and_a_cached_one_costs_no_statement(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "", variants: new VariantQuota(CacheBytes: 500_000, PerMinute: 100));
        var asset = await site.Admin.UploadAsync(Noise(420), "noise.png");
        async Task UseAsync(params int[] widths)
        {
            foreach (var width in widths)
                Assert.Equal(width, (await site.Admin.VariantAsync(asset, $"w={width}")).Width);
        }

        // Each has some 140 KB, so three fit.
        await UseAsync(410, 411, 412);
        site.Statements.Clear();
        await UseAsync(410);
        Assert.DoesNotContain(site.Statements, statement =>
            statement.Sql.Contains("quoin_variants") || statement.Sql.Contains("quoin_asset")
        );
        await UseAsync(413);
        Assert.Equal(["410", "412", "413"], VariantsIn(site.Project));

        await site.Admin.VariantAsync(await site.Admin.UploadAsync(Noise(1000), "larger-than-the-cache.png"), "w=1000");
        Assert.Equal(["410", "412", "413"], VariantsIn(site.Project));
    }

    [Theory, BothEngines]
    public async Task A_claim_of_a_node_that_died_runs_out_and_files_off_the_account_are_swept(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "");
        var asset = await site.Admin.UploadAsync(Png(), "a.png");
        var folder = AssetStore.VariantsOf(asset.Text("name"));
        await site.Store.Database.WriteAsync(async session =>
        {
            await new VariantRows(session).ClaimAsync($"{folder}20x16383-q0.png", asset.Text("name"), "dead");
            return await session.ExecuteAsync($"UPDATE quoin_variants SET used_at = {session.Dialect.Now(TimeSpan.FromSeconds(1))}");
        });

        Assert.Equal(20, (await site.Admin.VariantAsync(asset, "w=20")).Width);
        Assert.Empty(await site.SqlAsync("SELECT maker FROM quoin_variants WHERE maker IS NOT NULL"));

        site.Project.Write($".quoin/assets/{folder}30x30-q0.png", Png());
        await site.Backend.Media.Variants.SweepAsync(default);
        Assert.Equal(["20"], VariantsIn(site.Project));
    }

    [Fact]
    public async Task Whoever_asks_for_many_keeps_another_waiting_for_one_turn_alone()
    {
        using var turns = new Application.Pictures.FairTurns(2);
        var (started, held) = (new System.Collections.Concurrent.ConcurrentQueue<string>(), new SemaphoreSlim(0));
        Task<bool> AskAsync(string asker) =>
            turns.RunAsync(
                asker,
                () =>
                {
                    started.Enqueue(asker);
                    return held.WaitAsync(TimeSpan.FromMinutes(1));
                },
                default
            );
        List<Task> asking = [.. Enumerable.Range(0, 10).Select(_ => AskAsync("greedy")), AskAsync("modest")];

        held.Release();
        await Eventually.TrueAsync(() => started.Count == 3);

        Assert.Equal(["greedy", "greedy", "modest"], started);
        held.Release(10);
        await Task.WhenAll(asking);
    }

    [Theory, BothEngines]
    public async Task A_delete_while_variants_are_being_made_leaves_none(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "");
        var asset = await site.Admin.UploadAsync(Noise(2000), "noise.png");
        var asking = Enumerable
            .Range(1500, 6)
            .Select(width => site.Admin.SendAsync("GET", $"{asset.Text("url")}?w={width}&format=webp"))
            .ToList();
        await Task.WhenAny(asking);

        (await site.Admin.SendAsync("DELETE", $"/api/assets/{asset.Text("name")}")).Expect(204);

        Assert.All(await Task.WhenAll(asking), answer => Assert.Contains(answer.Status, (int[])[200, 404]));
        Assert.Empty(VariantsIn(site.Project));
        Assert.Empty(await site.SqlAsync("SELECT file FROM quoin_variants"));
    }
}
