using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class NodeTests
{
    [Fact]
    public async Task Two_nodes_share_sign_ins_tokens_schemas_assets_and_webhooks_and_settle_races()
    {
        var delivered = new ConcurrentQueue<string>();
        await using var receiver = await LoopbackServer.StartAsync(async http =>
            delivered.Enqueue(await new StreamReader(http.Request.Body).ReadToEndAsync())
        );
        await using var project = await Sandbox.CreateAsync("model A { key: String { unique }  n: Int }", Engine.Postgres);
        project.Write("quoin.json", $$"""{"webhooks":[{"url":"{{receiver.Url}}","secret":"whsec_c2VjcmV0","events":["entry.created"]}]}""");
        await Media.UploadTests.UseS3Async(project);
        var (_, one) = await project.ServeAsync();
        var (_, two) = await project.ServeAsync(one.Token);
        ApiClient[] nodes = [one, two];

        var creates = await Task.WhenAll(
            Enumerable.Range(0, 12).Select(i => nodes[i % 2].SendAsync("POST", "/api/content/A", """{"key":"same"}"""))
        );
        Assert.Equal([201, .. Enumerable.Repeat(409, 11)], creates.Select(answer => answer.Status).Order());
        var path = $"/api/content/A/{creates.Single(answer => answer.Status == 201).Json.Id()}";
        var updates = await Task.WhenAll(
            Enumerable.Range(0, 12).Select(i => nodes[i % 2].SendAsync("PATCH", path, $$"""{"n":{{i}}}""", ("If-Match", "1")))
        );
        Assert.Equal([200, .. Enumerable.Repeat(412, 11)], updates.Select(answer => answer.Status).Order());

        var token = (await one.SendAsync("POST", "/api/tokens", """{"scopes":["content:read"]}""")).Expect(201);
        var reader = two with { Token = token.Text("token") };
        await reader.ListAsync("A");
        (await one.SendAsync("DELETE", $"/api/tokens/{token.Id()}")).Expect(204);
        (await reader.SendAsync("GET", "/api/content/A")).Refused(401, "invalid_token");

        var uploads = await Task.WhenAll(nodes.Select(node => node.SendAsync("POST", "/api/assets", new StringContent("Both"))));
        var own = (await one.SendAsync("POST", "/api/assets", new StringContent("One"))).Expect(201);
        Assert.Equal("One", (await two.SendAsync("GET", own.Text("url"))).Body);
        (await two.GetAsync("/api/assets")).Pluck("name").Is(new JsonArray(own.Text("name"), uploads[0].Expect(201).Text("name")));
        Assert.DoesNotContain(project.Files(), file => file.Contains("assets"));

        const string Account = """{"email":"editor@example.com","password":"long enough"}""";
        (await one.SendAsync("POST", "/api/users", Account)).Expect(201);
        var signIn = await (one with { Token = null }).SendAsync(
            "POST",
            "/api/session",
            Account,
            ("X-Quoin-Csrf", "1"),
            ("Host", "cms.example")
        );
        (
            await (two with { Token = null }).SendAsync(
                "GET",
                path,
                null,
                ("Cookie", signIn.Header("Set-Cookie")!.Split(';')[0]),
                ("Host", "cms.example")
            )
        ).Expect(200);

        (
            await one.SendAsync(
                "POST",
                "/api/schema/apply",
                """{"files":[{"path":"a.laizy","text":"model A { key: String { unique }  n: Int  added: Int }"}]}"""
            )
        ).Expect(200);
        for (var i = 0; i < 20; i++)
            await nodes[(i + 1) % 2].CreateAsync("A", """{"added":1}""");
        await Eventually.TrueAsync(async () =>
            (await two.GetAsync("/api/webhooks/deliveries")).Items().Count(delivery => delivery.Text("state") == "delivered") == 21
        );
        Assert.Equal((21, 21), (delivered.Count, delivered.Distinct().Count()));
    }

    [Fact]
    public async Task Another_node_streams_a_job_and_finishes_it_when_its_own_is_killed()
    {
        await using var fake = await FakeLlm.StartAsync(new Turn("""{"title":"Lo""", Ending.Stall), """{"title":"Low tide"}""");
        await using var project = await Sandbox.CreateAsync("---\nmodel Album @entry { title String }", Engine.Postgres);
        fake.Serve(project);
        var (doomed, one) = await project.ServeAsync();
        var (_, two) = await project.ServeAsync(one.Token);
        var job = (await one.EventsAsync("POST", "/api/compose/Album", """{"prompt":"Tides"}""").FirstAsync()).Data.Id();

        var events = new List<ServerEvent>();
        await foreach (var happened in two.EventsAsync("GET", $"/api/jobs/{job}/events"))
        {
            events.Add(happened);
            if (happened.Name == "patch" && !doomed.HasExited)
                await doomed.KillAsync();
        }

        Assert.Contains(events, happened => happened.Name == "retry");
        Assert.Equal("Low tide", events[^1].Data["value"].Text("title"));
        (await two.GetAsync("/api/content/Album/count")).Is("""{"count":1}""");
    }
}
