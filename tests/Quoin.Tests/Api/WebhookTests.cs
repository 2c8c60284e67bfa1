using System.Collections.Concurrent;
using System.Text.Json;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class WebhookTests
{
    private const string Secret = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw";

    [Theory, BothEngines]
    public async Task Committed_writes_are_delivered_signed_at_least_once_and_logged(Engine engine)
    {
        var received = new ConcurrentQueue<(string Path, Dictionary<string, string> Headers, string Body)>();
        await using var receiver = await LoopbackServer.StartAsync(async http =>
        {
            http.Response.StatusCode = http.Request.Path == "/published" && !received.Any(seen => seen.Path == "/published") ? 503 : 204;
            received.Enqueue(
                (
                    http.Request.Path,
                    http.Request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString()),
                    await new StreamReader(http.Request.Body).ReadToEndAsync()
                )
            );
        });
        await using var project = await Sandbox.CreateAsync("model Post { slug: String { unique } } model Tag { name: String }", engine);
        project.Write(".env", $"HOOK_SECRET={Secret}");
        project.Write(
            "quoin.json",
            $$"""
            { "webhooks": [
              { "url": "{{receiver.Url}}/all", "secret": "{{Secret}}", "models": ["Post"] },
              { "url": "{{receiver.Url}}/published", "secret": "env:HOOK_SECRET", "events": ["entry.published"] } ] }
            """
        );

        // Written while no server runs, so it can only arrive by way of the database.
        project.Write("posts.json", """[{"slug":"early"}]""");
        (await project.RunAsync("import", "Post", "posts.json")).Succeeded();
        var (server, api) = await project.ServeAsync();
        var post = await api.CreateAsync("Post", """{"slug":"é"}""");
        (
            await api.SendAsync(
                "POST",
                "/api/batch",
                """{"operations":[{"op":"create","model":"Post","data":{}},{"op":"create","model":"Post","data":{"slug":"é"}}]}"""
            )
        ).Expect(409);
        await api.CreateAsync("Tag", "{}");
        var published = (await api.SendAsync("POST", $"/api/content/Post/{post.Id()}/publish")).Expect(200);
        await api.UpdateAsync("Post", post.Id(), """{"_status":"draft"}""");
        await api.SendAsync("DELETE", $"/api/content/Post/{post.Id()}");
        await Eventually.TrueAsync(async () =>
            (await api.GetAsync("/api/webhooks/deliveries")).Items().TrueForAll(delivery => delivery.Text("state") == "delivered")
        );

        Assert.Equal(
            ["entry.created", "entry.created", "entry.published", "entry.unpublished", "entry.deleted"],
            received
                .Where(seen => seen.Path == "/all")
                .OrderBy(seen => seen.Headers["webhook-id"], StringComparer.Ordinal)
                .Select(seen => Json.Of(seen.Body).Text("type"))
        );
        var attempts = received.Where(seen => seen.Path == "/published").ToList();
        Assert.Equal(
            [attempts[0].Headers["webhook-id"], attempts[0].Headers["webhook-id"]],
            attempts.Select(attempt => attempt.Headers["webhook-id"])
        );
        Json.Of(attempts[1].Body)
            .Without("timestamp")
            .Is(
                $$"""{"type":"entry.published","data":{"model":"Post","id":"{{post.Id()}}","entry":{{published.ToJsonString()}},"previous":{"_status":"draft"} } }"""
            );

        var logged = (await api.GetAsync("/api/webhooks/deliveries"))
            .Items()
            .Single(delivery => delivery.Text("url").EndsWith("/published", StringComparison.Ordinal));
        logged["log"].Without("at").Is("""[{"status":503,"error":"The receiver answered 503."},{"status":204,"error":null}]""");
        (await api.SendAsync("POST", $"/api/webhooks/deliveries/{logged.Id()}/retry")).Expect(200);
        await Eventually.TrueAsync(() => received.Count == 8);

        const string Verify =
            "const [secret, all] = JSON.parse(process.argv[1]); for (const [body, headers] of all) new (require('standardwebhooks').Webhook)(secret).verify(body, headers);";
        (
            await project.NodeAsync(
                "-e",
                Verify,
                JsonSerializer.Serialize<object[]>([Secret, received.Select(seen => new object[] { seen.Body, seen.Headers })])
            )
        ).Succeeded();
        Assert.DoesNotContain(Secret[6..], server.Text);
    }

    [Theory, BothEngines]
    public async Task A_webhook_follows_its_model_through_a_rename_and_an_unknown_name_is_reported(Engine engine)
    {
        await using var receiver = await LoopbackServer.StartAsync(_ => Task.CompletedTask);
        await using var project = await Sandbox.CreateAsync("model Post { title: String } model Tag { name: String }", engine);
        project.Write("quoin.json", $$"""{"webhooks":[{"url":"{{receiver.Url}}","secret":"{{Secret}}","models":["Post","Psot"]}]}""");
        project.WriteSchema("""model Article @renamedFrom("Post") { title: String } model Tag { name: String }""");

        Assert.Contains("names \"Post\", which is now Article", (await project.RunAsync("sync")).Succeeded().Error);
        var (server, api) = await project.ServeAsync();
        await api.CreateAsync("Tag", "{}");
        await api.CreateAsync("Article", "{}");

        Assert.Single((await api.GetAsync("/api/webhooks/deliveries")).Items());
        await server.WaitForAsync("Psot");
    }

    [Theory, BothEngines]
    public async Task A_receiver_that_is_gone_is_disabled_on_request_and_misses_nothing_once_it_is_turned_on(Engine engine)
    {
        var (received, isGone) = (new ConcurrentQueue<string>(), true);
        await using var receiver = await LoopbackServer.StartAsync(http =>
        {
            http.Response.StatusCode = isGone ? 410 : 204;
            received.Enqueue($"{http.Request.Path} {http.Response.StatusCode}");
            return Task.CompletedTask;
        });
        await using var project = await Sandbox.CreateAsync("model A { a: String }", engine);
        project.Write(
            "quoin.json",
            $$"""
            { "webhooks": [
              { "url": "{{receiver.Url}}/off", "secret": "{{Secret}}", "disableOnGone": true },
              { "url": "{{receiver.Url}}/on", "secret": "{{Secret}}" } ] }
            """
        );
        var (first, api) = await project.ServeAsync();
        async Task<List<bool>> DisabledAsync() =>
            (await api.GetAsync("/api/webhooks")).Items().ConvertAll(hook => hook["disabledAt"] is not null);

        await api.CreateAsync("A", "{}");
        await first.WaitForAsync("is off until");
        await api.CreateAsync("A", "{}");
        await Eventually.TrueAsync(async () =>
            (await api.GetAsync("/api/webhooks/deliveries")).Items().Count(item => item.Text("state") == "failed") == 2
        );
        Assert.Equal([true, false], await DisabledAsync());

        // It holds in a backup, and on the node that restores it.
        (await project.RunAsync("backup", "all.zip")).Succeeded();
        project.Environment["QUOIN_DATABASE"] = project.PathOf("restored.db");
        (await project.RunAsync("restore", "all.zip")).Succeeded();
        (var second, api) = await project.ServeAsync();
        await second.WaitForAsync("answered 410 and is off");
        isGone = false;
        (await api.SendAsync("POST", "/api/webhooks/enable", """{"url":"http://other"}""")).Refused(404, "webhook_not_found");
        (await api.SendAsync("POST", "/api/webhooks/enable", $$"""{"url":"{{receiver.Url}}/off"}""")).Expect(200);
        await Eventually.TrueAsync(() => received.Count == 5);

        Assert.Equal(["/off 204", "/off 204", "/off 410", "/on 410", "/on 410"], received.Order(StringComparer.Ordinal));
        Assert.Equal([false, false], await DisabledAsync());
    }
}
