using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class MergeTests
{
    private const string Schema = """
        model Post { seo: Seo  lead: Block  extra: Json }
        model Seo @embedded { title: String { required }  note: String { default: "none" }  words: String[]  image: Picture }
        model Picture @embedded { alt: String  width: Int }
        model Quote @embedded { text: String  by: String }
        union Block = Quote | Picture
        """;

    private const string Post = """
        {"_status":"published","seo":{"title":"T","note":"N","words":["a","b"],"image":{"alt":"A","width":1}},"lead":{"$type":"Quote","text":"Q","by":"B"},"extra":{"a":{"b":1,"c":2}}}
        """;

    private static async Task<JsonNode> MergeAsync(Site site, string id, string patch, string more = "") =>
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{id}?merge=true{more}", patch)).Expect(200);

    [Theory, BothEngines]
    public async Task A_merge_keeps_what_it_does_not_name(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = (await site.Admin.CreateAsync("Post", Post)).Id();

        var post = await MergeAsync(
            site,
            id,
            """{"seo":{"note":null,"words":["c"],"image":{"width":2}},"lead":{"by":"C"},"extra":{"a":{"b":null},"d":{"e":null}}}"""
        );

        post["seo"].Is("""{"$type":"Seo","title":"T","note":"none","words":["c"],"image":{"$type":"Picture","alt":"A","width":2}}""");
        post["lead"].Is("""{"$type":"Quote","text":"Q","by":"C"}""");
        post["extra"].Is("""{"a":{"c":2},"d":{}}""");
        (await MergeAsync(site, id, """{"lead":{"$type":"Picture","alt":"P"}}"""))["lead"]
            .Is("""{"$type":"Picture","alt":"P","width":0}""");
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{id}?merge=true", """{"seo":{"title":null,"nate":"x"}}""")).Refused(
            422,
            "invalid_values",
            "seo.title required",
            "seo.nate unknown_field"
        );
        (await site.Admin.SendAsync("PATCH", "/api/content/Post/gone?merge=true", """{"seo":{"note":"x"}}""")).Refused(
            404,
            "entry_not_found"
        );
    }

    [Theory, BothEngines]
    public async Task A_draft_merges_into_the_unpublished_changes_and_a_plain_write_never_publishes_them(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = (await site.Admin.CreateAsync("Post", Post)).Id();

        await MergeAsync(site, id, """{"lead":{"text":"secret"}}""", "&draft=true");

        (await MergeAsync(site, id, """{"lead":{"by":"draft"}}""", "&draft=true"))["lead"]
            .Is("""{"$type":"Quote","text":"secret","by":"draft"}""");
        (await MergeAsync(site, id, """{"lead":{"by":"live"}}"""))["lead"].Is("""{"$type":"Quote","text":"Q","by":"live"}""");
        await site.Admin.UpdateAsync("Post", id, """{"_status":"draft"}""");
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{id}?merge=true", """{"lead":{"by":"x"}}""")).Refused(
            409,
            "unpublished_changes"
        );
    }

    [Theory, BothEngines]
    public async Task Merges_at_once_and_in_one_batch_lose_nothing_of_each_other(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        const string Operations = """
            {"operations":[
              {"op":"create","model":"Post","ref":"p","data":{"seo":{"title":"T"},"extra":{"first":0}}},
              {"op":"update","model":"Post","id":{"$ref":"p"},"merge":true,"data":{"seo":{"note":"N"}}},
              {"op":"update","model":"Post","id":{"$ref":"p"},"merge":true,"data":{"seo":{"words":["w"]}}}
            ]}
            """;
        var post = (await site.Admin.SendAsync("POST", "/api/batch", Operations)).Expect(200).Items("results")[2];

        await Task.WhenAll(Enumerable.Range(0, 20).Select(i => MergeAsync(site, post.Id(), $$$"""{"extra":{"k{{{i}}}":1}}""")));

        post["seo"].Is("""{"$type":"Seo","title":"T","note":"N","words":["w"],"image":null}""");
        Assert.Equal(21, (await site.Admin.GetAsync($"/api/content/Post/{post.Id()}"))["extra"]!.AsObject().Count);
    }
}
