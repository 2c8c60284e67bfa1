using Quoin.Content.Migrations;
using Quoin.Tests.Support;

namespace Quoin.Tests.Publishing;

/// <summary>What happens to an entry between its being pinned and its release.</summary>
public sealed class MeanwhileTests
{
    private const string Schema =
        """model Post { title: String { minLength: 2 }  body: String  code: String { unique }  next: Post? { onDelete: "unset" } }""";

    /// <summary>Its title and body as they are live, and then with its unpublished changes.</summary>
    private static async Task<string> StateAsync(Editor posts, string id) =>
        $"{await posts.TextAsync(id, "title")}/{await posts.TextAsync(id, "body")} {await posts.TextAsync(id, "title", "draft=true")}/{await posts.TextAsync(id, "body", "draft=true")}";

    private static async Task<System.Text.Json.Nodes.JsonNode> PinTitleAsync(Editor posts, string id)
    {
        await posts.DraftAsync(id, """{"title":"Pinned"}""");
        return await posts.PinAsync(id);
    }

    [Theory, BothEngines]
    public async Task Edits_made_while_it_was_unpublished_do_not_go_out(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateLiveAsync("""{"title":"Old","body":"tpyo"}""");
        var release = await PinTitleAsync(posts, id);
        await site.Admin.UpdateAsync("Post", id, """{"body":"typo"}""");
        (await posts.SendAsync("POST", $"/{id}/unpublish")).Expect(200);
        await site.Admin.UpdateAsync("Post", id, """{"body":"secret"}""");

        Assert.Equal("typo", await posts.TextAsync(id, "body", $"preview={release.Id()}"));
        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal("Pinned/typo Pinned/secret", await StateAsync(posts, id));
    }

    [Theory, BothEngines]
    public async Task What_was_published_by_hand_in_a_later_form_is_not_undone(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        foreach (var id in new[] { await posts.CreateAsync("{}"), await posts.CreateLiveAsync("""{"title":"Old"}""") })
        {
            var release = await PinTitleAsync(posts, id);
            await posts.DraftAsync(id, """{"title":"Later"}""");
            await posts.PublishAsync(id);
            await site.Admin.UpdateAsync("Post", id, """{"body":"added"}""");

            (await posts.ReleaseAsync(release)).Expect(200);
            Assert.Equal("Later/added Later/added", await StateAsync(posts, id));
        }
    }

    [Theory, BothEngines]
    public async Task Two_releases_of_one_entry_each_bring_their_own_changes(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var live = await posts.CreateLiveAsync("""{"title":"Old"}""");
        var first = await PinTitleAsync(posts, live);
        (await posts.SendAsync("DELETE", $"/{live}?draft=true")).Expect(204);
        await posts.DraftAsync(live, """{"body":"second"}""");
        var second = await posts.PinAsync(live);
        (await posts.ReleaseAsync(first)).Expect(200);
        Assert.Equal("Pinned/ Pinned/second", await StateAsync(posts, live));
        (await posts.ReleaseAsync(second)).Expect(200);
        Assert.Equal("Pinned/second Pinned/second", await StateAsync(posts, live));

        var draft = await posts.CreateAsync("{}");
        first = await PinTitleAsync(posts, draft);
        await posts.DraftAsync(draft, """{"body":"second"}""");
        second = await posts.PinAsync(draft);
        (await posts.ReleaseAsync(first)).Expect(200);
        await site.Admin.UpdateAsync("Post", draft, """{"title":"Corrected"}""");
        (await posts.ReleaseAsync(second)).Expect(200);
        Assert.Equal("Corrected/second Corrected/second", await StateAsync(posts, draft));
    }

    [Theory, BothEngines]
    public async Task A_write_beneath_pinned_incomplete_values_brings_no_old_value_back(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        string[] ids = [await posts.CreateLiveAsync("""{"code":"a"}"""), await posts.CreateLiveAsync("""{"code":"b"}""")];
        await posts.TypeAsync(ids[0], """{"code":"b","title":"New"}""");
        await posts.TypeAsync(ids[1], """{"code":"a"}""");
        var release = await posts.PinAsync(ids);
        await posts.DraftAsync(ids[0], """{"body":"script"}""");

        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal(("New/ New/script", "b,a"), (await StateAsync(posts, ids[0]), await posts.ListAsync("code", "draft=true")));
    }

    [Theory, BothEngines]
    public async Task A_failed_try_before_its_time_keeps_the_schedule(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateAsync("{}");
        var release = (await posts.SendAsync("POST", $"/{id}/publish?at=2999-01-01T00:00:00Z")).Expect(202);
        (await posts.SendAsync("DELETE", $"/{id}")).Expect(204);

        (await posts.ReleaseAsync(release)).Refused(422, "release_failed", "entries[0] entry_not_found");
        Assert.Equal("scheduled", (await site.Admin.GetAsync($"/api/releases/{release.Id()}")).Text("state"));
    }

    [Theory, BothEngines]
    public async Task A_pin_into_a_purged_collection_fails_its_release_and_nothing_else(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, notes) = (new Editor(site.Admin), new Editor(site.Admin, "Note"));
        var id = await posts.CreateAsync("{}");
        await posts.DraftAsync(id, "{}");
        var release = await PinTitleAsync(posts, id);
        await site.SyncAsync("model Note { text: Int }");
        await site.ForceAsync(new SyncRequest.Purge());
        (await notes.SendAsync("POST", "/import?format=json", $$"""[{"id":"{{id}}"}]""")).Expect(200);

        await notes.DraftAsync(id, """{"text":1}""");
        Assert.True((await site.SyncAsync("model Note { text: String }")).Applied);
        (await posts.ReleaseAsync(release)).Refused(422, "release_failed", "entries[0] entry_not_found");
    }

    [Theory, BothEngines]
    public async Task An_entry_that_was_archived_does_not_come_back_by_itself(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var id = await posts.CreateAsync("{}");
        var release = await posts.PinAsync(id);
        await site.Admin.UpdateAsync("Post", id, """{"_status":"archived"}""");

        (await posts.ReleaseAsync(release)).Refused(422, "release_failed", "entries[0] archived_since");
        (await posts.ReleaseAsync(await posts.PinAsync(id))).Expect(200);
    }
}
