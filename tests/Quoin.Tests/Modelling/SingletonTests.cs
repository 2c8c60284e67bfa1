using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

public sealed class SingletonTests
{
    private const string Address = "/api/singletons/Settings";
    private const string Fields =
        "{ name: String  seo: Seo  home: Page }  model Seo @embedded { a: Int  b: Int }  model Page { title: String }";
    private const string Schema = $"model Settings @singleton {Fields}";

    [Theory, BothEngines]
    public async Task The_first_patch_creates_it_and_it_is_read_like_any_entry(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        var home = (await site.Admin.CreateAsync("Page", """{"title":"Home","_status":"published"}""")).Id();
        var missing = (await reader.SendAsync("GET", Address)).Refused(404, "entry_not_found");

        var created = (await site.Admin.SendAsync("PATCH", Address, $$$"""{"name":"One","home":"{{{home}}}","seo":{"a":1}}""")).Expect(201);
        Assert.Equal(missing.Text("detail"), (await reader.SendAsync("GET", Address)).Refused(404, "entry_not_found").Text("detail"));
        (await site.Admin.SendAsync("PATCH", $"{Address}?merge=true", """{"seo":{"b":2},"_status":"published"}""")).Expect(200);
        (await site.Admin.SendAsync("PATCH", $"{Address}?draft=true", """{"name":"Two"}""")).Expect(200);

        (await reader.GetAsync($"{Address}?select=name,seo,home.title")).Is(
            $$$"""{"id":"{{{created.Id()}}}","name":"One","seo":{"$type":"Seo","a":1,"b":2},"home":{"id":"{{{home}}}","title":"Home"}}"""
        );
        Assert.Equal("Two", (await site.Admin.GetAsync($"{Address}?draft=true")).Text("name"));
        (await site.Admin.SendAsync("GET", "/api/singletons/Page")).Refused(404, "not_a_singleton");
    }

    [Theory, BothEngines]
    public async Task No_way_in_makes_a_second(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var racers = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => site.Admin.SendAsync("PATCH", Address, """{"name":"Old"}""")));
        Assert.Equal([200, 200, 200, 200, 200, 201], racers.Select(answer => answer.Status).Order());
        var old = racers[0].Json.Id();

        (await site.Admin.SendAsync("POST", "/api/content/Settings", "{}")).Refused(409, "singleton_exists", " singleton_exists");
        (await site.Admin.SendAsync("POST", "/api/content/Settings/import?format=jsonl", "{}")).Refused(
            422,
            "invalid_rows",
            "row 1 singleton_exists"
        );
        var swap =
            $$$"""{"operations":[{"op":"delete","model":"Settings","id":"{{{old}}}"},{"op":"create","model":"Settings","data":{"name":"New"}}]}""";
        (await site.Admin.SendAsync("POST", "/api/batch", swap)).Expect(200);
        (await site.Admin.SendAsync("POST", $"/api/content/Settings/{old}/revisions/1/restore")).Refused(
            409,
            "singleton_exists",
            " singleton_exists"
        );

        (await site.Admin.ListAsync("Settings")).Pluck("name").Is("""["New"]""");
    }

    [Theory, BothEngines]
    public async Task A_tag_of_the_entry_that_it_replaced_is_stale(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var old = await site.Admin.SendAsync("PATCH", Address, "{}");
        var tag = old.Header("ETag")!;
        Assert.Equal(304, (await site.Admin.SendAsync("GET", Address, null, ("If-None-Match", tag))).Status);

        (await site.Admin.SendAsync("DELETE", $"/api/content/Settings/{old.Json.Id()}")).Expect(204);
        (await site.Admin.SendAsync("PATCH", Address, "{}", ("If-Match", tag))).Refused(412, "stale_revision");
        (await site.Admin.SendAsync("PATCH", Address, """{"name":"New"}""")).Expect(201);

        Assert.Equal("New", (await site.Admin.SendAsync("GET", Address, null, ("If-None-Match", tag))).Expect(200).Text("name"));
        (await site.Admin.SendAsync("PATCH", Address, "{}", ("If-Match", tag))).Refused(412, "stale_revision");
        (await site.Admin.SendAsync("PATCH", Address, "{}", ("If-Match", "1"))).Expect(200);
    }

    [Theory, BothEngines]
    public async Task Two_entries_block_the_sync_and_the_undo_of_its_reverse(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var first = (await site.Admin.CreateAsync("Settings", "{}")).Id();
        await site.SyncAsync($"model Settings {Fields}");
        var second = (await site.Admin.CreateAsync("Settings", "{}")).Id();

        foreach (var plan in new[] { await site.SyncAsync(Schema), await site.UndoAsync() })
        {
            plan.ToJson()["blocked"]
                .Is(
                    $$"""
                    [{"model":"Settings","field":null,"code":"singleton_exists","affected":2,
                      "description":"Settings would be invalid in 2 entries. A singleton has at most one entry. Delete all but one first.",
                      "examples":[{"id":"{{first}}","value":null},{"id":"{{second}}","value":null}]}]
                    """
                );
        }

        (await site.Admin.SendAsync("DELETE", $"/api/content/Settings/{first}")).Expect(204);
        Assert.True((await site.UndoAsync()).Applied);
        Assert.Equal(second, (await site.Admin.GetAsync(Address)).Id());
        Assert.Equal(409, (await site.Admin.SendAsync("POST", "/api/content/Settings", "{}")).Status);
    }
}
