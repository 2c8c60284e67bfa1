using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class BatchTests
{
    private const string Piped = "fn slugify(text: String) => String  model Tag { name: String -> slugify as slug  rank: Int }";
    private const string Slugify = "export default (text) => text.toLowerCase();";

    private static Task<Answer> SendAsync(Site site, params string[] operations) =>
        site.Admin.SendAsync("POST", "/api/batch", $$"""{"operations":[{{string.Join(',', operations)}}]}""");

    private static string Delete(string id) => $$"""{"op":"delete","model":"A","id":"{{id}}"}""";

    private static string Update(string id, string data) => $$"""{"op":"update","model":"A","id":"{{id}}","data":{{data}}}""";

    [Theory, BothEngines]
    public async Task A_parent_and_its_cascading_child_are_deleted_together(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """model A { parent: A { onDelete: "cascade" } }""");
        var parent = (await site.Admin.CreateAsync("A", "{}")).Id();
        var child = (await site.Admin.CreateAsync("A", $$"""{"parent":"{{parent}}"}""")).Id();

        (await SendAsync(site, Delete(parent), Delete(child))).Expect(200).Is("""{"results":[null,null]}""");

        (await site.ExportAsync("A")).Is("[]");
    }

    [Theory, BothEngines]
    public async Task Entries_that_refer_to_each_other_are_deleted_together_and_not_alone(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """model A { other: A { onDelete: "restrict" } }""");
        var one = (await site.Admin.CreateAsync("A", "{}")).Id();
        var two = (await site.Admin.CreateAsync("A", $$"""{"other":"{{one}}"}""")).Id();
        await site.Admin.UpdateAsync("A", one, $$"""{"other":"{{two}}"}""");

        Assert.Equal("still_referenced", (await SendAsync(site, Delete(one))).Expect(409).Text("code"));
        (await SendAsync(site, Delete(one), Delete(two))).Expect(200);

        (await site.ExportAsync("A")).Is("[]");
    }

    [Theory, BothEngines]
    public async Task Unique_values_may_be_swapped_but_not_end_up_the_same(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { key: String { required, unique } }");
        var one = (await site.Admin.CreateAsync("A", """{"key":"a"}""")).Id();
        var two = (await site.Admin.CreateAsync("A", """{"key":"b"}""")).Id();

        Assert.Equal("not_unique", (await SendAsync(site, Update(one, """{"key":"b"}"""))).Expect(409).Text("code"));
        (await SendAsync(site, Update(one, """{"key":"b"}"""), Update(two, """{"key":"a"}"""))).Expect(200);

        (await site.ExportAsync("A")).Fields().Is("""[{"key":"b"},{"key":"a"}]""");
    }

    [Theory, BothEngines]
    public async Task A_pipe_gives_the_output_of_the_last_source_in_a_batch(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Piped);
        site.Project.Write("functions/slugify.js", Slugify);

        var answer = await SendAsync(
            site,
            """{"op":"create","model":"Tag","ref":"tag","data":{"name":"Old"}}""",
            """{"op":"update","model":"Tag","id":{"$ref":"tag"},"data":{"name":"New"}}"""
        );

        answer.Expect(200)["results"].Pluck("slug").Is("""["old","new"]""");
        (await site.ExportAsync("Tag")).Pluck("slug").Is("""["new"]""");
    }

    [Theory, BothEngines]
    public async Task A_source_that_a_batch_changes_and_changes_back_is_piped_anew(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Piped);
        site.Project.Write("functions/slugify.js", Slugify);
        var id = (await site.Admin.CreateAsync("Tag", """{"name":"Old","slug":"by-hand"}""")).Id();
        string Rename(string name) => $$$"""{"op":"update","model":"Tag","id":"{{{id}}}","data":{"name":"{{{name}}}"}}""";

        var answer = await SendAsync(site, Rename("New"), Rename("Old"));

        answer.Expect(200)["results"].Pluck("slug").Is("""["new","old"]""");
    }

    [Theory, BothEngines]
    public async Task A_refusal_does_not_ask_for_what_a_pipe_would_write(Engine engine)
    {
        const string Schema =
            "fn slugify(text: String) => String  model Tag { name: String { required } -> slugify as slug  rank: Int { required } }";
        await using var site = await Site.StartAsync(engine, Schema);
        site.Project.Write("functions/slugify.js", Slugify);

        (await site.Admin.SendAsync("POST", "/api/content/Tag", """{"name":"x"}""")).Refused(422, "invalid_values", "rank required");
        (await SendAsync(site, """{"op":"create","model":"Tag","data":{"name":"x"}}""")).Refused(
            422,
            "invalid_values",
            "operations[0].data.rank required"
        );
    }

    [Theory, BothEngines]
    public async Task A_cascade_takes_back_nothing_that_a_later_operation_wrote(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """model A { n: Int  parent: A { onDelete: "cascade" }  friend: A { onDelete: "unset" } }"""
        );
        var parent = (await site.Admin.CreateAsync("A", "{}")).Id();
        var child = (await site.Admin.CreateAsync("A", $$"""{"parent":"{{parent}}"}""")).Id();

        foreach (var field in (string[])["parent", "friend"])
        {
            var refusal = await SendAsync(site, Delete(parent), $$"""{"op":"create","model":"A","data":{"{{field}}":"{{child}}"} }""");
            Assert.Equal($"operations[1].data.{field}", refusal.Expect(422).Items("errors").Single().Text("path"));
        }
        (await SendAsync(site, Delete(parent), Update(child, """{"n":1}"""))).Refused(
            404,
            "entry_not_found",
            "operations[1] entry_not_found"
        );
        (await SendAsync(site, Delete(parent), Update(child, """{"parent":null}"""))).Expect(200);

        (await site.ExportAsync("A")).Pluck("id").Is($"""["{child}"]""");
    }

    [Theory, BothEngines]
    public async Task A_result_shows_the_references_that_the_batch_cleared(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, """model A { n: Int  friend: A { onDelete: "unset" } }""");
        var friend = (await site.Admin.CreateAsync("A", "{}")).Id();
        var id = (await site.Admin.CreateAsync("A", $$"""{"friend":"{{friend}}"}""")).Id();

        var result = (await SendAsync(site, Delete(friend), Update(id, """{"n":1}"""))).Expect(200)["results"]![1];

        result.Fields().Is("""{"n":1,"friend":null}""");
        result.Is(await site.Admin.GetAsync($"/api/content/A/{id}"));
    }
}
