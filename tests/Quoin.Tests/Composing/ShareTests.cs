using Quoin.Content.Callers;
using Quoin.Content.Migrations;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class ShareTests
{
    private const string Note = "model Note @entry { title String  secret String }";
    private const string Reply = """{"title":"Tides","secret":"Purge me"}""";

    private static async Task<(string Job, string Key)> ComposeAndShareAsync(ApiClient api)
    {
        (await api.SendAsync("POST", "/api/compose/Note", """{"prompt":"p"}""")).Expect(201);
        var job = (await api.GetAsync("/api/jobs")).Items()[0].Id();
        return (job, (await api.SendAsync("POST", $"/api/jobs/{job}/share")).Expect(200).Text("url").Split('/')[^1]);
    }

    [Theory, BothEngines]
    public async Task A_purge_reaches_a_shared_result_and_its_link_can_still_be_withdrawn(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync(Reply);
        await using var site = await Site.StartAsync(engine, Note, fake.Settings());
        var (job, key) = await ComposeAndShareAsync(site.Admin);
        await site.SyncAsync("model Note @entry { title String }");

        await site.ForceAsync(new SyncRequest.Purge());

        foreach (var path in (string[])[$"/api/shared/{key}", $"/api/jobs/{job}", $"/api/jobs/{job}/events"])
        {
            var shown = (await site.Admin.SendAsync("GET", path)).Body;
            Assert.Contains("Tides", shown);
            Assert.DoesNotContain("Purge me", shown);
        }
        (await site.Admin.SendAsync("DELETE", $"/api/jobs/{job}/share")).Expect(204);
        (await site.Admin.SendAsync("GET", $"/api/shared/{key}")).Refused(404, "share_not_found");
    }

    [Theory, BothEngines]
    public async Task A_share_is_listed_and_withdrawn_by_its_owner_and_by_admins(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync(Reply, Reply);
        await using var site = await Site.StartAsync(engine, Note, fake.Settings());
        var (one, two) = (await site.ClientAsync(Scopes.Compose), await site.ClientAsync(Scopes.Compose));
        var (first, second) = ((await ComposeAndShareAsync(one)).Key, (await ComposeAndShareAsync(two)).Key);

        (await one.GetAsync("/api/shares")).Pluck("key").Is($"""["{first}"]""");
        (await site.Admin.GetAsync("/api/shares")).Pluck("key").Is($"""["{second}","{first}"]""");
        (await one.SendAsync("DELETE", $"/api/shares/{second}")).Refused(404, "share_not_found");
        (await one.SendAsync("DELETE", $"/api/shares/{first}")).Expect(204);
        (await site.Admin.SendAsync("DELETE", $"/api/shares/{second}")).Expect(204);

        (await site.Admin.GetAsync("/api/shares")).Pluck("key").Is("[]");
    }

    [Theory, BothEngines]
    public async Task A_purge_ends_a_running_job_that_has_seen_a_retired_value_and_it_can_be_retried(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync(
            new Turn("""{"secret":"Purge me","title":"Ti""", Ending.Stall),
            """{"title":"Tides"}"""
        );
        await using var site = await Site.StartAsync(engine, Note.Replace("Note", "Album"), fake.Settings());
        var path = $"/api/jobs/{(await JobTests.StartAndLeaveAsync(site.Admin))[0].Data.Id()}";
        await site.SyncAsync("model Album @entry { title String }");

        await site.ForceAsync(new SyncRequest.Purge());

        Assert.Equal(
            ["job", "error"],
            await site.Admin.EventsAsync("GET", $"{path}/events").Select(happened => happened.Name).ToListAsync()
        );
        (await site.Admin.SendAsync("POST", $"{path}/retry")).Expect(202);
        Assert.Equal("Tides", (await site.Admin.EventsAsync("GET", $"{path}/events").LastAsync()).Data["value"].Text("title"));
    }
}
