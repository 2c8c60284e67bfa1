using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

/// <summary>Date, Email and Url.</summary>
public sealed class CheckedTypeTests
{
    private const string Schema = """
        model Event { day: Date { index }  mail: Email  link: Url  ways: Way[]  host: Host }
        model Host @embedded { mail: Email  born: Date }
        union Way = Email | Url | Date
        """;

    [Theory]
    [InlineData("day", "2024-02-29|0001-01-01", "2023-02-29|2024-1-5|2024-01-15T00:00:00Z|15.01.2024| 2024-01-15", "invalid_date")]
    [InlineData(
        "mail",
        "ada@example.com|a.b+c'd@mail.example.co.uk|josé@bücher.example",
        "ada|ada@example|a@b@c.de|a..b@c.de|Ada <a@b.de>|a@b.de |a@-b.de|a@b.de\n",
        "invalid_email"
    )]
    [InlineData(
        "link",
        "https://example.com/é?a=b#c|HTTP://[::1]:80|mailto:a@b.de|tel:+4930123|/about|/|#top",
        "example.com|javascript:alert(1)|data:text/html,x|//other.test|/\\other.test|/\t/other.test|https://|https://a b| /about",
        "invalid_url"
    )]
    public async Task A_value_has_its_types_form(string field, string good, string bad, string code)
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);

        foreach (var value in good.Split('|'))
            Assert.Equal(value, (await site.Admin.CreateAsync("Event", new JsonObject { [field] = value })).Text(field));
        foreach (var value in bad.Split('|'))
            (await site.Admin.SendAsync("POST", "/api/content/Event", new JsonObject { [field] = value })).Refused(
                422,
                "invalid_values",
                $"{field} {code}"
            );
    }

    [Theory, BothEngines]
    public async Task They_are_unset_filtered_sorted_and_told_apart_in_a_union(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var empty = await site.Admin.CreateAsync("Event", """{"mail":"","host":{}}""");
        var late = await site.Admin.CreateAsync(
            "Event",
            """{"day":"2024-10-01","ways":["/a","a@b.de","2024-01-01"],"host":{"born":"1990-05-05"}}"""
        );
        var early = await site.Admin.CreateAsync("Event", """{"day":"2024-09-30","mail":"a@b.de"}""");
        async Task<string[]> FindAsync(string where) =>
            [.. (await site.Admin.WhereAsync("Event", where)).Expect(200).Items().Select(item => item.Id())];

        empty.Fields().Is("""{"day":null,"mail":"","link":"","ways":[],"host":{"$type":"Host","mail":"","born":null}}""");
        (await site.Admin.UpdateAsync("Event", empty.Id(), empty)).Fields().Is(empty.Fields());
        Assert.Equal([late.Id(), early.Id(), empty.Id()], await QueryTests.WalkAsync(site.Admin, "Event", "orderBy=-day&limit=1", "id"));
        Assert.Equal([early.Id()], await FindAsync("""{"day":{"lt":"2024-10-01"}}"""));
        Assert.Equal([late.Id()], await FindAsync("""{"host.born":{"gte":"1990-05-05"},"ways":{"has":"/a"}}"""));
        Assert.Equal([early.Id()], await FindAsync("""{"mail":{"in":["a@b.de","no address"]}}"""));
        (await site.Admin.WhereAsync("Event", """{"day":{"lt":"soon"}}""")).Refused(400, "bad_query", "where.day.lt invalid_date");
    }

    [Theory, BothEngines]
    public async Task Text_that_breaks_the_form_blocks_a_migration_and_its_undo(Engine engine)
    {
        const string Loose = "model Event { mail: String  link: String }";
        const string Checked = "model Event { mail: Email  link: Url }";
        await using var site = await Site.StartAsync(engine, Loose);
        await site.Admin.CreateAsync("Event", "{}");
        var id = (await site.Admin.CreateAsync("Event", """{"mail":"ask Ada","link":"/a"}""")).Id();

        var blocker = Assert.Single((await site.PlanAsync(Checked)).Blocked);
        Assert.Equal(("mail", "invalid_email", 1), (blocker.Field, blocker.Code, blocker.Affected));

        await site.Admin.UpdateAsync("Event", id, """{"mail":"a@b.de"}""");
        Assert.True((await site.SyncAsync(Checked)).Applied);
        Assert.Equal(Impact.Warning, (await site.SyncAsync(Loose)).Impact);
        await site.Admin.UpdateAsync("Event", id, """{"link":"nowhere"}""");
        Assert.Equal("invalid_url", Assert.Single((await site.Migrator.PlanAsync(new Content.Migrations.SyncRequest.Undo())).Blocked).Code);
    }

    [Theory, BothEngines]
    public async Task A_moment_becomes_its_day_and_an_undo_gives_the_time_back(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Event { at: DateTime? }");
        await site.Admin.CreateAsync("Event", """{"at":"2024-01-15T09:30:00Z"}""");
        var edited = await site.Admin.CreateAsync("Event", """{"at":"2024-01-16"}""");
        Task<List<string>> ValuesAsync() => QueryTests.WalkAsync(site.Admin, "Event", "", "at");

        Assert.Equal(1, (await site.SyncAsync("model Event { at: Date }")).Operations.Sum(step => step.Lost));
        Assert.Equal(["2024-01-15", "2024-01-16"], await ValuesAsync());
        await site.Admin.UpdateAsync("Event", edited.Id(), """{"at":"2025-02-02"}""");
        await site.UndoAsync();

        Assert.Equal(["2024-01-15T09:30:00.000Z", "2025-02-02T00:00:00.000Z"], await ValuesAsync());
    }

    [Fact]
    public async Task A_spreadsheets_days_are_read_and_a_time_is_not_dropped_in_silence()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);

        (
            await site.Admin.SendAsync("POST", "/api/content/Event/import?format=csv", "day,mail\n31/01/2024, a@b.de \n01/02/2024 00:00,\n")
        ).Expect(200);
        var refusal = await site.Admin.SendAsync("POST", "/api/content/Event/import?format=csv", "day\n2024-01-31 14:00\n");

        Assert.Equal(["2024-01-31", "2024-02-01"], await QueryTests.WalkAsync(site.Admin, "Event", "", "day"));
        Assert.Contains("has a time", refusal.Expect(422).ToJsonString());
    }

    [Fact]
    public async Task A_schemas_own_types_keep_these_names()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "model A { d: Date  u: Url } model Date @embedded { year: Int } union Url = \"home\" | \"away\""
        );

        (await site.Admin.CreateAsync("A", """{"d":{"year":1},"u":"home"}"""))
            .Fields()
            .Is("""{"d":{"$type":"Date","year":1},"u":"home"}""");
    }
}
