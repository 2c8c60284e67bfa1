using System.Collections.Concurrent;
using Quoin.Application;
using Quoin.Content.Storage;
using Quoin.Schema.Scalars;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class OperatingTests
{
    [Theory]
    [InlineData("", false)]
    [InlineData("10.0.0.0/8", false)]
    [InlineData("10.0.0.0/8, 127.0.0.1", true)]
    public async Task Forwarded_headers_count_only_from_a_configured_proxy(string proxies, bool isBelieved)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }");
        project.Environment["QUOIN_PROXIES"] = proxies;
        var (server, api) = await project.ServeAsync();
        var link = (await server.WaitForAsync(@"(/studio/enter/\S+)\s")).Groups[1].Value;

        var answer = await api.SendAsync("GET", link, null, ("X-Forwarded-For", "203.0.113.7"), ("X-Forwarded-Proto", "https"));

        Assert.Equal(isBelieved, answer.Header("Set-Cookie")!.Contains("secure"));
    }

    [Fact]
    public async Task Traces_and_metrics_reach_a_collector_and_neither_they_nor_the_log_hold_a_secret()
    {
        var received = new ConcurrentDictionary<string, string>();
        await using var collector = await LoopbackServer.StartAsync(async http =>
        {
            var body = await new StreamReader(http.Request.Body).ReadToEndAsync();
            received.AddOrUpdate(http.Request.Path.Value!, body, (_, earlier) => earlier + body);
        });
        await using var project = await Sandbox.CreateAsync("model A { a: String }");
        project.Write(".env", $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Url}\nQUOIN_LLM=sample");
        var (server, api) = await project.ServeAsync();

        (await api.WhereAsync("A", """{"a":"hushhush"}""")).Expect(200);
        (await api.SendAsync("GET", "/api/shared/hushhush")).Expect(404);
        (await api.SendAsync("POST", "/api/compose/A", """{"prompt":"hushhush"}""")).Expect(201);
        await server.SignalAsync("TERM");
        await server.WaitAsync();

        Assert.Contains("/api/content/{model}", received["/v1/traces"]);
        Assert.Matches("(?s)compose A.*gen_ai.usage.output_tokens", received["/v1/traces"]);
        Assert.Contains("http.server.request.duration", received["/v1/metrics"]);
        foreach (var secret in (string[])["hushhush", api.Token!])
            Assert.DoesNotContain(secret, server.Text + string.Concat(received.Values));
    }

    [Theory, BothEngines]
    public async Task Retention_erases_what_is_old_and_keeps_what_is_still_needed(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String }", new() { ["QUOIN_LLM"] = "sample" });
        var (edited, drafted) = (
            (await site.Admin.CreateAsync("A", "{}")).Id(),
            (await site.Admin.CreateAsync("A", """{"_status":"published"}""")).Id()
        );
        await site.Admin.UpdateAsync("A", edited, """{"a":"second"}""");
        await site.Admin.UpdateAsync("A", $"{drafted}?draft=true", """{"a":"pending"}""");
        await site.Admin.UpdateAsync("A", drafted, "{}");
        for (var i = 0; i < 2; i++)
            (await site.Admin.SendAsync("POST", "/api/compose/A", """{"prompt":"Anything"}""")).Expect(201);
        (await site.Admin.SendAsync("POST", $"/api/jobs/{(await site.Admin.GetAsync("/api/jobs")).Items()[0].Id()}/share")).Expect(200);
        await site.Store.Database.RunAsync(SessionMode.Write, async session =>
        {
            foreach (var due in (DateTime?[])[null, DateTime.UtcNow])
            {
                await session.ExecuteAsync(
                    "INSERT INTO quoin_deliveries (id, due_at, created_at) VALUES ($1, $2, $3)",
                    due is null ? "sent" : "waiting",
                    new Cell(ColumnType.Timestamp, due),
                    DateTime.UtcNow
                );
            }
        });

        async Task<string> LeftAsync(Retention retention, int daysLater)
        {
            await retention.SweepAsync(site.Store.Database, DateTime.UtcNow.AddDays(daysLater), default);
            var counts = (string[])
                ["quoin_jobs", "(SELECT DISTINCT job_id FROM quoin_job_events) AS jobs", "quoin_deliveries", "quoin_revisions"];
            return (await site.SqlAsync($"SELECT {string.Join(" || ' ' || ", counts.Select(table => $"(SELECT count(*) FROM {table})"))}"))[
                0
            ];
        }

        Assert.Equal("2 2 2 7", await LeftAsync(new Retention(RevisionDays: 30), 29));
        Assert.Equal("1 1 1 7", await LeftAsync(new Retention(), 91));
        Assert.Equal("1 1 1 6", await LeftAsync(new Retention(RevisionDays: 30), 31));
        Assert.Equal("pending", (await site.Admin.GetAsync($"/api/content/A/{drafted}?draft=true")).Text("a"));
    }

    [Theory, BothEngines]
    public async Task A_plain_request_costs_a_fixed_number_of_statements(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String { unique } }");
        var id = (await site.Admin.CreateAsync("A", """{"a":"x"}""")).Id();

        // Work in the background can only add statements, so the cheapest try is the request's own cost.
        async Task<int> CostAsync(Func<Task> request)
        {
            var least = int.MaxValue;
            for (var i = 0; i < 30; i++)
            {
                site.Statements.Clear();
                await request();
                least = Math.Min(least, site.Statements.Count(statement => !statement.Sql.Contains("advisory")));
            }
            return least;
        }

        Assert.Equal(2, await CostAsync(() => site.Admin.GetAsync($"/api/content/A/{id}")));
        Assert.Equal(2, await CostAsync(() => site.Admin.WhereAsync("A", """{"a":"x"}""")));
        // The caller, the schema's stamp, the row, its revision and the change feed.
        Assert.Equal(5, await CostAsync(() => site.Admin.CreateAsync("A", $$"""{"a":"{{Guid.NewGuid()}}"}""")));
    }

    [Theory, BothEngines]
    public async Task A_query_stops_when_its_caller_has_gone(Engine engine)
    {
        const string Endless = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT 1 - i FROM n) SELECT count(*) FROM n";
        await using var site = await Site.StartAsync(engine, "model A { a: Int }");
        using var leaving = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => site.Store.Database.RunAsync(SessionMode.Read, async session =>
            {
                session.Cancellation = leaving.Token;
                return await session.NumberAsync(Endless);
            }));

        Assert.Equal(
            ["100000"],
            await site.SqlAsync(Endless.Replace("1 - i FROM n", "i + 1 FROM n WHERE i < 100000").Replace("count(*)", "'' || count(*)"))
        );
    }
}
