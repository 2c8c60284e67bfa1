using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

/// <summary>Coming back to a branch of the schema.</summary>
public sealed class ReviveTests
{
    private const string Main = "model Post { title: String }";
    private const string Branch =
        "model Post { title: String  note: String { unique, searchable }  tag: Tag }  model Tag { name: String { unique } }";

    private static async Task HoldsAsync(Site site, string model, string items, string query = "") =>
        (await site.Admin.ListAsync(model, query))["items"].Fields().Without("$type").Is(items);

    [Theory, BothEngines]
    public async Task A_field_and_a_collection_return_with_their_drafts_history_and_indexes(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Branch);
        var tag = (await site.Admin.CreateAsync("Tag", """{"name":"t"}""")).Id();
        var post = (await site.Admin.CreateAsync("Post", $$"""{"title":"a","note":"kept","tag":"{{tag}}","_status":"published"}""")).Id();
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{post}?draft=true", """{"note":"pending"}""")).Expect(200);
        var gone = (await site.Admin.CreateAsync("Post", """{"title":"b","note":"deleted"}""")).Id();
        await site.SyncAsync(Main);
        await site.Admin.UpdateAsync("Post", post, """{"title":"A"}""");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Post/{gone}")).Expect(204);
        await site.Admin.CreateAsync("Post", """{"title":"c"}""");

        Assert.StartsWith("There is earlier data of Post.note, Post.tag and Tag, ", Assert.Single((await site.PlanAsync(Branch)).Notes));
        var plan = await site.ReviveAsync(Branch);

        Assert.Equal(
            ["restore_field Safe 1", "restore_field Safe 1", "restore_model Safe 0"],
            plan.Operations.Select(step => $"{step.Operation} {step.Impact} {step.Affected}")
        );
        await HoldsAsync(
            site,
            "Post",
            """[{"title":"A","note":"pending","tag":{"name":"t"}},{"title":"c","note":"","tag":null}]""",
            "include=tag&draft=true"
        );
        Assert.Equal(post, Assert.Single((await site.Admin.ListAsync("Post", "search=kept")).Items()).Id());
        var history = (await site.Admin.GetAsync($"/api/content/Post/{post}/revisions")).Items();
        Assert.Equal(
            [("", false), ("pending", false), ("kept", false)],
            history.Select(revision => (revision["entry"].Text("note"), revision["retired"] is not null))
        );
        Assert.Equal(
            "deleted",
            (await site.Admin.SendAsync("POST", $"/api/content/Post/{gone}/revisions/2/restore")).Expect(200).Text("note")
        );
        Assert.Equal(409, (await site.Admin.SendAsync("POST", "/api/content/Post", """{"note":"kept"}""")).Status);
        Assert.Equal(409, (await site.Admin.SendAsync("POST", "/api/content/Tag", """{"name":"t"}""")).Status);
        Assert.Equal(409, (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{tag}")).Status);
    }

    [Theory, BothEngines]
    public async Task It_can_be_repeated_and_undone_and_a_purge_ends_it(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Branch);
        var post = (await site.Admin.CreateAsync("Post", """{"note":"first"}""")).Id();
        await site.Admin.CreateAsync("Tag", """{"name":"one"}""");
        await site.SyncAsync(Main);
        await site.SyncAsync(Branch);
        await HoldsAsync(site, "Tag", "[]");
        await site.UndoAsync();

        // The empty ones that the undo retired do not hide the older.
        await site.ReviveAsync(Branch.Replace("name: String { unique }", "name: String  rank: Int { default: 1 }"));
        await HoldsAsync(site, "Post", """[{"title":"","note":"first","tag":null}]""");
        await site.Admin.UpdateAsync("Post", post, """{"note":"second"}""");
        await site.Admin.CreateAsync("Tag", """{"name":"two"}""");
        await site.SyncAsync(Main);
        await site.ReviveAsync(Branch);
        await HoldsAsync(site, "Post", """[{"title":"","note":"second","tag":null}]""");

        for (var i = 0; i < 4; i++)
            Assert.True((await site.UndoAsync()).Applied);
        await HoldsAsync(site, "Tag", """[{"name":"one"},{"name":"two"}]""");
        Assert.Equal(409, (await site.Admin.SendAsync("POST", "/api/content/Tag", """{"name":"two"}""")).Status);

        await site.SyncAsync(Main);
        await site.ForceAsync(new SyncRequest.Purge());
        Assert.Empty((await site.PlanAsync(Branch)).Notes);
        await site.ReviveAsync(Branch);
        await HoldsAsync(site, "Post", """[{"title":"","note":"","tag":null}]""");
    }

    [Theory, BothEngines]
    public async Task A_nested_field_returns_to_its_own_block_after_edits(Engine engine)
    {
        static string Schema(string more) => $"model Post {{ blocks: Block[] }} model Block @embedded {{ text: String  {more} }}";
        await using var site = await Site.StartAsync(engine, Schema("size: Int"));
        var id = (
            await site.Admin.CreateAsync("Post", """{"blocks":[{"text":"a","size":1},{"text":"b","size":2},{"text":"c","size":3}]}""")
        ).Id();
        await site.SyncAsync(Schema("other: Boolean"));
        await site.Admin.UpdateAsync("Post", id, """{"blocks":[{"text":"c"},{"text":"a","other":true}]}""");

        Assert.Equal("too_large", Assert.Single((await site.ReviveAsync(Schema("size: Int { max: 2 }"))).Blocked).Code);
        await site.ReviveAsync(Schema("size: Int"));
        await HoldsAsync(site, "Post", """[{"blocks":[{"text":"c","size":3},{"text":"a","size":1}]}]""");
        (await site.Admin.GetAsync($"/api/content/Post/{id}/revisions")).Items()[^1]["entry"]!["blocks"]!.Pluck("size").Is("[1,2,3]");
    }

    [Theory, BothEngines]
    public async Task A_rename_is_taken_back_another_type_starts_empty_and_a_dead_reference_is_left_out(Engine engine)
    {
        const string Original = "model Post { title: String  rank: Int  next: Post  by: Tag { required } }  model Tag { }";
        const string Renamed = "model Article @renamedFrom(\"Post\") { headline: String { renamedFrom: \"title\" } }  model Tag { }";
        await using var site = await Site.StartAsync(engine, Original.Replace(" { required }", ""));
        (await site.Admin.SendAsync("POST", "/api/content/Tag/import", """[{"id":"t"}]""")).Expect(200);
        (
            await site.Admin.SendAsync(
                "POST",
                "/api/content/Post/import",
                """[{"id":"a","title":"A","rank":1,"next":"b","by":"t"},{"id":"b"}]"""
            )
        ).Expect(200);
        await site.SyncAsync(Renamed);
        await site.Admin.UpdateAsync("Article", "a", """{"headline":"Edited"}""");
        (await site.Admin.SendAsync("DELETE", "/api/content/Article/b")).Expect(204);
        await site.Admin.CreateAsync("Article", """{"headline":"New"}""");

        var plan = await site.ReviveAsync(Original.Replace("rank: Int", "rank: String"));

        Assert.Contains(
            "Bring back by with its values; 1 entry written since will have none",
            plan.Operations.Select(step => step.Description)
        );
        Assert.Equal(1, Assert.Single(plan.Operations, step => step.Operation == "clear_references").Lost);
        await HoldsAsync(
            site,
            "Post",
            """[{"title":"Edited","rank":"","next":null,"by":"t"},{"title":"New","rank":"","next":null,"by":null}]"""
        );
        await site.SyncAsync(Renamed);
        await HoldsAsync(site, "Article", """[{"headline":"Edited"},{"headline":"New"}]""");
    }

    [Theory, BothEngines]
    public async Task Drafts_and_deleted_entries_outlast_a_revival_that_is_undone_and_repeated(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Branch);
        var one = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"note":"live","_status":"published"}""")).Id()}";
        var gone = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"note":"deleted"}""")).Id()}";
        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", """{"note":"pending"}""")).Expect(200);
        await site.SyncAsync(Main);
        (await site.Admin.SendAsync("DELETE", gone)).Expect(204);

        await site.ReviveAsync(Branch);
        Assert.Contains("unpublished_changes", (await site.UndoAsync()).Operations.Select(step => step.Operation));
        await site.ReviveAsync(Branch);
        Assert.Equal("deleted", (await site.Admin.SendAsync("POST", $"{gone}/revisions/2/restore")).Expect(200).Text("note"));
        Assert.Equal("pending", (await site.Admin.GetAsync($"{one}?draft=true")).Text("note"));

        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", """{"note":"later"}""")).Expect(200);
        await site.UndoAsync();
        await site.UndoAsync();
        Assert.Equal("later", (await site.Admin.SendAsync("POST", $"{one}/publish")).Expect(200).Text("note"));
    }

    [Theory, BothEngines]
    public async Task Moves_and_a_renamed_literal_are_taken_back_with_their_edits(Engine engine)
    {
        const string Original = """
            model Post @check(kind != "a" || sub != null) { sub: String  kind: Kind  seo: Seo  art: Art }
            model Seo @embedded { alt: String }  model Art @embedded { url: String  size: Int }  union Kind = "a" | "b"
            """;
        const string Moved = """
            model Post { kind: Kind  seo: Seo  alt: String { renamedFrom: "seo.alt" }  url: String { renamedFrom: "art.url" } }
            model Seo @embedded { sub: String { renamedFrom: "^.sub" } }  union Kind = "c" @renamedFrom("a") | "b"
            """;
        await using var site = await Site.StartAsync(engine, Original);
        var id = (await site.Admin.CreateAsync("Post", """{"sub":"s","kind":"a","seo":{"alt":"t"},"art":{"url":"u","size":3}}""")).Id();
        Assert.Equal(
            Impact.Safe,
            (await site.PlanAsync(Original.Replace("!= \"a\"", "!= \"c\"").Replace("= \"a\"", "= \"c\" @renamedFrom(\"a\")"))).Impact
        );
        Assert.StartsWith("Post.url starts empty", Assert.Single((await site.PlanAsync(Moved.Replace("art.url", "art.uri"))).Notes));
        await site.SyncAsync(Moved);
        var edited = await site.Admin.UpdateAsync("Post", id, """{"seo":{"sub":"S"},"alt":"T","url":"U"}""");

        Assert.Equal(0, (await site.ReviveAsync(Original)).Operations.Sum(step => step.Lost));
        await HoldsAsync(site, "Post", """[{"sub":"S","kind":"a","seo":{"alt":"T"},"art":{"url":"U","size":3}}]""");
        await site.UndoAsync();
        (await site.Admin.GetAsync($"/api/content/Post/{id}")).Is(edited);
    }

    [Theory, BothEngines]
    public async Task Switching_back_and_forth_keeps_the_latest_edit(Engine engine)
    {
        const string Feature = "model Post { seo: Seo }  model Seo @embedded { title: String { renamedFrom: \"^.title\" } }";
        await using var site = await Site.StartAsync(engine, Main);
        var id = (await site.Admin.CreateAsync("Post", """{"title":"one"}""")).Id();
        await site.SyncAsync(Feature);
        await site.ReviveAsync(Main);
        await site.Admin.UpdateAsync("Post", id, """{"title":"two"}""");
        await site.ReviveAsync(Feature);
        await HoldsAsync(site, "Post", """[{"seo":{"title":"two"}}]""");
    }

    [Theory, BothEngines]
    public async Task An_earlier_name_brings_back_what_was_written_under_a_later_one(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Main);
        await site.SyncAsync("model Article @renamedFrom(\"Post\") { headline: String { renamedFrom: \"title\" } }");
        await site.Admin.CreateAsync("Article", """{"headline":"Late"}""");
        await site.SyncAsync("model Other { }");
        await site.ReviveAsync(Main);
        await HoldsAsync(site, "Post", """[{"title":"Late"}]""");
    }

    [Theory, BothEngines]
    public async Task A_draft_from_while_a_nested_field_was_retired_does_not_erase_it(Engine engine)
    {
        const string Whole = "model Post { seo: Seo }  model Seo @embedded @check(title != null) { title: String  note: String }";
        foreach (var isUndo in new[] { false, true })
        {
            await using var site = await Site.StartAsync(engine, Whole);
            var one = $"/api/content/Post/{(await site.Admin.CreateAsync("Post", """{"seo":{"title":"T"},"_status":"published"}""")).Id()}";
            await site.SyncAsync("model Post { seo: Seo }  model Seo @embedded { note: String }");
            (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", """{"seo":{"note":"N"}}""")).Expect(200);

            Assert.True((await (isUndo ? site.UndoAsync() : site.ReviveAsync(Whole))).Applied);
            (await site.Admin.SendAsync("POST", $"{one}/publish")).Expect(200);
            await HoldsAsync(site, "Post", """[{"seo":{"title":"T","note":"N"}}]""");
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_command_says_that_there_is_data_and_revives_it(bool isRemote)
    {
        await using var project = await Sandbox.CreateAsync(Branch);
        var (_, api) = await project.ServeAsync();
        await api.CreateAsync("Post", """{"note":"kept"}""");
        if (isRemote)
            (project.Environment["QUOIN_URL"], project.Environment["QUOIN_TOKEN"]) = (api.Url, api.Token!);
        project.WriteSchema(Main);
        (await project.RunAsync("sync", "--force")).Succeeded();
        project.WriteSchema(Branch);

        Assert.Contains(
            "There is earlier data of Post.note, which this sync does not use.",
            (await project.RunAsync("sync", "--dry-run")).Succeeded().Error
        );
        (await project.RunAsync("sync", "--revive")).Succeeded();
        (await api.ListAsync("Post")).Pluck("note").Is("""["kept"]""");
    }
}
