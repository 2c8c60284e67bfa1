using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class QueryTests
{
    private const string Schema = """
        model Item {
          n: Int { required }
          name: String { index }
          code: String? { unique }
          size: Int { index }
          price: Float? { index }
          ok: Boolean?
          at: DateTime? { index }
          tags: String[]
          sizes: Float[]
          seo: Seo
        }
        model Seo @embedded { title: String }
        """;

    private static readonly string[] Rows =
    [
        """{"n":1,"name":"apple","code":"a","size":5,"price":1.5,"ok":true,"at":"2024-01-01","tags":["red","1","\"q\" 🍵"],"sizes":[1,2.5],"seo":{"title":"x"}}""",
        """{"n":2,"name":"Apple","code":"b","size":-3,"price":0,"ok":false,"at":"2023-06-01T12:00:00Z","tags":["Red"],"_status":"published"}""",
        """{"n":3,"name":"100%_\\","size":0}""",
        """{"n":4}""",
        """{"n":5,"name":"ÉCOLE ΣΟΦΟΣ","size":5,"price":-2}""",
        """{"n":6,"name":"🍵","size":5,"price":1.5}""",
        """{"n":7,"name":"\uFF5E","at":"2024-01-01"}""",
    ];

    /// <summary>One key of every entry, by following cursors.</summary>
    internal static async Task<List<string>> WalkAsync(ApiClient api, string model, string query, string key)
    {
        var seen = new List<string>();
        var cursor = "";
        while (cursor is not null)
        {
            var page = await api.ListAsync(model, $"{query}&cursor={cursor}");
            seen.AddRange(page.Items().Select(item => item[key]!.ToString()));
            cursor = page["nextCursor"]?.ToString();
        }
        return seen;
    }

    private static async Task<Site> StartAsync(Engine engine)
    {
        var site = await Site.StartAsync(engine, Schema);
        foreach (var row in Rows)
            await site.Admin.CreateAsync("Item", row);
        return site;
    }

    [Theory, BothEngines]
    public async Task Filters_see_what_reads_show(Engine engine)
    {
        await using var site = await StartAsync(engine);
        const string Cases = """
            {"name":"apple"} 1
            {"name":{"eq":"APPLE","mode":"insensitive"}} 12
            {"name":{"in":["école σοφος","x"],"mode":"insensitive"}} 5
            {"name":{"startsWith":"écol","mode":"insensitive"}} 5
            {"name":{"contains":"PPL","mode":"insensitive"}} 12
            {"name":{"contains":"%"}} 3
            {"name":{"contains":"_\\"}} 3
            {"name":{"startsWith":"A"}} 2
            {"name":{"startsWith":"🍵"}} 6
            {"name":{"startsWith":""}} 1234567
            {"name":"' OR 1=1 --"} -
            {"name":""} 4
            {"name":{"gt":"apple"}} 567
            {"name":{"in":[]}} -
            {"name":{"notIn":[]}} 1234567
            {"code":null} 34567
            {"code":""} -
            {"code":{"not":"a"}} 234567
            {"code":{"lt":"b"}} 1
            {"code":{"in":["b",null]}} 234567
            {"code":{"notIn":["b",null]}} 1
            {"size":0} 347
            {"size":null} 347
            {"size":{"gt":-2.5,"lte":0.5}} 347
            {"size":{"in":[5,-3]}} 1256
            {"price":0} 2
            {"price":{"lt":1}} 25
            {"price":{"in":[1.5,0]}} 126
            {"NOT":{"price":{"lt":1}}} 13467
            {"ok":false} 2
            {"ok":{"not":true}} 234567
            {"ok":{"in":[true,false]}} 12
            {"at":"2024-01-01T01:00:00+01:00"} 17
            {"at":{"lt":"2024-01-01"}} 2
            {"at":{"in":["2024-01-01"]}} 17
            {"tags":{"has":"red"}} 1
            {"tags":{"has":"\"q\" 🍵"}} 1
            {"sizes":{"has":2.50}} 1
            {"tags":[]} 34567
            {"tags":["Red"]} 2
            {"seo":{"$type":"Seo","title":"x"}} 1
            {"seo":{"not":null}} 1
            {"_status":"published","_rev":{"gte":1},"createdAt":{"gt":"2020-01-01"},"id":{"not":"x"}} 2
            {"OR":[{"size":-3},{"AND":[{"size":5},{"price":{"gte":0}}]}],"NOT":[{"n":1},{"n":7}]} 26
            {"OR":[]} -
            {} 1234567
            """;

        var found = new List<string>();
        foreach (var where in Cases.Split('\n').Select(line => line[..line.LastIndexOf(' ')]))
        {
            var numbers = (await site.Admin.WhereAsync("Item", where)).Expect(200).Pluck("n");
            (await site.Admin.GetAsync($"/api/content/Item/count?where={Uri.EscapeDataString(where)}"))["count"].Is($"{numbers.Count}");
            found.Add($"{where} {(numbers.Count == 0 ? "-" : string.Concat(numbers))}");
        }
        Assert.Equal(Cases, string.Join('\n', found));
    }

    [Theory, BothEngines]
    public async Task A_bad_query_is_a_400_with_a_suggestion(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        (string Query, string Detail)[] cases =
        [
            ("""where={"nmae":"a"}""", "where.nmae: Item has no field \"nmae\". Did you mean \"name\"?"),
            (
                """where={"OR":[{"name":{"contians":"a"}}]}""",
                "where.OR[0].name.contians: There is no operator \"contians\". Did you mean \"contains\"?"
            ),
            ("""where={"size":"5"}""", "where.size: Expected a whole number, got the string \"5\"."),
            (
                """where={"tags":{"contains":"a"}}""",
                "where.tags.contains: tags is String[], and \"contains\" is for text; for an item of a list, use \"has\"."
            ),
            ("""where={"name":{}}""", "where.name: Give a value, or an operator such as {\"eq\": …}."),
            ("where=null", "where: Expected an object, got null."),
            ("orderBy=-tags", "orderBy: tags is String[], which has no order. Sort by text, a number or a date."),
            ("select=prize", "select: Item has no field \"prize\". Did you mean \"price\"?"),
            ("cursor=abc", "cursor: This is not the nextCursor of a list with this order. Start again without a cursor."),
            ("search=a", "search: Item has no searchable field. Mark one with searchable, or filter with \"contains\"."),
            (
                $$"""where={"OR":[{{string.Join(',', Enumerable.Repeat("""{"n":1}""", 201))}}]}""",
                "where: A filter has at most 200 terms. Use \"in\" for a list of values."
            ),
        ];

        foreach (var (query, detail) in cases)
            Assert.Equal(detail, (await site.Admin.SendAsync("GET", $"/api/content/Item?{query}")).Expect(400).Text("detail"));
    }

    [Theory, BothEngines]
    public async Task Cursors_walk_every_order_without_a_gap_or_a_repeat(Engine engine)
    {
        await using var site = await StartAsync(engine);
        string[] orders =
        [
            " 1234567",
            "-createdAt 7654321",
            "name 4321576",
            "size 2347156",
            "-size 6517432",
            "price 3475216",
            "-ok 1276543",
            "at 3456217",
            "code 3456712",
            "-size,price,-name 5617342",
            "-id 7654321",
        ];

        foreach (var (orderBy, expected) in orders.Select(line => (line.Split(' ')[0], line.Split(' ')[1])))
        {
            foreach (var limit in (int[])[1, 3, 50])
                Assert.Equal(
                    $"{orderBy} {expected}",
                    $"{orderBy} {string.Concat(await WalkAsync(site.Admin, "Item", $"orderBy={orderBy}&limit={limit}&select=n", "n"))}"
                );
        }
        (await site.Admin.ListAsync("Item", "limit=2&offset=5&select=n,tags"))
            .Without("id")
            .Is("""{"items":[{"n":6,"tags":[]},{"n":7,"tags":[]}],"nextCursor":null}""");
    }

    [Theory, BothEngines]
    public async Task A_page_is_one_statement_that_seeks_in_an_index_however_deep_it_is(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await site.Admin.SendAsync(
            "POST",
            "/api/content/Item/import?status=published",
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 5000)
                    .Select(i => $$"""{"n":{{i}},"name":"n{{i % 200}}","code":"c{{i}}","size":{{i % 200}},"price":{{i}}}""")
            )
        );
        var reader = await site.ClientAsync(Scopes.ContentRead);
        (string Query, string Index)[] cases =
        [
            ("", "_created"),
            ("orderBy=-createdAt", "_created"),
            ("orderBy=size", "quoin_index_"),
            ("orderBy=-size", "quoin_index_"),
            ("orderBy=name", "quoin_index_"),
            ("""where={"name":"n7"}""", "quoin_index_"),
            ("""where={"name":"n7"}&orderBy=-createdAt""", "quoin_index_"),
            ("""where={"code":"c7"}""", "quoin_unique_"),
        ];

        async Task<string> PlanAsync(string request)
        {
            var (sql, arguments) = Assert.Single(await site.StatementsOfAsync(() => reader.GetAsync($"/api/content/Item{request}")));
            var explain = (engine == Engine.Sqlite ? "EXPLAIN QUERY PLAN " : "EXPLAIN ") + sql;
            var steps = await site.Store.Database.RunAsync(SessionMode.Read, async session =>
                await session.ListAsync(rows => rows.Text(engine == Engine.Sqlite ? 3 : 0), explain, arguments)
            );
            Assert.Equal(request == "/count", sql.Contains("count("));
            return string.Join('\n', steps);
        }

        foreach (var (query, index) in cases)
        {
            var cursor = (await reader.ListAsync("Item", $"{query}&limit=5&offset=10"))["nextCursor"];
            var plan = await PlanAsync($"?{query}&limit=5&cursor={cursor}");

            Assert.Matches(
                engine == Engine.Sqlite
                    ? $@"SEARCH \w+ USING INDEX \w*{index}\w* \("
                    : $@"Index Scan (Backward )?using \w*{index}.*\n\s*Index Cond",
                plan
            );
            if (cursor is not null)
                Assert.Matches(@"(?s)^(?!.*(TEMP B-TREE|Sort )).*\(created_at, ?id\) ?[<>]", plan);
        }

        // The first page of an indexed order sorts at most its ties, and a filter on the status reads only the index.
        foreach (var order in (string[])["updatedAt", "-updatedAt", "code", "-code", "-size", "name", "-id"])
            Assert.DoesNotMatch(@"TEMP B-TREE FOR ORDER BY|Seq Scan", await PlanAsync($"?orderBy={order}&limit=5"));
        if (engine == Engine.Sqlite)
            Assert.Contains("COVERING INDEX", await PlanAsync("/count"));
    }
}
