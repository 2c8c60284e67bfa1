using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class RestoreTests
{
    private const string Blog = """
        model Tag { name: String }
        model Post { title: String  slug: String { unique }  tag: Tag { onDelete: "unset" }  blocks: Block[] }
        model Block @embedded { tags: Tag[] { onDelete: "unset" } }
        """;

    private static async Task<JsonNode> RestoreAsync(Site site, string path, int revision) =>
        (await site.Admin.SendAsync("POST", $"{path}/revisions/{revision}/restore")).Expect(200);

    private static async Task<string> DeletedPostAsync(Site site, string body)
    {
        var path = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", body)).Id()}";
        (await site.Admin.SendAsync("DELETE", path)).Expect(204);
        return path;
    }

    [Theory, BothEngines]
    public async Task What_was_never_published_returns_unpublished(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Blog);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        var id = (await site.Admin.CreateAsync("Post", """{"title":"rough"}""")).Id();
        var path = $"/api/content/Post/{id}";
        await site.Admin.UpdateAsync("Post", id, """{"title":"final"}""");
        (await site.Admin.SendAsync("POST", $"{path}/publish")).Expect(200);

        await RestoreAsync(site, path, 1);

        Assert.Equal("final", (await reader.GetAsync(path)).Text("title"));
        Assert.Equal("rough", (await site.Admin.GetAsync($"{path}?draft=true")).Text("title"));
    }

    [Theory, BothEngines]
    public async Task A_deleted_entry_returns_without_the_references_that_are_gone(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Blog);
        var (gone, kept) = ((await site.Admin.CreateAsync("Tag", "{}")).Id(), (await site.Admin.CreateAsync("Tag", "{}")).Id());
        var path = await DeletedPostAsync(
            site,
            $$"""{"tag":"{{gone}}","blocks":[{"tags":["{{gone}}","{{kept}}"]}],"_status":"published"}"""
        );
        (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{gone}")).Expect(204);

        (await RestoreAsync(site, path, 1))
            .Stable()
            .Is($$"""{"title":"","slug":"","tag":null,"blocks":[{"$type":"Block","tags":["{{kept}}"]}],"_status":"published","_rev":3}""");
    }

    [Theory, BothEngines]
    public async Task A_deleted_entry_that_is_no_longer_valid_returns_as_a_draft_that_has_to_be_mended(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Blog);
        var path = await DeletedPostAsync(site, """{"title":"Old","_status":"published"}""");
        await site.SyncAsync(Blog.Replace("blocks:", "topic: Tag { required }  blocks:"));

        var restored = await RestoreAsync(site, path, 1);

        Assert.Equal(("Old", "draft"), (restored.Text("title"), restored.Text("_status")));
        (await site.Admin.SendAsync("POST", $"{path}/publish")).Refused(422, "invalid_values", "topic required");
        (await site.Admin.SendAsync("PATCH", path, """{"_status":"published"}""")).Refused(422, "invalid_values", "topic required");
    }

    [Theory, BothEngines]
    public async Task A_deleted_entry_whose_unique_value_was_taken_returns_as_a_draft_without_it(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Blog);
        var path = await DeletedPostAsync(site, """{"title":"Old","slug":"one","_status":"published"}""");
        await site.Admin.CreateAsync("Post", """{"slug":"one"}""");

        var restored = await RestoreAsync(site, path, 1);

        Assert.Equal(("Old", "", "draft"), (restored.Text("title"), restored.Text("slug"), restored.Text("_status")));
    }

    [Theory, BothEngines]
    public async Task An_undo_returns_the_retired_values_of_an_entry_that_was_deleted_and_restored(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { size: String  note: String }");
        var path = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"size":"007","note":"kept"}""")).Id()}";
        await site.SyncAsync("model Post { size: Int }");
        (await site.Admin.SendAsync("DELETE", path)).Expect(204);
        await RestoreAsync(site, path, 2);

        await site.UndoAsync();

        (await site.Admin.GetAsync(path)).Fields().Is("""{"size":"007","note":"kept"}""");
    }

    [Theory, BothEngines]
    public async Task An_undo_counts_the_unpublished_changes_that_it_retires_and_history_keeps_them(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { title: String }");
        var path = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"_status":"published"}""")).Id()}";
        await site.SyncAsync("model Post { title: String  summary: String }");
        (await site.Admin.SendAsync("PATCH", $"{path}?draft=true", """{"summary":"An hour's work"}""")).Expect(200);

        var plan = await site.UndoAsync();

        Assert.Contains("unpublished_changes destructive 1 1", Migrations.PlanTests.Summary(plan));
        (await site.Admin.GetAsync($"{path}/revisions")).Items()[0]["retired"].Is("""{"summary":"An hour's work"}""");
    }

    [Theory, BothEngines]
    public async Task A_revision_from_while_a_field_was_retired_leaves_that_field_as_it_is(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { title: String  code: String }");
        var id = (await site.Admin.CreateAsync("Post", """{"title":"First","code":"kept"}""")).Id();
        var path = $"/api/content/Post/{id}";
        await site.SyncAsync("model Post { title: String }");
        await site.Admin.UpdateAsync("Post", id, """{"title":"Second"}""");
        await site.UndoAsync();

        (await RestoreAsync(site, path, 2)).Fields().Is("""{"title":"Second","code":"kept"}""");
        (await site.Admin.SendAsync("DELETE", path)).Expect(204);
        (await RestoreAsync(site, path, 2)).Fields().Is("""{"title":"Second","code":"kept"}""");
    }
}
