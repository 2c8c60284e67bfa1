using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class EntryTests
{
    private const string Schema = """
        union Block = Text | Heading | Rule
        model Post {
          title: String { required, maxLength: 5 }
          slug: String { unique, minLength: 2, pattern: "^[a-z]+$" }
          status: String { default: "new" }
          views: Int { min: 1, max: 100, unique }
          rating: Float?
          shown: Boolean
          at: DateTime
          tags: String[] { minItems: 1, maxItems: 2, maxLength: 3 }
          extra: Json
          blocks: Block[]
        }
        model Text @embedded { text: String { required }  size: Int { min: 8 } }
        model Heading @embedded { text: String { required }  level: Int { default: 2 } }
        model Rule @embedded { width: Int { required } }
        model Note { body: String { unique }  big: Int  real: Float  made: DateTime { default: "now" } }
        ---
        model Deck @entry { title String  subtitle String? }
        """;

    private const string Unset = """
        "slug":"","status":"new","views":0,"rating":null,"shown":false,"at":null,"tags":[],"extra":null,"blocks":[]
        """;

    [Theory, BothEngines]
    public async Task An_entry_is_created_read_updated_and_deleted(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        var created = await site.Admin.SendAsync(
            "POST",
            "/api/content/Post",
            """{"title":"Hi","id":"mine","_rev":null,"createdAt":"2001-01-01"}"""
        );
        var (post, path) = (created.Expect(201), created.Header("Location")!);
        post.Is(
            $$"""{"title":"Hi",{{Unset}},"id":"{{post.Id()}}","createdAt":"{{post["updatedAt"]}}","updatedAt":"{{post["updatedAt"]}}","_status":"draft","_rev":1}"""
        );
        Assert.Matches("^[0-9a-z]{26}$", post.Id());
        Assert.Equal(created.Body, (await site.Admin.SendAsync("GET", path)).Body);
        (await site.Admin.GetAsync($"/api/entries/{post.Id()}")).Is("""{"model":"Post"}""");

        var updated = await site.Admin.UpdateAsync(
            "Post",
            post.Id(),
            """{"rating":2.5,"at":"2024-01-15T10:30:00.1239+01:00","extra":{"b":[1.50,null],"a":"\u0000"},"_status":"published"}"""
        );
        updated
            .Stable()
            .Is(
                """
                {"title":"Hi","slug":"","status":"new","views":0,"rating":2.5,"shown":false,"at":"2024-01-15T09:30:00.123Z","tags":[],"extra":{"b":[1.5,null],"a":"\u0000"},"blocks":[],"_status":"published","_rev":2}
                """
            );
        (await site.Admin.ListAsync("Post")).Is(new JsonObject { ["items"] = new JsonArray(updated.DeepClone()), ["nextCursor"] = null });

        (await site.Admin.SendAsync("DELETE", path)).Expect(204);
        (await site.Admin.SendAsync("GET", path)).Refused(404, "entry_not_found");
        (await site.Admin.SendAsync("GET", $"/api/entries/{post.Id()}")).Refused(404, "entry_not_found");
        (await site.Admin.GetAsync("/api/content/Post/count")).Is("""{"count":0}""");
    }

    [Theory, BothEngines]
    public async Task Every_bad_value_is_named_and_nothing_is_written(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        (string Body, string[] Errors)[] cases =
        [
            (
                """{"titel":"x","views":"3","shown":1,"_status":"live"}""",
                ["title required", "views wrong_type", "shown wrong_type", "titel unknown_field", "_status wrong_type"]
            ),
            (
                """{"title":"123456","slug":"a","views":0,"tags":[]}""",
                ["title too_long", "slug too_short", "views too_small", "tags too_few_items"]
            ),
            (
                """{"title":"a\u0000","slug":"ab\n","views":101,"tags":["a",null,"long"]}""",
                [
                    "title invalid_text",
                    "slug pattern_mismatch",
                    "views too_large",
                    "tags too_many_items",
                    "tags[1] wrong_type",
                    "tags[2] too_long",
                ]
            ),
            (
                """{"title":"\ud800","views":1.5,"rating":1e999,"at":"2023-02-29"}""",
                ["title invalid_text", "views wrong_type", "rating out_of_range", "at invalid_date"]
            ),
            ("""{"title":"x","views":9007199254740992,"extra":["\udc00"]}""", ["views out_of_range", "extra invalid_text"]),
            (
                """{"title":"x","blocks":[{"text":"a"},{"$type":"Nope"},{"width":"1"},3]}""",
                ["blocks[0] ambiguous_member", "blocks[1].$type unknown_member", "blocks[2].width wrong_type", "blocks[3] wrong_type"]
            ),
            ("[]", [" wrong_type"]),
        ];

        foreach (var (body, errors) in cases)
            (await site.Admin.SendAsync("POST", "/api/content/Post", body)).Refused(422, "invalid_values", errors);

        Assert.Equal(
            ["0 0"],
            await site.SqlAsync("""SELECT (SELECT count(*) FROM "Post") || ' ' || (SELECT count(*) FROM quoin_revisions)""")
        );
    }

    [Theory, BothEngines]
    public async Task A_bad_request_gets_a_problem_document_with_the_way_out(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        (await site.Admin.SendAsync("POST", "/api/content/Post", "{\n\"title\": }")).Json.Is(
            """
            {"type":"about:blank","title":"Bad Request","status":400,"code":"malformed_json","errors":[],
             "detail":"The body is not valid JSON at line 2, column 10: '}' is an invalid start of a value."}
            """
        );
        foreach (var body in (string[])["", """{"title":"a","title":"b"}""", """{"\ud800":1}""", new string('[', 10_000)])
            (await site.Admin.SendAsync("POST", "/api/content/Post", body)).Refused(400, "malformed_json");
        Assert.Equal(
            "There is no model \"Pots\". Did you mean \"Post\"?",
            (await site.Admin.SendAsync("GET", "/api/content/Pots")).Refused(404, "unknown_model").Text("detail")
        );
        (await site.Admin.SendAsync("GET", "/api/content/Text")).Refused(404, "not_a_collection");
        (await site.Admin.SendAsync("GET", "/api/nothing")).Refused(404, "unknown_route");
        (await site.Admin.SendAsync("PUT", "/api/content/Post/x")).Refused(405, "method_not_allowed");
        (await site.Admin.SendAsync("GET", "/api/content/Post?wher=1&limit=1")).Refused(400, "bad_query", "wher unknown_parameter");
        (await site.Admin.SendAsync("GET", "/api/content/Post?limit=1001")).Refused(400, "bad_query", "limit out_of_range");
    }

    [Theory, BothEngines]
    public async Task Unset_values_read_as_declared_never_collide_and_can_be_written_back(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var post = await site.Admin.CreateAsync(
            "Post",
            """{"title":"a","slug":"","blocks":[{"$type":"Text","text":"t"},{"text":"h","level":1},{"width":1}]}"""
        );
        post["blocks"].Is("""[{"$type":"Text","text":"t","size":0},{"$type":"Heading","text":"h","level":1},{"$type":"Rule","width":1}]""");

        (await site.Admin.CreateAsync("Post", post)).Fields().Is(post.Fields());
        post["blocks"]![0]!["text"] = "edited";
        (await site.Admin.UpdateAsync("Post", post.Id(), post)).Fields().Is(post.Fields());
        await site.Admin.UpdateAsync("Post", post.Id(), """{"status":"old","views":5,"rating":1,"blocks":null}""");
        (await site.Admin.UpdateAsync("Post", post.Id(), """{"status":null,"views":null,"rating":null}"""))
            .Fields()
            .Is($$"""{"title":"a",{{Unset}}}""");
        (await site.Admin.SendAsync("PATCH", $"/api/content/Post/{post.Id()}", """{"title":null}""")).Refused(
            422,
            "invalid_values",
            "title required"
        );

        (await site.ExportAsync("Post"))[0]
            .Fields()
            .Is(
                """{"title":"a","slug":null,"status":"new","views":null,"rating":null,"shown":null,"at":null,"tags":null,"extra":null,"blocks":null}"""
            );
        (await site.Admin.CreateAsync("Deck", """{"title":"t","subtitle":null}""")).Fields().Is("""{"$type":"Deck","title":"t"}""");
        (await site.Admin.ListAsync("Deck"))["items"].Fields().Is("""[{"$type":"Deck","title":"t"}]""");
    }

    [Theory, BothEngines]
    public async Task Unique_heeds_case_and_takes_values_of_any_length(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var start = "\\" + Convert.ToBase64String(System.Security.Cryptography.RandomNumberGenerator.GetBytes(30_000));
        var ids = new List<string>();
        foreach (var body in (string[])["a", "A", start + "b", start + "a"])
            ids.Add((await site.Admin.CreateAsync("Note", new JsonObject { ["body"] = body })).Id());
        await site.Admin.CreateAsync("Post", """{"title":"a","slug":"ab","views":1}""");

        (await site.Admin.SendAsync("POST", "/api/content/Note", new JsonObject { ["body"] = start + "a" })).Refused(
            409,
            "not_unique",
            "body not_unique"
        );
        (await site.Admin.SendAsync("PATCH", $"/api/content/Note/{ids[0]}", """{"body":"A"}""")).Refused(
            409,
            "not_unique",
            "body not_unique"
        );
        (await site.Admin.SendAsync("POST", "/api/content/Post", """{"title":"b","slug":"ab","views":1}""")).Refused(
            409,
            "not_unique",
            "slug not_unique",
            "views not_unique"
        );
        Assert.Equal(
            [ids[1], ids[3], ids[2], ids[0]],
            await QueryTests.WalkAsync(site.Admin, "Note", "orderBy=body&select=id&limit=1", "id")
        );
    }

    [Theory, BothEngines]
    public async Task Extreme_values_come_back_exactly(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        foreach (
            var body in (string[])
                [
                    """{"body":"🍵 \"'; DROP TABLE x; -- $1 \u2028","big":9007199254740991,"real":1.7976931348623157e308,"made":"9999-12-31T23:59:59.999Z"}""",
                    """{"body":"007","big":-9007199254740991,"real":5e-324,"made":"0001-01-01T00:00:00.000Z"}""",
                ]
        )
        {
            (await site.Admin.GetAsync($"/api/content/Note/{(await site.Admin.CreateAsync("Note", body)).Id()}")).Fields().Is(body);
        }
        var note = await site.Admin.CreateAsync("Note", "{}");
        Assert.Equal(note.Text("createdAt"), note.Text("made"));
        await site.Admin.CreateAsync("Post", """{"title":"🍵🍵🍵🍵🍵"}""");
    }

    [Theory, BothEngines]
    public async Task Bodies_of_16_MB_are_taken_and_larger_ones_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var text = new string('x', (16 << 20) - """{"body":""}""".Length);

        var note = await site.Admin.CreateAsync("Note", $$"""{"body":"{{text}}"}""");

        Assert.Equal(text, (await site.Admin.ListAsync("Note")).Items().Single().Text("body"));
        (await site.Admin.SendAsync("PATCH", $"/api/content/Note/{note.Id()}", $$"""{"body":"{{text}}x"}""")).Refused(413, "too_large");
    }

    [Theory, BothEngines]
    public async Task Of_racing_writers_exactly_one_gets_a_unique_value_or_a_revision(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        var creates = await Task.WhenAll(
            Enumerable.Range(0, 24).Select(i => site.Admin.SendAsync("POST", "/api/content/Note", $$"""{"body":"{{i % 2}}"}"""))
        );
        var winner = creates.First(answer => answer.Status == 201).Json;
        var updates = await Task.WhenAll(
            Enumerable
                .Range(1, 12)
                .Select(i =>
                    site.Admin.SendAsync("PATCH", $"/api/content/Note/{winner.Id()}", $$"""{"big":{{i}}}""", ("If-Match", "\"1\""))
                )
        );

        Assert.Equal([201, 201, .. Enumerable.Repeat(409, 22)], creates.Select(answer => answer.Status).Order());
        Assert.Equal([200, .. Enumerable.Repeat(412, 11)], updates.Select(answer => answer.Status).Order());
        (await site.Admin.GetAsync($"/api/content/Note/{winner.Id()}")).Is(updates.Single(answer => answer.Status == 200).Json);
        Assert.Equal(["3"], await site.SqlAsync("SELECT CAST(count(*) AS text) FROM quoin_revisions"));
    }

    [Theory, BothEngines]
    public async Task A_tag_changes_with_every_write_and_every_sync(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { a: Int }");
        var path = $"/api/content/A/{(await site.Admin.CreateAsync("A", "{}")).Id()}";
        var tag = (await site.Admin.SendAsync("GET", path)).Header("ETag")!;

        (await site.Admin.SendAsync("GET", path, null, ("If-None-Match", $"W/{tag}"))).Expect(304);
        await site.SyncAsync("model A { a: Int  b: Int }");
        (await site.Admin.SendAsync("GET", path, null, ("If-None-Match", tag))).Expect(200);
        (await site.Admin.SendAsync("PATCH", path, """{"a":1}""", ("If-Match", tag))).Expect(200);
        (await site.Admin.SendAsync("DELETE", path, null, ("If-Match", tag))).Refused(412, "stale_revision");
        (await site.Admin.SendAsync("DELETE", path, null, ("If-Match", "nonsense"))).Refused(412, "stale_revision");
    }

    [Theory, BothEngines]
    public async Task A_batch_is_written_whole_or_not_at_all(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model A { name: String { unique }  parent: A }");
        var old = await site.Admin.CreateAsync("A", """{"name":"old"}""");
        string Batch(string lastName) =>
            $$$"""
                {"operations":[
                  {"op":"delete","model":"A","id":"{{{old.Id()}}}"},
                  {"op":"create","model":"A","ref":"root","data":{"name":"old"}},
                  {"op":"publish","model":"A","id":{"$ref":"root"}},
                  {"op":"create","model":"A","data":{"parent":{"$ref":"root"},"name":"{{{lastName}}}"}}]}
                """;

        (await site.Admin.SendAsync("POST", "/api/batch", Batch("old"))).Refused(409, "not_unique", "operations[3].data.name not_unique");
        (await site.Admin.ListAsync("A"))["items"].Is(new JsonArray(old.DeepClone()));

        var results = (await site.Admin.SendAsync("POST", "/api/batch", Batch("leaf"))).Expect(200)["results"]!;
        results
            .Stable()
            .Is(
                $$"""
                [null,{"name":"old","parent":null,"_status":"draft","_rev":1},{"name":"old","parent":null,"_status":"published","_rev":2},{"name":"leaf","parent":"{{results[
                    1
                ].Id()}}","_status":"draft","_rev":1}]
                """
            );
        (await site.Admin.ListAsync("A"))["items"].Is(new JsonArray(results[2]!.DeepClone(), results[3]!.DeepClone()));
        (await site.Admin.SendAsync("POST", "/api/batch", """{"operations":[{"op":"creat","model":"A"}]}""")).Refused(
            422,
            "invalid_values",
            "operations[0].op wrong_type"
        );
    }
}
