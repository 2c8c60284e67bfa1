using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Tests.Support;

namespace Quoin.Tests.Pressure;

public sealed class TimeLimitTests
{
    [Theory, BothEngines]
    public async Task A_read_that_would_never_end_is_stopped(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String }");
        const string Endless = "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n FROM numbers) SELECT count(*) FROM numbers";
        await site.Admin.CreateAsync("A", "{}");
        var table = (await site.Store.SchemaAsync()).Require("A").Table;
        string[] slowing =
        [
            $"ALTER TABLE {table} RENAME TO hidden",
            $"CREATE VIEW {table} AS SELECT hidden.* FROM hidden WHERE ({Endless}) > 0",
        ];
        foreach (var sql in slowing)
            await site.Store.Database.RunAsync(Content.Storage.SessionMode.Write, async session => await session.ExecuteAsync(sql));
        await using var store = await Store.OpenAsync(site.Project.Database, [], DerivedTables.RebuildAllAsync);
        var entries = new EntryStore(store) { ReadTime = TimeSpan.FromSeconds(1) };

        var refusal = await Assert.ThrowsAsync<QuoinException>(() =>
            entries.ReadAsync(
                Site.Operator,
                reader => reader.CountAsync(reader.Schema.Require("A"), new()),
                TestContext.Current.CancellationToken
            )
        );

        Assert.Equal("too_slow", refusal.Errors.Single().Code);
    }

    [Fact]
    public async Task The_patterns_of_one_write_share_a_limit()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            """model A { blocks: B[] } model B @embedded { text: String { pattern: "^(?:(a|aa)+\\1x|a+)$" } }"""
        );

        // Each matches well within the limit for one, after some thousand false starts.
        var blocks = Bodies.ListOf($$"""{"text":"{{new string('a', 22)}}"}""", 100_000);

        var refusal = (await site.Admin.SendAsync("POST", "/api/content/A", $$"""{"blocks":{{blocks}}}""")).Expect(422);

        Assert.Contains("5 seconds in all", refusal.ToJsonString());
    }
}
