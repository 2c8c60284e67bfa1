using System.Text.Json.Nodes;
using Quoin.Tests.Support;
using static Quoin.Tests.Pressure.Bodies;

namespace Quoin.Tests.Pressure;

/// <summary>Several requests at once, each just inside a limit.</summary>
public sealed class CrowdTests
{
    private const int Callers = 5;

    private static async Task AllAsync(int status, Func<Task<Answer>> send, int callers = Callers) =>
        Assert.Equal(
            Enumerable.Repeat(status, callers),
            await Task.WhenAll(Enumerable.Range(0, callers).Select(async _ => (await send()).Status))
        );

    [Theory, BothEngines]
    public Task Large_writes_at_once_all_succeed(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            var doc = Doc(LargestText);
            await Task.WhenAll(
                AllAsync(201, () => server.PostAsync("/api/content/Doc", doc)),
                AllAsync(200, () => server.PostAsync("/api/content/Doc/import", doc), callers: 3),
                AllAsync(200, () => server.SendToolCallAsync("create_Doc", $$"""{"data":{{doc}}}"""), callers: 3)
            );
            Assert.Equal(11, await server.CountAsync("Doc"));
        });

    [Theory, BothEngines]
    public Task Small_writes_that_stand_for_much_all_succeed_at_once(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            await AllAsync(201, () => server.PostAsync("/api/content/Page", EmptyBlocks(22_700)));

            var id = (await server.Admin.CreateAsync("Doc", Doc(LargestText))).Id();
            await AllAsync(200, () => server.Admin.SendAsync("PATCH", $"/api/content/Doc/{id}", "{}"));
        });

    [Theory, BothEngines]
    public Task Large_reads_at_once_all_succeed(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            var id = (await server.Admin.CreateAsync("Peer", Doc(15 * MB))).Id();
            var owner = (await server.Admin.CreateAsync("Peer", new JsonObject { ["peers"] = new JsonArray(id, id) })).Id();

            foreach (var path in new[] { $"/{id}", "", "?draft=true", $"/{owner}?include=peers", $"/{id}/revisions", "/export?format=csv" })
                await AllAsync(200, () => server.Admin.SendAsync("GET", $"/api/content/Peer{path}"));

            // As many as there are connections, none of which may receive its row before it is weighed.
            await AllAsync(200, () => server.Admin.SendAsync("GET", $"/api/content/Peer/{id}"), callers: 20);
            await AllAsync(200, () => server.Admin.SendAsync("POST", "/api/query/Peer", """{"include":"peers","limit":1}"""), callers: 10);
        });
}
