using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

/// <summary><c>renamedFrom</c> into and out of a nested value.</summary>
public sealed class MoveTests
{
    private const string Outside = "model A { title: String  seo: Seo }  model Seo @embedded { note: String }";
    private const string Inside = "model A { seo: Seo }  model Seo @embedded { title: String  note: String }";
    private const string MovedIn = "model A { seo: Seo }  model Seo @embedded { title: String { renamedFrom: \"^.title\" }  note: String }";
    private const string MovedOut =
        "model A { title: String { renamedFrom: \"seo.title\" }  seo: Seo }  model Seo @embedded { note: String }";

    private static async Task HoldsAsync(Site site, string items, string query = "") =>
        (await site.Admin.ListAsync("A", query))["items"].Fields().Without("$type").Is(items);

    private static IEnumerable<string> StepsOf(Plan plan) =>
        plan.Operations.Select(step => $"{step.Impact} {step.Affected} {step.Description}");

    [Theory, BothEngines]
    public async Task Values_move_in_and_an_undo_moves_back_what_was_written_since(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Outside);
        List<string> ids = [];
        foreach (
            var body in new[]
            {
                """{"title":"a","seo":{"note":"n"}}""",
                """{"title":"b"}""",
                """{"title":"c"}""",
                "{}",
                """{"title":"e"}""",
            }
        )
            ids.Add((await site.Admin.CreateAsync("A", body)).Id());
        Assert.EndsWith("renamedFrom: \"^.title\"", (await site.PlanAsync(Inside)).Operations[0].Description);

        Assert.Equal(["Safe 4 Move title to seo.title"], StepsOf(await site.SyncAsync(MovedIn)));
        await HoldsAsync(
            site,
            """
            [{"seo":{"title":"a","note":"n"}},{"seo":{"title":"b","note":""}},{"seo":{"title":"c","note":""}},{"seo":null},{"seo":{"title":"e","note":""}}]
            """
        );
        var first = (await site.Admin.GetAsync($"/api/content/A/{ids[0]}/revisions")).Items()[0];
        first.Without("actor", "at", "$type").Fields().Is("""{"rev":1,"action":"create","entry":{"seo":{"title":"a","note":"n"}}}""");
        Assert.True((await site.PlanAsync(MovedIn)).IsEmpty);

