using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Schema;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class UndoTests
{
    [Theory, BothEngines]
    public async Task Undo_brings_back_exact_values_and_keeps_what_was_written_since(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """model A { size: String  slug: String { required, unique }  kind: String { default: "k" }  note: String } model B { b: Int }"""
        );
        var ids = new List<string>();
        foreach (var size in (string[])["007", "big", "1", "2"])
            ids.Add((await site.Admin.CreateAsync("A", $$"""{"size":"{{size}}","slug":"s{{size}}","kind":""}""")).Id());
        await site.Admin.CreateAsync("B", """{"b":1}""");

        await site.SyncAsync("model A { size: Int  note: String  added: Int }");
        await site.Admin.UpdateAsync("A", ids[0], """{"note":"edited beside it"}""");
        await site.Admin.UpdateAsync("A", ids[2], """{"size":10,"added":1}""");
        await site.Admin.SendAsync("DELETE", $"/api/content/A/{ids[3]}");
        await site.Admin.CreateAsync("A", """{"size":5}""");
        await site.Admin.CreateAsync("A", "{}");
        var plan = await site.UndoAsync();

        Assert.Equal(
            "change_type warning 4 0, restore_field warning 2 0, restore_field safe 2 0, remove_field destructive 1 1, restore_model safe 0 0",
            PlanTests.Summary(plan)
        );
        (await site.ExportAsync("A"))
            .Fields()
            .Is(
                """
                [{"size":"007","slug":"s007","kind":null,"note":"edited beside it"},{"size":"big","slug":"sbig","kind":null,"note":null},{"size":"10","slug":"s1","kind":null,"note":null},
                 {"size":"5","slug":null,"kind":"k","note":null},{"size":null,"slug":null,"kind":"k","note":null}]
                """
            );
        (await site.ExportAsync("B")).Fields().Is("""[{"b":1}]""");
        (await site.Admin.SendAsync("POST", "/api/content/A", """{"slug":"sbig"}""")).Refused(409, "not_unique", "slug not_unique");
    }

    [Theory, BothEngines]
    public async Task Editing_one_block_costs_no_block_its_retired_values(Engine engine)
    {
        const string Page = "model Page { blocks: Block[] } ";
        await using var site = await Site.StartAsync(
            engine,
            Page
                + "union Block = Text | Rule  model Text @embedded { key: String  text: String  note: String } model Rule @embedded { width: Int }"
        );
        var page = await site.Admin.CreateAsync(
            "Page",
            """{"blocks":[{"key":"a","text":"1","note":"na"},{"width":3},{"key":"b","text":"2","note":"nb"},{"key":"c","text":"3","note":"nc"}]}"""
        );

        await site.SyncAsync(Page + "union Block = Text  model Text @embedded { key: String  text: String }");
        await site.Admin.UpdateAsync(
            "Page",
            page.Id(),
            """{"blocks":[{"key":"b","text":"edited"},{"key":"new","text":"4"},{"key":"a","text":"1"},{"key":"d","text":"5"}]}"""
        );
        await site.UndoAsync();

        (await site.ExportAsync("Page"))[0]!
            ["blocks"]
            .Without("$type")
            .Is(
                """
                [{"key":"b","text":"edited","note":"nb"},{"key":"new","text":"4","note":""},{"key":"a","text":"1","note":"na"},{"width":3},{"key":"d","text":"5","note":""}]
                """
            );
    }

    [Theory, BothEngines]
    public async Task Undo_is_blocked_by_newer_entries_that_break_the_returning_constraints(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: String { maxLength: 2 } }");
        await site.SyncAsync("model A { a: String }");
        var entry = await site.Admin.CreateAsync("A", """{"a":"long"}""");

        var plan = await site.UndoAsync();

        Assert.Equal((false, new Example(entry.Id(), "\"long\"")), (plan.Applied, plan.Blocked.Single().Examples.Single()));
    }

    [Theory, BothEngines]
    public async Task A_field_under_a_retired_name_starts_empty_and_only_a_purge_erases(Engine engine)
    {
        const string Secret = "a-value-to-erase";
        await using var site = await Site.StartAsync(engine, "model A { a: String { searchable }  keep: Int } model B { b: String }");
        var entry = await site.Admin.CreateAsync("A", $$"""{"a":"{{Secret}}","keep":1}""");
        await site.Admin.CreateAsync("B", $$"""{"b":"{{Secret}}"}""");
        await site.SyncAsync("model A { keep: Int }");
        await site.SyncAsync("model A { a: String  keep: Int } model B { b: String }");
        (await site.ExportAsync("A")).Fields().Is("""[{"a":null,"keep":1}]""");
        (await site.ExportAsync("B")).Is("[]");
        Assert.Contains(Secret, await EverythingAsync(site));

        var purge = await site.ForceAsync(new SyncRequest.Purge());

        Assert.Equal("purge_model destructive 1 1, purge_field destructive 1 1, purge_history destructive 0 0", PlanTests.Summary(purge));
        Assert.DoesNotContain(Secret, await EverythingAsync(site));
        (await site.Admin.GetAsync($"/api/content/A/{entry.Id()}/revisions")).Pluck("entry").Fields().Is("""[{"a":"","keep":1}]""");
        Assert.Equal("nothing_to_undo", (await Assert.ThrowsAsync<QuoinException>(site.UndoAsync)).Code);
        Assert.True((await site.Migrator.PlanAsync(new SyncRequest.Purge())).IsEmpty);
    }

    /// <summary>The text of a backup, which has every table, and of SQLite's files.</summary>
    private static async Task<string> EverythingAsync(Site site)
    {
        await site.Store.BackUpAsync(Site.Operator, site.Backend.Media.Files, site.Project.PathOf("../all.zip"));
        using var archive = System.IO.Compression.ZipFile.OpenRead(site.Project.PathOf("../all.zip"));
        var files = site.Project.Files().Count == 0 ? "" : (await Child.RunAsync("cat", site.Project.Files(), site.Project.Root)).Out;
        return string.Concat(archive.Entries.Select(member => new StreamReader(member.Open()).ReadToEnd())) + files;
    }

    [Theory, BothEngines]
    public async Task Undo_leaves_out_references_to_entries_that_were_deleted_since(Engine engine)
    {
        const string Tag = "model Tag { n: Int } ";
        await using var site = await Site.StartAsync(engine, Tag + "model A { n: Int  one: Tag  many: Tag[] } model B { one: Tag }");
        var (gone, kept) = ((await site.Admin.CreateAsync("Tag", "{}")).Id(), (await site.Admin.CreateAsync("Tag", "{}")).Id());
        await site.Admin.CreateAsync("A", $$"""{"one":"{{gone}}","many":["{{gone}}","{{kept}}"]}""");
        await site.Admin.CreateAsync("B", $$"""{"one":"{{gone}}"}""");
        await site.Admin.CreateAsync("B", $$"""{"one":"{{kept}}"}""");
        await site.SyncAsync(Tag + "model A { n: Int }");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{gone}")).Expect(204);

        var plan = await site.UndoAsync();

        Assert.Equal(3, plan.Operations.Count(step => step is { Operation: "clear_references", Impact: Impact.Warning, Lost: 1 }));
        (await site.ExportAsync("A")).Fields().Is($$"""[{"n":null,"one":null,"many":["{{kept}}"]}]""");
        (await site.ExportAsync("B")).Fields().Is($$"""[{"one":null},{"one":"{{kept}}"}]""");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Tag/{kept}")).Expect(409);
    }
}
