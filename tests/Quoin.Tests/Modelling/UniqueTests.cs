using System.Text.Json.Nodes;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Modelling;

/// <summary>Insensitive and compound <c>unique</c>, and <c>@index</c>.</summary>
public sealed class UniqueTests
{
    private const string Schema = """
        model Person { mail: String { unique: "insensitive" }  name: String }
        model Event @unique("venue", "day") @index("day", "venue", "_status") { venue: String  day: Date }
        """;

    private static Task<Answer> PostAsync(Site site, string model, object body) =>
        site.Admin.SendAsync("POST", $"/api/content/{model}", body);

    [Theory, BothEngines]
    public async Task Insensitive_is_blind_to_case_and_to_how_an_accent_is_encoded(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        foreach (
            var (first, same) in new[] { ("Ada@X.de", "aDA@x.DE"), ("José", "JOSE\u0301"), ("ΟΔΟΣ", "οδος"), ("İz", "ız"), ("𐐀", "𐐨") }
        )
        {
            var entry = await site.Admin.CreateAsync("Person", new JsonObject { ["mail"] = first });
            (await PostAsync(site, "Person", new JsonObject { ["mail"] = same })).Refused(409, "not_unique", "mail not_unique");
            (await site.Admin.WhereAsync("Person", $$$"""{"mail":{"eq":"{{{same}}}","mode":"insensitive"}}"""))
                .Expect(200)["items"]
                .Is(new JsonArray(entry));
        }

        foreach (var body in new[] { """{"mail":"jose"}""", "{}", "{}", """{"mail":""}""" })
            await site.Admin.CreateAsync("Person", body);
        var others = await site.Admin.WhereAsync("Person", """{"mail":{"not":"JOSE","mode":"insensitive"}}""");
        Assert.Equal(8, others.Expect(200).Items().Count);
        (await PostAsync(site, "Person", new JsonObject { ["mail"] = new string('é', 1001) })).Refused(
            422,
            "invalid_values",
            "mail too_long"
        );

        (await PostAsync(site, "Person/import?format=jsonl&upsert=mail", """{"mail":"ADA@x.de","name":"Ada"}"""))
            .Expect(200)
            .Is("""{"created":0,"updated":1,"dryRun":false}""");
    }

    [Theory, BothEngines]
    public async Task A_compound_collides_only_where_all_of_its_fields_are_set_and_equal(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var first = (await site.Admin.CreateAsync("Event", """{"venue":"Hall","day":"2030-01-01","_status":"published"}""")).Id();
        foreach (
            var body in new[] { """{"venue":"Hall"}""", """{"venue":"Hall"}""", """{"day":"2030-01-01"}""", """{"day":"2030-01-01"}""" }
        )
            await site.Admin.CreateAsync("Event", body);
        var second = (await site.Admin.CreateAsync("Event", """{"venue":"Barn","day":"2030-01-01","_status":"published"}""")).Id();

        (await PostAsync(site, "Event", """{"venue":"Hall","day":"2030-01-01"}"""))
            .Expect(409)["errors"]
            .Is("""[{"path":"venue","code":"not_unique","message":"Another Event has the same venue and day. Change one of them."}]""");
        foreach (var query in new[] { "", "?draft=true" })
            (await site.Admin.SendAsync("PATCH", $"/api/content/Event/{second}{query}", """{"venue":"Hall"}""")).Refused(
                409,
                "not_unique",
                "venue not_unique"
            );

        string Move(string id, string venue) => $$$"""{"op":"update","model":"Event","id":"{{{id}}}","data":{"venue":"{{{venue}}}"}}""";
        Assert.Equal(409, (await site.Admin.SendAsync("POST", "/api/batch", $$"""{"operations":[{{Move(first, "Barn")}}]}""")).Status);
        (
            await site.Admin.SendAsync("POST", "/api/batch", $$"""{"operations":[{{Move(first, "Barn")}},{{Move(second, "Hall")}}]}""")
        ).Expect(200);
        (await site.Admin.GetAsync($"/api/content/Event/{first}")).Fields().Is("""{"venue":"Barn","day":"2030-01-01"}""");

        (await site.Admin.SendAsync("DELETE", $"/api/content/Event/{first}")).Expect(204);
        (await PostAsync(site, $"Event/{first}/revisions/1/restore", ""))
            .Expect(200)
            .Stable()
            .Is("""{"venue":"Hall","day":null,"_status":"draft","_rev":4}""");
    }

