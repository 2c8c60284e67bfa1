using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class StaleWriteTests
{
    private const string Schema = "model Post { title: String }";

    /// <summary>A published entry at revision 1, with a colleague's unpublished change at 2.</summary>
    private static async Task<string> ChangedPostAsync(Site site)
    {
        var id = (await site.Admin.CreateAsync("Post", """{"title":"Live","_status":"published"}""")).Id();
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{id}?draft=true", """{"title":"Theirs"}""")).Expect(200);
        return id;
    }

    [Theory, BothEngines]
    public async Task Nothing_drops_or_publishes_an_unpublished_change_that_its_writer_has_not_seen(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = await ChangedPostAsync(site);
        var path = $"/api/content/Post/{id}";
        (string Method, string Route, string? Body)[] writes =
        [
            ("DELETE", "", null),
            ("DELETE", "?draft=true", null),
            ("POST", "/publish", null),
            ("POST", "/revisions/2/restore", null),
            ("PATCH", "?draft=true", """{"title":"Mine"}"""),
            ("PATCH", "", """{"title":"Mine","_status":"draft"}"""),
        ];

        foreach (var (method, route, body) in writes)
            (await site.Admin.SendAsync(method, path + route, body, ("If-Match", "1"))).Refused(412, "stale_revision");
        var batch = $$"""{"operations":[{"op":"delete","model":"Post","id":"{{id}}","ifMatch":1}]}""";
        (await site.Admin.SendAsync("POST", "/api/batch", batch)).Expect(412);

        Assert.Equal("Theirs", (await site.Admin.GetAsync($"{path}?draft=true")).Text("title"));
        (await site.Admin.SendAsync("DELETE", path, null, ("If-Match", "2"))).Expect(204);
    }

    [Theory, BothEngines]
    public async Task A_stale_write_over_the_draft_of_an_entry_that_was_unpublished_is_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = await ChangedPostAsync(site);
        var path = $"/api/content/Post/{id}";
        var read = await site.Admin.UpdateAsync("Post", id, """{"_status":"draft"}""");
        (await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"title":"Theirs, later"}""")).Expect(200);

        (await site.Admin.SendAsync("PATCH", path, """{"title":"Mine"}""", ("If-Match", $"{read["_rev"]}"))).Refused(412, "stale_revision");

        Assert.Equal("Theirs, later", (await site.Admin.GetAsync($"{path}?draft=true")).Text("title"));
    }

    [Theory, BothEngines]
    public async Task An_edit_that_puts_an_entry_back_online_wins_over_its_older_unpublished_change(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = await ChangedPostAsync(site);
        await site.Admin.UpdateAsync("Post", id, """{"_status":"draft"}""");

        await site.Admin.UpdateAsync("Post", id, """{"title":"Later","_status":"published"}""");

        Assert.Equal("Later", (await site.Admin.SendAsync("POST", $"/api/content/Post/{id}/publish")).Expect(200).Text("title"));
    }

    [Theory, BothEngines]
    public async Task A_restore_on_an_entry_that_was_unpublished_wins_over_its_older_unpublished_change(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = await ChangedPostAsync(site);
        await site.Admin.UpdateAsync("Post", id, """{"_status":"draft"}""");

        (await site.Admin.SendAsync("POST", $"/api/content/Post/{id}/revisions/1/restore")).Expect(200);

        Assert.Equal("Live", (await site.Admin.SendAsync("POST", $"/api/content/Post/{id}/publish")).Expect(200).Text("title"));
    }
}
