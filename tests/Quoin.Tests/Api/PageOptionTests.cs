using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class PageOptionTests
{
    private const string Schema = "model Item { name: String { searchable } }";

    [Theory, BothEngines]
    public async Task The_natural_order_is_the_same_with_its_index_and_without(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        string[] names =
        [
            "",
            "2",
            "10",
            "apple",
            "Äpple 2",
            "APPLE 007",
            "apple 10",
            "e\u0301clair",
            "Éclair",
            "Łódź",
            "lyre",
            "Straße",
            "strasze",
            "Zoo",
            "Ωμέγα",
            "ёж",
            "Як",
            "🍵",
        ];
        foreach (var name in names.OrderBy(name => name.Length % 3).ThenByDescending(name => name.Length))
            await site.Admin.CreateAsync("Item", new JsonObject { ["name"] = name });
        (names[7], names[8]) = (names[8], names[7]);
        async Task CheckAsync()
        {
            Assert.Equal(names, await QueryTests.WalkAsync(site.Admin, "Item", "orderBy=name&collation=natural&limit=1", "name"));
            Assert.Equal(
                names.Reverse(),
                await QueryTests.WalkAsync(site.Admin, "Item", "orderBy=-name&collation=natural&limit=4", "name")
            );
        }

        await CheckAsync();
        await site.SyncAsync(Schema.Replace("searchable", "searchable, index: \"natural\""));
        await CheckAsync();
        await site.UndoAsync();
        await CheckAsync();

        var cursor = (await site.Admin.ListAsync("Item", "orderBy=name&limit=1")).Text("nextCursor");
        (await site.Admin.SendAsync("GET", $"/api/content/Item?orderBy=name&collation=natural&cursor={cursor}")).Refused(
            400,
            "bad_query",
            "cursor bad_cursor"
        );
    }

    [Theory, BothEngines]
    public async Task The_engines_make_the_same_natural_keys(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var random = new Random(1);
        string[] pieces =
        [
            .. Enumerable
                .Range(1, 0x600)
                .Concat(Enumerable.Range(0x1E00, 0x200))
                .Select(char.ConvertFromUtf32)
                .Where(c => char.GetUnicodeCategory(c, 0) != System.Globalization.UnicodeCategory.OtherNotAssigned),
            "한",
            "🍵",
            new('9', 25),
            .. Enumerable.Repeat("0", 300),
            .. Enumerable.Repeat("7", 300),
        ];

        foreach (var text in Enumerable.Range(0, 300).Select(length => string.Concat(random.GetItems(pieces, length))))
            Assert.Equal([NaturalOrder.KeyOf(text)], await site.SqlAsync($"SELECT {NaturalOrder.Function}($1)", text));
    }

    [Theory, BothEngines]
    public async Task A_total_counts_all_pages_of_what_the_caller_sees_and_a_query_may_be_a_body(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var ids = new List<string>();
        foreach (var (name, status) in new[] { ("tea 10", "published"), ("tea 9", "published"), ("tea 1", "draft"), ("milk", "published") })
            ids.Add((await site.Admin.CreateAsync("Item", new JsonObject { ["name"] = name, ["_status"] = status })).Id());
        var reader = await site.ClientAsync(Scopes.ContentRead);
        var query = Json.Of("""{"search":"tea","select":["name"],"orderBy":"name","collation":"natural","total":true,"limit":1}""");
        query["where"] = new JsonObject
        {
            ["id"] = new JsonObject
            {
                ["in"] = new JsonArray([.. ids.Concat(Enumerable.Range(0, 20_000).Select(i => $"no{i}")).Select(id => (JsonNode)id)]),
            },
        };

        var first = (await reader.SendAsync("POST", "/api/query/Item", query)).Expect(200);
        query["cursor"] = first.Text("nextCursor");

        first.Is(await reader.ListAsync("Item", "search=tea&select=name&orderBy=name&collation=natural&total=true&limit=1"));
        (await reader.SendAsync("POST", "/api/query/Item", query))
            .Expect(200)
            .Is($$"""{"items":[{"id":"{{ids[0]}}","name":"tea 10"}],"nextCursor":null,"total":2}""");
        (await site.Admin.ListAsync("Item", "total=true&limit=0")).Is("""{"items":[],"nextCursor":null,"total":4}""");
        (await reader.SendAsync("POST", "/api/query/Item", """{"draft":true}""")).Refused(403, "forbidden");
        (await reader.SendAsync("POST", "/api/query/Item", """{"wher":{}}""")).Refused(400, "bad_query", "wher unknown_field");
        (await reader.SendAsync("POST", "/api/query/Item", """{"collation":"nice"}""")).Refused(400, "bad_query", "collation wrong_type");
    }
}