    [Theory, BothEngines]
    public async Task Long_texts_fit_into_a_compound_and_are_told_apart_by_their_ends(Engine engine)
    {
        await using var site = await Site.StartAsync(
            engine,
            """model A @unique("a", "b", "c", "n") @index("a", "b") { a: String  b: String  c: String { maxLength: 108, default: "c" }  n: Int { default: 1 } }"""
        );
        var random = new Random(1);
        var noise = string.Concat(Enumerable.Range(0, 3000).Select(_ => char.ConvertFromUtf32(random.Next(0x20000, 0x2A000))));
        JsonObject Body(string end) => new() { ["a"] = noise, ["b"] = noise[1000..] + end };

        await site.Admin.CreateAsync("A", Body("1"));
        await site.Admin.CreateAsync("A", Body("2"));
        await site.Admin.CreateAsync(
            "A",
            new JsonObject
            {
                ["a"] = noise,
                ["b"] = noise[1000..] + "2",
                ["n"] = 2,
            }
        );
        (await PostAsync(site, "A", Body("1"))).Refused(409, "not_unique", "a not_unique");
    }

    [Theory, BothEngines]
    public async Task Of_writers_who_race_for_a_value_one_wins(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var people = Enumerable
            .Range(0, 8)
            .Select(i => PostAsync(site, "Person", new JsonObject { ["mail"] = "éééééééé".Remove(i, 1).Insert(i, "É") }));
        var events = Enumerable.Range(0, 8).Select(_ => PostAsync(site, "Event", """{"venue":"Hall","day":"2030-01-01"}"""));

        var statuses = (await Task.WhenAll(people.Concat(events))).Select(answer => answer.Status).Order();
        Assert.Equal([201, 201, .. Enumerable.Repeat(409, 14)], statuses);
    }

    [Theory, BothEngines]
    public async Task Rows_that_share_values_block_the_sync_and_the_undo_of_its_reverse(Engine engine)
    {
        const string Loose = "model Person { mail: String { unique }  name: String }  model Event { venue: String  day: Date }";
        await using var site = await Site.StartAsync(engine, Loose);
        await site.Admin.CreateAsync("Person", """{"mail":"É"}""");
        await site.Admin.CreateAsync("Event", """{"venue":"Hall","day":"2030-01-01"}""");
        var person = (await site.Admin.CreateAsync("Person", """{"mail":"é"}""")).Id();
        var show = (await site.Admin.CreateAsync("Event", """{"venue":"Hall","day":"2030-01-01"}""")).Id();
        string[] blocked = ["Person.mail not_unique 2", "Event.venue not_unique 2"];
        static IEnumerable<string> BlockersOf(Plan plan) =>
            plan.Blocked.Select(blocker => $"{blocker.Model}.{blocker.Field} {blocker.Code} {blocker.Affected}");

        Assert.Equal(blocked, BlockersOf(await site.SyncAsync(Schema)));
        await site.Admin.UpdateAsync("Person", person, """{"mail":"e"}""");
        await site.Admin.UpdateAsync("Event", show, """{"day":null}""");
        Assert.Equal(
            [
                "Count values of mail that differ only in case as the same",
                "Set maxLength of mail to 1000",
                "Make venue and day unique together",
                "Index day, venue and _status together",
            ],
            (await site.SyncAsync(Schema)).Operations.Select(step => step.Description)
        );
        Assert.Equal(
            ["Event.venue not_unique 2"],
            BlockersOf(await site.PlanAsync(Schema.Replace("day: Date", "day: Date { required, default: \"2030-01-01\" }")))
        );

        await site.SyncAsync(Loose);
        await site.Admin.UpdateAsync("Person", person, """{"mail":"é"}""");
        await site.Admin.UpdateAsync("Event", show, """{"day":"2030-01-01"}""");
        Assert.Equal(blocked, BlockersOf(await site.UndoAsync()));
    }

    [Fact]
    public async Task A_filter_and_an_order_use_the_indexes()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            """model A @index("kind", "rank") { kind: String  rank: Int  mail: String { unique: "insensitive" } }"""
        );
        async Task<string> PlanOfAsync(string where, string more = "")
        {
            var (sql, arguments) = Assert.Single(await site.StatementsOfAsync(() => site.Admin.WhereAsync("A", where, more)));
            return string.Join(
                '\n',
                await site.Store.Database.RunAsync(SessionMode.Read, async session =>
                    await session.ListAsync(rows => rows.Text(3), $"EXPLAIN QUERY PLAN {sql}", arguments)
                )
            );
        }

        Assert.Contains("INDEX quoin_compound_", await PlanOfAsync("""{"kind":"a"}""", "orderBy=-rank"));
        Assert.Contains("INDEX quoin_folded_", await PlanOfAsync("""{"mail":{"eq":"A","mode":"insensitive"}}"""));
    }
}
