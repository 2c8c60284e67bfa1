using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Tests.Support;
using static Quoin.Tests.Pressure.Bodies;

namespace Quoin.Tests.Pressure;

/// <summary>A request just inside each limit on size, and one just past it.</summary>
public sealed class SizeLimitTests
{
    private static void IsTooLarge(Answer answer, string limit, int status = 413, string code = "too_large")
    {
        var problem = answer.Expect(status);
        Assert.Equal(("application/problem+json", code), (answer.Header("Content-Type"), problem.Text("code")));
        Assert.Contains(limit, problem.ToJsonString());
    }

    [Theory, BothEngines]
    public Task An_address_a_body_and_an_entry_are_limited_in_bytes(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            var id = (await server.Admin.CreateAsync("Doc", "{}")).Id();
            Task<Answer> FindAmongAsync(int ids) => server.Admin.WhereAsync("Doc", $$$"""{"id":{"in":{{{ListOf($"\"{id}\"", ids)}}}}}""");
            Assert.Single((await FindAmongAsync(1400)).Expect(200).Items());
            IsTooLarge(await FindAmongAsync(2000), "64 KB", 414, "url_too_long");

            var fullBody = Doc(LargestText).PadRight(Limits.BodyBytes);
            var largest = (await server.PostAsync("/api/content/Doc", fullBody)).Expect(201);
            IsTooLarge(await server.PostAsync("/api/content/Doc", fullBody + " "), "16 MB");
            IsTooLarge(await server.Admin.SendAsync("POST", "/api/content/Doc", fullBody + " ", ("Transfer-Encoding", "chunked")), "16 MB");

            // What is read can be written back, but cannot grow by another field.
            await server.Admin.UpdateAsync("Doc", largest.Id(), largest);
            var page = await server.Admin.CreateAsync("Peer", Doc(LargestText));
            var peers = $$"""{"peers":{{ListOf($"\"{page.Id()}\"", 100)}}}""";
            IsTooLarge(await server.Admin.SendAsync("PATCH", $"/api/content/Peer/{page.Id()}", peers), "16 MB");
        });

    [Theory, BothEngines]
    public Task Values_are_counted_as_sent_and_as_stored(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            static string Sheet(int items) => $$"""{"data":{{ListOf("{}", items)}}}""";
            await server.Admin.CreateAsync("Sheet", Sheet(Limits.JsonValues - 10));
            IsTooLarge(await server.PostAsync("/api/content/Sheet", Sheet(Limits.JsonValues)), "500,000 values");

            Assert.Equal(22_700, (await server.Admin.CreateAsync("Page", EmptyBlocks(22_700))).Items("blocks").Count);
            IsTooLarge(await server.PostAsync("/api/content/Page", EmptyBlocks(22_730)), "500,000 values");
            IsTooLarge(await server.PostAsync("/api/content/Page", EmptyBlocks(87 * KB / 3)), "500,000 values");

            await server.ImportAsync("Page", Enumerable.Repeat(EmptyBlocks(22_700), 4));
        });

    [Theory, BothEngines]
    public Task Includes_count_as_they_will_be_written(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            await server.ImportAsync("Peer", Enumerable.Repeat(Doc(20 * KB), 11));
            var ids = (await server.Admin.ListAsync("Peer")).Pluck("id");
            foreach (var id in ids)
                await server.Admin.UpdateAsync("Peer", (string)id!, new JsonObject { ["peers"] = ids.DeepClone() });
            Task<Answer> IncludeAsync(string query) => server.Admin.SendAsync("GET", $"/api/content/Peer?{query}");

            var inside = await IncludeAsync("include=peers.peers");
            Assert.Equal(11, inside.Expect(200).Items().Count);
            Assert.InRange(inside.Body.Length, 28 * MB, Limits.AnswerBytes);
            IsTooLarge(await IncludeAsync("include=peers.peers.peers&limit=2"), "32 MB", 400, "bad_query");
            IsTooLarge(await IncludeAsync("include=peers.peers.peers.peers"), "32 MB", 400, "bad_query");
        });

    [Theory, BothEngines]
    public Task A_batch_and_a_page_of_history_are_limited_in_bytes(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            static string Creates(int count) =>
                Batch(Enumerable.Repeat($$"""{"op":"create","model":"Doc","data":{{Doc(16_000)}}}""", count));
            Assert.Equal(1000, (await server.PostAsync("/api/batch", Creates(1000))).Expect(200).Items("results").Count);
            IsTooLarge(await server.PostAsync("/api/batch", Creates(1001)), "1,000 operations");

            var id = (await server.Admin.CreateAsync("Doc", Doc(MB))).Id();
            string Publishes(int count) => Batch(Enumerable.Repeat($$"""{"op":"publish","model":"Doc","id":"{{id}}"}""", count));
            Assert.Equal(31, (await server.PostAsync("/api/batch", Publishes(31))).Expect(200).Items("results").Count);
            IsTooLarge(await server.PostAsync("/api/batch", Publishes(32)), "32 MB");

            var (sizes, cursor) = (new List<int>(), (string?)"");
            while (cursor is not null)
            {
                var page = await server.Admin.GetAsync($"/api/content/Doc/{id}/revisions?limit=1000&cursor={cursor}");
                sizes.Add(page.Items().Count);
                cursor = (string?)page["nextCursor"];
            }
            Assert.Equal([8, 8, 8, 8], sizes);
        });

    [Theory, BothEngines]
    public Task An_imported_row_is_limited_as_a_body_is(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            Task<Answer> ImportAsync(string format, string file) => server.PostAsync($"/api/content/Article/import?format={format}", file);
            var words = string.Join(' ', Enumerable.Range(1_000_000, 15 * MB / 9).Select(number => $"w{number}"));

            (await ImportAsync("csv", $"body\n{words}\n")).Expect(200);
            Assert.Single((await server.Admin.ListAsync("Article", "search=w1000007&select=id")).Items());
            IsTooLarge(await ImportAsync("csv", $"body\n{Text(Limits.BodyBytes + KB)}\n"), "16 MB", 400, "bad_file");

            await server.ImportAsync("Doc", Enumerable.Repeat(Doc(LargestText), 5));
            IsTooLarge(await ImportAsync("json", $"[{Doc(Limits.BodyBytes)}]"), "16 MB", 400, "bad_file");
            IsTooLarge(await ImportAsync("json", $"[{Doc(40 * MB)}]"), "16 MB", 400, "bad_file");
            Assert.Equal((1, 5), (await server.CountAsync("Article"), await server.CountAsync("Doc")));
        });

    [Theory, BothEngines]
    public Task A_tools_call_and_its_answer_are_limited_in_bytes(Engine engine) => CappedServer.RunAsync(engine, async server =>
        {
            var created = await server.CallToolAsync("create_Peer", $$"""{"data":{{Doc(LargestText)}}}""");
            created["structuredContent"].Stable().Is("""{"_status":"draft","_rev":1}""");
            var read = await server.CallToolAsync("get_Peer", $$"""{"id":"{{created["structuredContent"].Id()}}"}""");
            Assert.Equal("too_large", read["structuredContent"].Items("errors")[0].Text("code"));
            IsTooLarge(await server.SendToolCallAsync("create_Peer", $$"""{"data":{{Doc(Limits.BodyBytes)}}}"""), "16 MB");

            await server.ImportAsync("Doc", Enumerable.Repeat(Doc(MB - KB), 5));
            Assert.Equal(4, (await server.CallToolAsync("list_Doc", """{"limit":4}"""))["structuredContent"].Items().Count);
            var refused = await server.CallToolAsync("list_Doc", """{"limit":5}""");
            Assert.Equal("too_large", refused["structuredContent"].Items("errors")[0].Text("code"));
        });
}
