using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class HistoryTests
{
    private const string Schema = "model Post { title: String { unique }  size: String  note: String }";

    private static async Task<(Site Site, string Path)> StartAsync(Engine engine)
    {
        var site = await Site.StartAsync(engine, Schema);
        return (
            site,
            $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"title":"a","size":"big","note":"n","_status":"published"}""")).Id()}"
        );
    }

    [Theory, BothEngines]
    public async Task Unpublished_changes_lie_on_top_until_they_are_published(Engine engine)
    {
        var (site, path) = await StartAsync(engine);
        await using var _ = site;
        var published = await site.Admin.GetAsync(path);

        (await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"title":"b","_status":"archived"}"""))
            .Expect(200)
            .Stable()
            .Is("""{"title":"b","size":"big","note":"n","_status":"published","_rev":2}""");
        (await site.Admin.GetAsync(path)).Is(published);
        await site.Admin.SendAsync("PATCH", path, """{"note":"live"}""", ("If-Match", "1"));
        (await site.Admin.ListAsync("Post", "draft=true"))
            .Stable()
            .Is(
                $$"""{"items":[{"title":"b","size":"big","note":"live","_status":"published","_rev":3}],"nextCursor":null,"unpublished":["{{published.Id()}}"]}"""
            );

        (await site.Admin.SendAsync("POST", $"{path}/publish", null, ("If-Match", "2"))).Refused(412, "stale_revision");
        (await site.Admin.SendAsync("POST", $"{path}/publish", null, ("If-Match", "3")))
            .Expect(200)
            .Stable()
            .Is("""{"title":"b","size":"big","note":"live","_status":"published","_rev":4}""");

        await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"title":"c"}""");
        await site.Admin.CreateAsync("Post", """{"title":"c"}""");
        (await site.Admin.SendAsync("POST", $"{path}/publish")).Refused(409, "not_unique", "title not_unique");
        (await site.Admin.SendAsync("DELETE", $"{path}?draft=true")).Expect(204);
        (await site.Admin.GetAsync($"{path}?draft=true"))
            .Stable()
            .Is("""{"title":"b","size":"big","note":"live","_status":"published","_rev":6}""");
    }

    [Theory, BothEngines]
    public async Task Every_write_is_a_revision_and_restoring_appends_one(Engine engine)
    {
        var (site, path) = await StartAsync(engine);
        await using var _ = site;
        var updated = (
            await (await site.ClientAsync(Scopes.ContentWrite, "robot")).SendAsync("PATCH", path, """{"title":"b","note":null}""")
        ).Expect(200);

        (await site.Admin.SendAsync("POST", $"{path}/revisions/1/restore"))
            .Expect(200)
            .Stable()
            .Is("""{"title":"a","size":"big","note":"n","_status":"published","_rev":3}""");
        await site.Admin.SendAsync("DELETE", path);
        (await site.Admin.GetAsync("/api/content/Post/deleted")).Pluck("rev").Is("[4]");
        var back = (await site.Admin.SendAsync("POST", $"{path}/revisions/2/restore")).Expect(200);

        back.Without("_rev", "updatedAt").Is(updated.Without("_rev", "updatedAt"));
        (await site.Admin.GetAsync(path)).Is(back);
        (await site.Admin.GetAsync("/api/content/Post/deleted")).Is("""{"items":[],"nextCursor":null}""");
        (await site.Admin.GetAsync($"{path}/revisions")).Pluck("action").Is("""["restore","delete","restore","update","create"]""");
        (await site.Admin.GetAsync($"{path}/revisions?limit=1&cursor=3")).Is(
            $$"""{"items":[{"rev":2,"action":"update","actor":"token:robot","at":"{{updated["updatedAt"]}}","entry":{{updated.ToJsonString()}} }],"nextCursor":"2"}"""
        );
        (await site.Admin.SendAsync("POST", $"{path}/revisions/9/restore")).Refused(404, "revision_not_found");
    }

    [Theory, BothEngines]
    public async Task History_and_unpublished_changes_survive_migrations_and_their_undo(Engine engine)
    {
        var (site, path) = await StartAsync(engine);
        await using var _ = site;
        await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"size":"012","note":"unpublished"}""");
        var history = await site.Admin.GetAsync($"{path}/revisions");

        await site.SyncAsync("""model Post { heading: String { renamedFrom: "title" }  size: Int  added: Int { default: 7 } }""");
        (await site.Admin.GetAsync($"{path}/revisions"))
            .Pluck("entry")
            .Fields()
            .Is("""[{"heading":"a","size":12,"added":7},{"heading":"a","size":0,"added":7}]""");
        await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"heading":"b"}""");
        await site.UndoAsync();

        (await site.Admin.GetAsync($"{path}/revisions?cursor=3")).Is(history);
        (await site.Admin.SendAsync("POST", $"{path}/publish"))
            .Expect(200)
            .Fields()
            .Is("""{"title":"b","size":"012","note":"unpublished"}""");
    }

    [Theory, BothEngines]
    public async Task Restoring_unpublished_changes_does_not_publish_them_and_a_later_edit_to_a_draft_wins(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String  b: String }");
        var id = (await site.Admin.CreateAsync("A", """{"a":"live","_status":"published"}""")).Id();
        await site.Admin.UpdateAsync("A", $"{id}?draft=true", """{"a":"first","b":"first"}""");
        await site.Admin.UpdateAsync("A", $"{id}?draft=true", """{"a":"second"}""");

        (await site.Admin.SendAsync("POST", $"/api/content/A/{id}/revisions/2/restore")).Expect(200);
        (await site.Admin.GetAsync($"/api/content/A/{id}")).Fields().Is("""{"a":"live","b":""}""");
        (await site.Admin.GetAsync($"/api/content/A/{id}?draft=true")).Fields().Is("""{"a":"first","b":"first"}""");

        await site.Admin.UpdateAsync("A", id, """{"_status":"draft"}""");
        await site.Admin.UpdateAsync("A", id, """{"a":"latest"}""");
        (await site.Admin.SendAsync("POST", $"/api/content/A/{id}/publish")).Expect(200).Fields().Is("""{"a":"latest","b":"first"}""");
    }

    /// <summary>A first revision's values are in the entry's row until the entry is written to.</summary>
    [Theory, BothEngines]
    public async Task A_first_revision_keeps_its_values_through_syncs_writes_undos_and_a_purge(Engine engine)
    {
        const string Next = "model Post { heading: String { renamedFrom: \"title\" }  size: Int }";
        await using var site = await Site.StartAsync(engine, Schema);
        string[] ids = ["untouched", "updated", "removed"];
        var rows = ids.Select(id => $$"""{"id":"{{id}}","title":"{{id}}","size":"007","note":"kept"}""");
        (await site.Admin.SendAsync("POST", "/api/content/Post/import", string.Join('\n', rows))).Expect(200);
        async Task FirstRevisionsAreAsync(string expected)
        {
            foreach (var id in ids)
                (await site.Admin.GetAsync($"/api/content/Post/{id}/revisions"))
                    .Items()[^1]["entry"]
                    .Fields()
                    .Is(expected.Replace("ID", id));
        }

        await site.SyncAsync(Next);
        await site.Admin.UpdateAsync("Post", "updated", """{"heading":"other","size":8}""");
        (await site.Admin.SendAsync("DELETE", "/api/content/Post/removed")).Expect(204);
        Assert.Equal(["untouched"], await site.SqlAsync("SELECT entry_id FROM quoin_revisions WHERE data IS NULL"));
        await FirstRevisionsAreAsync("""{"heading":"ID","size":7}""");
        await site.UndoAsync();
        await FirstRevisionsAreAsync("""{"title":"ID","size":"007","note":"kept"}""");

        await site.SyncAsync(Next);
        Assert.True((await site.ForceAsync(new Content.Migrations.SyncRequest.Purge())).Applied);
        await FirstRevisionsAreAsync("""{"heading":"ID","size":7}""");
        await site.Admin.UpdateAsync("Post", "untouched", """{"size":9}""");
        await FirstRevisionsAreAsync("""{"heading":"ID","size":7}""");
    }
}
