using Quoin.Content.Conversion;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

public sealed class CheckTests
{
    private const string Schema = """
        model Event
          @check(ends >= starts, "It cannot end before it starts")
          @check(_status != "published" || host != null, "A live event needs a host")
          @check(seats > 0)
        {
          starts: DateTime?
          ends: DateTime?
          seats: Int
          host: Host { onDelete: "unset" }
          prices: Price[]
        }
        model Price @embedded @check(most >= least, "The range is upside down") { least: Int  most: Int }
        model Host { name: String }
        """;

    [Theory]
    [InlineData("n == 2", """{"n":2.0}|{}""", """{"n":0}""")]
    [InlineData("n != null", """{"n":0}""", "{}")]
    [InlineData("n < 2.5 && f >= n", """{"n":2,"f":2}|{"n":2}|{"f":1}""", """{"n":3}|{"n":1,"f":0.5}""")]
    [InlineData("!on || (n > 0 && text != null)", """{"on":false}|{}|{"on":true,"text":"a"}""", """{"on":true,"n":1,"text":""}""")]
    [InlineData("text.length <= 2 && tags.length != 1", """{"text":"😀😀","tags":[]}""", """{"text":"abc"}|{"tags":["a"]}""")]
    [InlineData("text < \"😀\"", """{"text":"～"}|{"text":"a"}""", """{"text":"😀"}|{"text":"😀a"}""")]
    [InlineData(
        "kind in [\"a\", \"b\"] || text in tags",
        """{"kind":"a"}|{"kind":"c","text":"x","tags":["x"]}""",
        """{"kind":"c","text":"x","tags":[]}"""
    )]
    [InlineData("at >= \"2024-01-01T02:00:00+02:00\"", """{"at":"2024-01-01T00:00:00Z"}""", """{"at":"2024-01-01T00:59:59+01:00"}""")]
    [InlineData("day <= \"2024-02-29\" && day != null", """{"day":"2024-02-29"}""", """{"day":"2024-03-01"}|{}""")]
    [InlineData(
        "seo.rank > 0 && seo.length == null",
        """{"seo":{}}|{"seo":{"rank":1}}|{}""",
        """{"seo":{"rank":0}}|{"seo":{"length":0}}"""
    )]
    [InlineData("at > createdAt && _rev == 1 && id.length > 0", """{"at":"2999-01-01"}""", """{"at":"2000-01-01"}""")]
    public async Task A_write_is_refused_only_where_the_condition_is_false(string condition, string good, string bad)
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            $$"""
            model A @check({{condition}}) { n: Int  f: Float  on: Boolean  text: String  tags: String[]  kind: Kind  at: DateTime?  day: Date  seo: Seo }
            model Seo @embedded { rank: Int  length: Int }
            union Kind = "a" | "b" | "c"
            """
        );
        foreach (var body in good.Split('|'))
            await site.Admin.CreateAsync("A", body);
        foreach (var body in bad.Split('|'))
            Assert.Equal(
                "check_failed",
                Assert.Single((await site.Admin.SendAsync("POST", "/api/content/A", body)).Expect(422).Items("errors")).Text("code")
            );
    }

    [Theory, BothEngines]
    public async Task Every_way_of_writing_is_checked_against_the_whole_entry(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var host = (await site.Admin.CreateAsync("Host", "{}")).Id();
        var id = (await site.Admin.CreateAsync("Event", """{"starts":"2030-01-02"}""")).Id();
        var (one, early) = ($"/api/content/Event/{id}", """{"ends":"2030-01-01"}""");

        (await site.Admin.SendAsync("PATCH", one, early))
            .Expect(422)["errors"]
            .Is("""[{"path":"ends","code":"check_failed","message":"It cannot end before it starts"}]""");
        (await site.Admin.SendAsync("POST", "/api/content/Event", """{"seats":0,"prices":[]}"""))
            .Expect(422)["errors"]
            .Is("""[{"path":"seats","code":"check_failed","message":"Must hold: seats > 0."}]""");
        (await site.Admin.SendAsync("POST", "/api/content/Event", """{"prices":[{},{"least":2,"most":0}]}""")).Refused(
            422,
            "invalid_values",
            "prices[1].most check_failed"
        );
        (await site.Admin.SendAsync("POST", $"{one}/publish")).Refused(422, "invalid_values", "host check_failed");
        await site.Admin.UpdateAsync("Event", id, $$"""{"host":"{{host}}","_status":"published"}""");
        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", early)).Refused(422, "invalid_values", "ends check_failed");

        // Each is right by itself, and they meet only on publishing.
        (await site.Admin.SendAsync("PATCH", $"{one}?draft=true", """{"ends":"2030-01-03"}""")).Expect(200);
        await site.Admin.UpdateAsync("Event", id, """{"starts":"2030-01-04"}""");
        (await site.Admin.SendAsync("POST", $"{one}/publish")).Refused(422, "invalid_values", "ends check_failed");

        Assert.EndsWith(
            "A live event needs a host",
            (await site.Admin.SendAsync("DELETE", $"/api/content/Host/{host}"))
                .Refused(409, "still_referenced", "Event.host still_referenced")
                .Text("detail")
        );
        var imported = await site.Admin.SendAsync(
            "POST",
            "/api/content/Event/import?format=jsonl",
            """{"seats":1}""" + "\n" + """{"seats":-1}"""
        );
        Assert.Contains(
            "Must hold: seats > 0.",
            imported.Expect(422).ToJsonString(new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping })
        );
        Assert.Single((await site.Admin.ListAsync("Event")).Items());
    }

    [Theory, BothEngines]
    public async Task An_unset_number_that_reads_as_zero_can_be_written_back_copied_and_published(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var host = (await site.Admin.CreateAsync("Host", "{}")).Id();
        var entry = await site.Admin.CreateAsync("Event", $$"""{"host":"{{host}}","prices":[{"least":5}]}""");

        entry["prices"]![0]!["least"] = 6;
        await site.Admin.UpdateAsync("Event", entry.Id(), entry);
        (await site.Admin.CreateAsync("Event", entry)).Fields().Is(entry.Fields());
        (await site.Admin.SendAsync("POST", $"/api/content/Event/{entry.Id()}/publish")).Expect(200).Fields().Is(entry.Fields());
    }

    [Theory, BothEngines]
    public async Task A_deleted_entry_that_breaks_a_check_returns_as_a_draft(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var host = (await site.Admin.CreateAsync("Host", "{}")).Id();
        var id = (await site.Admin.CreateAsync("Event", $$"""{"host":"{{host}}","_status":"published"}""")).Id();
        (await site.Admin.SendAsync("DELETE", $"/api/content/Event/{id}")).Expect(204);
        (await site.Admin.SendAsync("DELETE", $"/api/content/Host/{host}")).Expect(204);

        (await site.Admin.SendAsync("POST", $"/api/content/Event/{id}/revisions/1/restore"))
            .Expect(200)
            .Stable()
            .Is("""{"starts":null,"ends":null,"seats":0,"host":null,"prices":[],"_status":"draft","_rev":3}""");
    }

    [Theory, BothEngines]
    public async Task Rows_that_break_a_check_block_its_sync_and_the_undo_of_its_removal(Engine engine)
    {
        const string Fields = "{ low: Int  high: Int  parts: Part[] }";
        const string Loose = $"model A {Fields} model Part @embedded {{ size: Int }}";
        const string Checked =
            $"model A @check(high >= low, \"Too low\") {Fields} model Part @embedded @check(size < 9, \"Too big\") {{ size: Int }}";
        await using var site = await Site.StartAsync(engine, Loose);
        await site.Admin.CreateAsync("A", """{"low":5}""");
        var id = (await site.Admin.CreateAsync("A", """{"low":2,"high":1,"parts":[{"size":9}]}""")).Id();

        (await site.PlanAsync(Checked))
            .ToJson()["blocked"]
            .Is(
                $$"""
                [{"model":"A","field":"high","code":"check_failed","description":"A.high would be invalid in 1 entry. Too low","affected":1,
                  "examples":[{"id":"{{id}}","value":"{\"high\":1,\"low\":2}"}]},
                 {"model":"Part","field":"size","code":"check_failed","description":"Part.size would be invalid in 1 entry. Too big","affected":1,
                  "examples":[{"id":"{{id}}","value":"{\"$type\":\"Part\",\"size\":9}"}]}]
                """
            );
        await site.Admin.UpdateAsync("A", id, """{"high":2,"parts":[]}""");
        Assert.Equal(
            ["Check that high >= low", "Check that size < 9"],
            (await site.SyncAsync(Checked)).Operations.Select(step => step.Description)
        );

        (await site.Admin.SendAsync("POST", $"/api/content/A/{id}/publish")).Expect(200);
        (await site.Admin.SendAsync("PATCH", $"/api/content/A/{id}?draft=true", """{"high":7}""")).Expect(200);
        Assert.Equal("unpublished_changes", (await site.PlanAsync(Checked.Replace("high >= low", "high < 5"))).Operations[^1].Operation);

        var renamed = Checked.Replace("high >=", "top >=").Replace("high: Int", "top: Int { renamedFrom: \"high\" }");
        Assert.Equal(["rename_field"], (await site.PlanAsync(renamed)).Operations.Select(step => step.Operation));
        Assert.Equal(
            "check_failed",
            Assert.Single((await site.PlanAsync(Checked.Replace("high: Int", "high: Int { required }"))).Blocked).Code
        );

        Assert.Equal(Impact.Safe, (await site.SyncAsync(Loose)).Impact);
        await site.Admin.UpdateAsync("A", id, """{"high":0}""");
        Assert.Equal("check_failed", Assert.Single((await site.UndoAsync()).Blocked).Code);
    }
}
