using Quoin.Tests.Support;

namespace Quoin.Tests.Transfer;

public sealed class UpsertTests
{
    [Theory]
    [InlineData(Engine.Sqlite, "csv")]
    [InlineData(Engine.Sqlite, "json")]
    [InlineData(Engine.Postgres, "csv")]
    [InlineData(Engine.Postgres, "jsonl")]
    public async Task Upserting_an_export_changes_nothing_and_tells_nobody(Engine engine, string format)
    {
        await using var receiver = await LoopbackServer.StartAsync(_ => Task.CompletedTask);
        await using var project = await Sandbox.CreateAsync("model A { name: String  badge: String  isOpen: Boolean }", engine);
        project.Write("quoin.json", $$"""{"webhooks":[{"url":"{{receiver.Url}}","secret":"whsec_c2VjcmV0","events":["entry.updated"]}]}""");
        var (_, api) = await project.ServeAsync();
        await api.CreateAsync("A", """{"name":"a"}""");
        project.WriteSchema("""model A { name: String  badge: String { default: "NEW" }  isOpen: Boolean { default: true } }""");
        (await project.RunAsync("sync")).Succeeded();
        var exported = (await api.SendAsync("GET", $"/api/content/A/export?format={format}")).Body;
        (await api.GetAsync("/api/content/A/export?format=json")).Fields().Is("""[{"name":"a","badge":null,"isOpen":null}]""");

        var summary = (await api.SendAsync("POST", "/api/content/A/import?upsert=id", exported)).Expect(200);

        Assert.Equal((0, 0, 1), ((int)summary["created"]!, (int)summary["updated"]!, (int)summary["unchanged"]!));
        Assert.Equal(exported, (await api.SendAsync("GET", $"/api/content/A/export?format={format}")).Body);
        Assert.Empty((await api.GetAsync("/api/webhooks/deliveries")).Items());
    }

    [Theory, BothEngines]
    public async Task An_exported_draft_may_lack_a_required_value_until_it_is_published(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { slug: String { required } }");
        const string Row = """[{"id":"one","slug":null,"_status":"draft","_rev":3}]""";

        (await site.Admin.SendAsync("POST", "/api/content/A/import", Row.Replace("draft", "published"))).Expect(422);
        (await site.Admin.SendAsync("POST", "/api/content/A/import", Row)).Expect(200);

        (await site.ExportAsync("A")).Fields().Is("""[{"slug":null}]""");
    }

    [Theory, BothEngines]
    public async Task An_export_brings_back_a_zero_that_was_unset_since(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { count: Int  tags: String[] }");
        var id = (await site.Admin.CreateAsync("A", """{"count":0,"tags":[]}""")).Id();
        var exported = await site.ExportAsync("A");
        await site.Admin.UpdateAsync("A", id, """{"count":null,"tags":null}""");

        (await site.Admin.SendAsync("POST", "/api/content/A/import?upsert=id", exported.ToJsonString())).Expect(200);

        (await site.ExportAsync("A")).Items().Single().Stable().Is("""{"count":0,"tags":[],"_status":"draft","_rev":3}""");
    }
}
