using System.Text;
using Quoin.Tests.Support;
using static Quoin.Tests.Pressure.Bodies;

namespace Quoin.Tests.Pressure;

public sealed class StalledClientTests
{
    [Theory, BothEngines]
    public Task Readers_who_stall_on_a_list_an_export_or_an_asset_hold_up_nobody_and_can_resume(Engine engine) =>
        CappedServer.RunAsync(engine, async server =>
        {
            await server.ImportAsync("Doc", Enumerable.Repeat(Doc(24 * KB), 1000));
            var asset = (await server.PostAsync("/api/assets?filename=a.txt", Text(24 * MB))).Expect(201);

            using var lists = await StalledReaders.OpenAsync(server.Admin, "/api/content/Doc?limit=1000");
            using var exports = await StalledReaders.OpenAsync(server.Admin, "/api/content/Doc/export");
            using var downloads = await StalledReaders.OpenAsync(server.Admin, asset.Text("url"));
            await server.OthersGoOnAsync();

            foreach (var readers in new[] { lists, exports })
            {
                var entries = Json.Of(await readers.ResumeOneAsync()).Items();
                Assert.Equal((1000, 1000), (entries.Count, entries.DistinctBy(entry => entry.Id()).Count()));
                Assert.All(entries, entry => Assert.Equal(24 * KB, entry.Text("body").Length));
            }
            Assert.Equal(24 * MB, (await downloads.ResumeOneAsync()).Length);
        });

    [Theory, BothEngines]
    public Task Readers_who_stall_on_the_largest_entry_hold_up_nobody_and_can_resume(Engine engine) =>
        CappedServer.RunAsync(engine, async server =>
        {
            var id = (await server.Admin.CreateAsync("Doc", Doc(LargestText))).Id();

            using var entries = await StalledReaders.OpenAsync(server.Admin, $"/api/content/Doc/{id}");
            using var lists = await StalledReaders.OpenAsync(server.Admin, "/api/content/Doc?draft=true", count: 5);
            using var histories = await StalledReaders.OpenAsync(server.Admin, $"/api/content/Doc/{id}/revisions", count: 5);
            using var tools = await StalledReaders.OpenAsync(server.Admin, "/mcp", ToolCall("list_Doc", "{}"), count: 3);
            await server.OthersGoOnAsync();
            await server.Admin.CreateAsync("Doc", Doc(LargestText));

            Assert.Equal(LargestText, Json.Of(await entries.ResumeOneAsync()).Text("body").Length);
            Assert.Equal(LargestText, Json.Of(await lists.ResumeOneAsync()).Items()[0].Text("body").Length);
        });

    [Theory, BothEngines]
    public async Task Followers_who_stall_on_a_jobs_events_hold_up_nobody_and_can_resume(Engine engine)
    {
        await using var llm = await FakeLlm.StartAsync(new Turn(Doc(4_000_000)) { ChunkLength = 64 * KB });
        await CappedServer.RunAsync(
            engine,
            async server =>
            {
                (await server.PostAsync("/api/compose/Doc", """{"prompt":"p"}""")).Expect(201);
                var job = (await server.Admin.GetAsync("/api/jobs")).Items()[0].Id();
                var whole = (await server.Admin.SendAsync("GET", $"/api/jobs/{job}/events")).Body;

                using var followers = await StalledReaders.OpenAsync(server.Admin, $"/api/jobs/{job}/events");
                await server.OthersGoOnAsync();

                Assert.InRange(whole.Length, 8_000_000, int.MaxValue);
                Assert.Equal(whole, await followers.ResumeOneAsync());
            },
            llm
        );
    }

    [Theory, BothEngines]
    public Task Senders_who_stall_hold_up_nobody_and_can_resume(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            (string Path, string Body, int Status)[] kinds =
            [
                ("/api/content/Doc", Doc(LargestText), 201),
                ("/api/content/Doc/import", Doc(MB), 200),
                ("/mcp", ToolCall("create_Doc", $$"""{"data":{{Doc(8 * MB)}}}"""), 200),
            ];
            var senders = new List<(StalledBody Body, Task<Answer> Answer, int Status)>();
            foreach (var (path, text, status) in kinds)
            {
                var bytes = Encoding.UTF8.GetBytes(text);
                for (var i = 0; i < StalledReaders.Count; i++)
                {
                    var body = new StalledBody(bytes);
                    senders.Add((body, server.Admin.SendAsync("POST", path, body, AcceptsMcp), status));
                    await Task.WhenAny(body.Stalled, senders[^1].Answer);
                }
            }
            await server.OthersGoOnAsync();
            await server.Admin.CreateAsync("Doc", Doc(LargestText));

            foreach (var alike in senders.Chunk(StalledReaders.Count))
            {
                alike[0].Body.Resume();
                Assert.Equal(alike[0].Status, (await alike[0].Answer).Status);
                Array.ForEach(alike[1..], sender => sender.Body.GiveUp());
            }
            Assert.Equal(1 + kinds.Length, await server.CountAsync("Doc"));
        });
}