        await site.Admin.UpdateAsync("A", ids[2], """{"seo":{"title":"C","note":"N"}}""");
        await site.Admin.UpdateAsync("A", ids[4], """{"seo":null}""");
        await site.Admin.CreateAsync("A", """{"seo":{"title":"new"}}""");
        Assert.Equal(["Safe 4 Move seo.title to title"], StepsOf(await site.UndoAsync()));
        await HoldsAsync(
            site,
            """
            [{"title":"a","seo":{"note":"n"}},{"title":"b","seo":null},{"title":"C","seo":{"note":"N"}},{"title":"","seo":null},
             {"title":"","seo":null},{"title":"new","seo":{"note":""}}]
            """
        );
    }

    [Theory, BothEngines]
    public async Task Values_move_out_and_an_undo_moves_back_what_was_written_since(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Inside);
        var edited = (await site.Admin.CreateAsync("A", """{"seo":{"title":"a","note":"n"}}""")).Id();
        var filled = (await site.Admin.CreateAsync("A", "{}")).Id();
        var deleted = (await site.Admin.CreateAsync("A", """{"seo":{"title":"c"}}""")).Id();
        await site.Admin.CreateAsync("A", "{}");
        Assert.EndsWith("renamedFrom: \"seo.title\"", (await site.PlanAsync(Outside)).Operations[^1].Description);

        Assert.Equal(["Safe 2 Move seo.title to title"], StepsOf(await site.SyncAsync(MovedOut)));
        await HoldsAsync(
            site,
            """[{"title":"a","seo":{"note":"n"}},{"title":"","seo":null},{"title":"c","seo":{"note":""}},{"title":"","seo":null}]"""
        );

        await site.Admin.UpdateAsync("A", edited, """{"title":"A"}""");
        await site.Admin.UpdateAsync("A", filled, """{"title":"B"}""");
        await site.Admin.UpdateAsync("A", deleted, """{"title":"C"}""");
        (await site.Admin.SendAsync("DELETE", $"/api/content/A/{deleted}")).Expect(204);
        await site.UndoAsync();
        (await site.Admin.SendAsync("POST", $"/api/content/A/{deleted}/revisions/3/restore")).Expect(200);
        await HoldsAsync(
            site,
            """[{"seo":{"title":"A","note":"n"}},{"seo":{"title":"B","note":""}},{"seo":{"title":"C","note":""}},{"seo":null}]"""
        );
    }

    [Theory, BothEngines]
    public async Task Unpublished_changes_move_too_and_bring_nothing_else_along(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Outside);
        foreach (
            var (unpublished, direct) in new[]
            {
                ("""{"title":"draft"}""", """{"seo":{"note":"live"}}"""),
                ("""{"seo":{"note":"draft"}}""", """{"title":"live"}"""),
            }
        )
        {
            var id = (await site.Admin.CreateAsync("A", """{"title":"old","seo":{"note":"old"},"_status":"published"}""")).Id();
            (await site.Admin.SendAsync("PATCH", $"/api/content/A/{id}?draft=true", unpublished)).Expect(200);
            await site.Admin.UpdateAsync("A", id, direct);
        }
        const string FlatDrafts = """[{"title":"draft","seo":{"note":"live"}},{"title":"live","seo":{"note":"draft"}}]""";

        Assert.Equal(Impact.Safe, (await site.SyncAsync(MovedIn)).Impact);
        await HoldsAsync(site, """[{"seo":{"title":"old","note":"live"}},{"seo":{"title":"live","note":"old"}}]""");
        await HoldsAsync(site, """[{"seo":{"title":"draft","note":"live"}},{"seo":{"title":"live","note":"draft"}}]""", "draft=true");

        await site.SyncAsync(MovedOut);
        await HoldsAsync(site, FlatDrafts, "draft=true");
        await site.UndoAsync();
        await site.UndoAsync();
        await HoldsAsync(site, """[{"title":"old","seo":{"note":"live"}},{"title":"live","seo":{"note":"old"}}]""");
        foreach (var entry in (await site.Admin.ListAsync("A")).Items())
            (await site.Admin.SendAsync("POST", $"/api/content/A/{entry.Id()}/publish")).Expect(200);
        await HoldsAsync(site, FlatDrafts);
    }

    [Theory, BothEngines]
    public async Task A_move_works_in_blocks_converts_and_keeps_references_and_search(Engine engine)
    {
        const string Rest = "model B { name: String }";
        await using var site = await Site.StartAsync(
            engine,
            $"model A {{ place: String {{ searchable }}  to: B  blocks: Block[] }} model Block @embedded {{ size: String }} {Rest}"
        );
        var target = (await site.Admin.CreateAsync("B", "{}")).Id();
        var before = await site.Admin.CreateAsync(
            "A",
            $$"""{"place":"Oslo","to":"{{target}}","blocks":[{"size":"7"},{"size":"big"},{}]}"""
        );

        var plan = await site.SyncAsync(
            $$"""
            model A { place: Place { required }  blocks: Block[] }
            model Place @embedded { city: String { renamedFrom: "^.place", searchable }  near: B { renamedFrom: "^.to" }  zoom: Int { default: 3 } }
            model Block @embedded { style: Style }
            model Style @embedded { width: Int { renamedFrom: "^.size" } }
            {{Rest}}
            """
        );

        Assert.Equal(
            ["Move place to place.city 0", "Move to to place.near 0", "Move size to style.width, converting it from String to Int 1"],
            plan.Operations.Where(step => step.Operation == "move_field").Select(step => $"{step.Description} {step.Lost}")
        );
        await HoldsAsync(
            site,
            $$$"""[{"place":{"city":"Oslo","near":"{{{target}}}","zoom":3},"blocks":[{"style":{"width":7}},{"style":null},{"style":null}]}]""",
            "search=oslo"
        );
        Assert.Equal(409, (await site.Admin.SendAsync("DELETE", $"/api/content/B/{target}")).Status);

        await site.UndoAsync();
        (await site.Admin.GetAsync($"/api/content/A/{before.Id()}")).Is(before);
    }

    [Theory, BothEngines]
    public async Task A_shared_model_is_copied_from_or_counts_what_its_other_owners_lose(Engine engine)
    {
        const string Other = " model Page { seo: Seo }";
        await using var site = await Site.StartAsync(engine, Inside + Other);
        foreach (var model in new[] { "A", "A", "Page" })
            await site.Admin.CreateAsync(model, """{"seo":{"title":"same"}}""");

        Assert.Equal(
            ["Safe 2 Move seo.title to title", "Destructive 1 Remove title"],
            StepsOf(await site.PlanAsync(MovedOut + Other)).Select(step => step.Split(". ")[0])
        );
        Assert.Equal(
            "not_unique",
            Assert.Single((await site.PlanAsync(MovedOut.Replace("renamedFrom", "unique, renamedFrom") + Other)).Blocked).Code
        );
        Assert.Equal(
            ["Safe 2 Copy seo.title to title"],
            StepsOf(await site.SyncAsync(MovedOut.Replace("note:", "title: String  note:") + Other))
        );
        await HoldsAsync(site, """[{"title":"same","seo":{"title":"same","note":""}}]""", "limit=1");
    }

    [Theory, BothEngines]
    public async Task An_unpublished_value_that_does_not_convert_is_reported_and_an_undo_brings_it_back(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { n: String }");
        var id = (await site.Admin.CreateAsync("A", """{"n":"1","_status":"published"}""")).Id();
        (await site.Admin.SendAsync("PATCH", $"/api/content/A/{id}?draft=true", """{"n":"abc"}""")).Expect(200);

        var plan = await site.SyncAsync("model A { m: M }  model M @embedded { n: Int { renamedFrom: \"^.n\" } }");
        Assert.Equal(1, Assert.Single(plan.Operations, step => step.Operation == "unpublished_changes").Lost);
        await site.UndoAsync();
        await HoldsAsync(site, """[{"n":"abc"}]""", "draft=true");
    }

    [Fact]
    public async Task A_move_into_a_value_that_is_itself_moved_is_blocked()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "model A { meta: Meta  seo: Seo }  model Seo @embedded { title: String }  model Meta @embedded { }"
        );
        var plan = await site.PlanAsync(
            """
            model A { seo: Seo }
            model Seo @embedded { meta: Meta { renamedFrom: "^.meta" } }
            model Meta @embedded { title: String { renamedFrom: "^.title" } }
            """
        );
        Assert.Equal("tangled_move", Assert.Single(plan.Blocked).Code);
    }
}
