using System.Text;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Transfer;

public sealed class ImportTests
{
    private const string Schema = """
        union Size = "small" | "large"
        model Item { name: String { required, unique }  unitPrice: Float?  inStock: Boolean?  added: DateTime?  size: Size  tags: String[]  parent: Item }
        """;

    private const string Clean =
        "name,unitPrice,inStock,added,size,tags\nCafé €,1234.5,true,2026-04-03,small,\"a,b\"\n\"5\"\" nail, long\",0.25,false,2026-04-23T14:30:00Z,,\n";

    private const string Meant = """
        [{"name":"Café €","unitPrice":1234.5,"inStock":true,"added":"2026-04-03T00:00:00.000Z","size":"small","tags":["a","b"],"parent":null},
         {"name":"5\" nail, long","unitPrice":0.25,"inStock":false,"added":"2026-04-23T14:30:00.000Z","size":null,"tags":null,"parent":null}]
        """;

    private static Task<Answer> ImportAsync(Site site, string text, string query = "", Encoding? encoding = null) =>
        site.Admin.SendAsync("POST", $"/api/content/Item/import?{query}", new ByteArrayContent((encoding ?? Encoding.UTF8).GetBytes(text)));

    [Fact]
    public async Task After_a_large_import_the_planner_knows_the_links_that_an_inverse_follows()
    {
        await using var site = await Site.StartAsync(Engine.Postgres, Schema);
        await site.Store.Database.WriteAsync(session => session.ExecuteAsync("ALTER TABLE quoin_links SET (autovacuum_enabled = off)"));
        var children = string.Concat(Enumerable.Range(0, 1000).Select(number => $"c{number},Child {number},root\n"));

        await ImportAsync(site, $"id,name,parent\nroot,Root,\n{children}", "format=csv");

        Assert.Equal(["1000"], await site.SqlAsync("SELECT reltuples::text FROM pg_class WHERE relname = 'quoin_links'"));
    }

    [Theory, BothEngines]
    public async Task A_file_as_people_save_it_gives_the_same_entries_as_a_clean_one(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        (string Text, Encoding? Encoding)[] files =
        [
            (Clean, null),
            ("\uFEFF" + Clean.Replace("\n", "\r\n"), null),
            ("\uFEFF" + Clean, Encoding.Unicode),
            (Clean.Replace('\n', '\r'), TextDecoder.Windows1252),
            (
                "sep=;\nStock list;;\n\n Name ;UNIT PRICE;in_stock;Added;Size;Tags;\nCafé €;1.234,5;Ja;03.04.2026;Small;a, b;\n;;;;;;\n5\" nail, long;0,25;NEIN;23.04.2026 14:30\n\n",
                null
            ),
            (
                "name\tunitPrice\tinStock\tadded\tsize\ttags\nCafé €\t1,234.50\tYES\t4/3/26\tsmall\ta|b\n5\" nail, long\t.25\tno\t4/23/2026 2:30 PM\t\t\n",
                Encoding.BigEndianUnicode
            ),
            (
                "name, unitPrice, inStock, added, size, tags\nCafé €, 1\u00A0234.5, 1, 3 April 2026, small, \"[\"\"a\"\",\"\"b\"\"]\"\n\"5\"\" nail, long\", 2.5E-1, 0, \"Thu, 23 Apr 2026 16:30:00 +0200\",,",
                null
            ),
            (
                "name;unitPrice;inStock;added;size;tags\nCafé €;1234,5;TRUE;03/04/2026;small;a,b\n5\" nail, long;0,250;FALSE;23/04/2026 14:30:00;;",
                null
            ),
            ("\uFEFF" + Meant.Replace("}]", "},]"), Encoding.Unicode),
            (Meant[1..^1].Replace("},\n", "}\r\n\r\n"), TextDecoder.Windows1252),
        ];

        foreach (var (text, encoding) in files)
        {
            (await ImportAsync(site, text, "", encoding)).Expect(200).Is("""{"created":2,"updated":0,"dryRun":false}""");
            var stored = await site.ExportAsync("Item");
            stored.Fields().Is(Meant);
            foreach (var entry in stored.Items())
                await site.Admin.SendAsync("DELETE", $"/api/content/Item/{entry.Id()}");
        }
    }

    [Theory, BothEngines]
    public async Task Every_bad_row_is_named_and_nothing_is_imported(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        const string Ambiguous = "name;added;unitPrice\na;03/04/2026;1,234\n";

        (await ImportAsync(site, "Title\nname,unitPrice,inStock,parent\ngood,1,,\n\n,$5,maybe,\ngood,,,nobody\nb,1,yes,,extra")).Refused(
            422,
            "invalid_rows",
            "row 5, column unitPrice unreadable_cell",
            "row 5, column inStock unreadable_cell",
            "row 5, column name required",
            "row 6, column name not_unique",
            "row 7, column #5 extra_cell",
            "row 6, column parent unknown_reference"
        );
        (await ImportAsync(site, Ambiguous))
            .Json.Items("errors")
            .ToArray(error => error!["message"])
            .Is(
                """
                ["\"03/04/2026\" is ambiguous: the day or the month could come first. Say which with --date-order dmy or --date-order mdy.",
                 "\"1,234\" is ambiguous: it could be 1234 or 1.234. Say which mark the decimals have with --decimal dot or --decimal comma."]
                """
            );
        foreach (var text in (string[])["name,prise\na,1", "name\n\"open\nb", "a,b\n1,2", """[{"name":"a"},{"name":""", "PK\u0003\u0004"])
            (await ImportAsync(site, text)).Refused(400, "bad_file");
        Assert.Contains(
            "Row 4 of The file looks like a row of totals",
            (await ImportAsync(site, "name,unitPrice\na,1\nb,2\nTotal:,3\n")).Expect(400).Text("detail")
        );
        (await ImportAsync(site, "name,unitPrice\nTotal,1\nb,2", "dryRun=true")).Expect(200);
        (await ImportAsync(site, Clean, "dryRun=true")).Expect(200).Is("""{"created":2,"updated":0,"dryRun":true}""");
        (await site.ExportAsync("Item")).Is("[]");

        (await ImportAsync(site, Ambiguous, "dateOrder=mdy&decimal=comma")).Expect(200);
        (await ImportAsync(site, "name,size,colour\na,large,red\nb,,", "upsert=name&ignore=Colour"))
            .Expect(200)
            .Is("""{"created":1,"updated":1,"dryRun":false}""");
        (await site.ExportAsync("Item"))[0]
            .Fields()
            .Is(
                """{"name":"a","unitPrice":1.234,"inStock":null,"added":"2026-03-04T00:00:00.000Z","size":"large","tags":null,"parent":null}"""
            );
    }

    [Theory]
    [InlineData(Engine.Sqlite, "json")]
    [InlineData(Engine.Postgres, "jsonl")]
    [InlineData(Engine.Sqlite, "csv")]
    [InlineData(Engine.Postgres, "csv")]
    public async Task Export_then_import_gives_the_same_entries_ids_and_dates(Engine engine, string format)
    {
        const string Rich =
            """model A { text: String { required }  kind: String { default: "k" }  n: Float  extra: Json  part: Part  next: A } model Part @embedded { size: Int { min: 1 } }""";
        await using var source = await Sandbox.CreateAsync(Rich, engine);
        var (_, api) = await source.ServeAsync();
        string[] texts = ["=1+1", "'=quoted", "@a", "-2", "\t+x", " =x", "a;=b", "", " padded ", "two\r\nlines \"q\" 🍵", "007", "'"];
        var first = await api.CreateAsync("A", """{"text":"first","kind":"","n":-1.125,"extra":"123","part":{},"_status":"published"}""");
        foreach (var text in texts)
            await api.UpdateAsync(
                "A",
                first.Id(),
                $$"""{"next":"{{(await api.CreateAsync("A", new System.Text.Json.Nodes.JsonObject { ["text"] = text, ["extra"] = -1 })).Id()}}"}"""
            );

        (await source.RunAsync("export", "A", "--out", $"../a.{format}")).Succeeded();
        await using var target = await Sandbox.CreateAsync(Rich, engine);
        Assert.Equal(
            "Created 13 entries and updated 0.\n",
            (await target.RunAsync("import", "A", source.PathOf($"../a.{format}"))).Succeeded().Out
        );

        Assert.Equal((await source.RunAsync("export", "A")).Out, (await target.RunAsync("export", "A")).Out);
        Assert.Contains("row ", (await target.RunAsync("import", "A", source.PathOf($"../a.{format}"))).Exited(1).Error);
        if (format == "csv")
            Assert.Equal(
                ["'=1+1", "''=quoted", "'@a", "'-2", "\"'\t+x\"", "' =x", "\"a;=b\""],
                source.Read("../a.csv").Split("\r\n")[2..9].Select(line => line.Split(',')[0])
            );
    }

    [Theory]
    [InlineData("name,count\na,1.000", "", "it could be 1 or 1000")]
    [InlineData("name;sizes\na;1,5", "", "it could be one number or two")]
    [InlineData("name;sizes\na;1,5", "decimal=comma", "\"sizes\":[1.5]")]
    [InlineData("name;sizes\na;1, 5", "", "\"sizes\":[1,5]")]
    [InlineData("name,added\na,03.04.2026\nb,04/23/2026", "", "2026-04-03T")]
    [InlineData("```csv\nname\na\n```\n", "", "[{\"name\":\"a\",\"count\":null,\"sizes\":null,\"added\":null}]")]
    [InlineData("name\nCaf\u00C3\u00A9\nTh\u00E9", "", "line 3 has a character in another encoding")]
    [InlineData("// Items\n[{\"name\":\"a\"}]", "filename=x.json", "\"name\":\"a\"")]
    [InlineData("```json\n[]", "filename=x.json", "x.json is not valid JSON at line 1")]
    public async Task A_doubtful_file_is_read_as_meant_or_refused_with_the_reason(string bytes, string query, string outcome)
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "model Item { name: String  count: Int?  sizes: Float[]  added: DateTime? }"
        );

        var answer = await ImportAsync(site, bytes, query, Encoding.Latin1);

        Assert.Contains(outcome, answer.Json["detail"] is null ? (await site.ExportAsync("Item")).Fields().ToJsonString() : answer.Body);
    }

    [Theory, BothEngines]
    public async Task A_long_file_is_checked_across_its_batches(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema + "model Other { }");
        var (other, deleted) = (
            (await site.Admin.CreateAsync("Other", "{}")).Id(),
            (await site.Admin.CreateAsync("Item", """{"name":"old"}""")).Id()
        );
        (await site.Admin.SendAsync("DELETE", $"/api/content/Item/{deleted}")).Expect(204);
        string File(params (int Row, string Text)[] changes) =>
            string.Join(
                '\n',
                Enumerable
                    .Range(1, 1000)
                    .Select(i => changes.ToDictionary().GetValueOrDefault(i, $$"""{"id":{{i}},"name":"n{{i}}","parent":"1000"}"""))
            );

        var bad = File(
            (3, """{"id":2,"name":"same id, same batch"}"""),
            (5, """{"name":"n4"}"""),
            (400, """{"id":1,"name":"same id, later batch"}"""),
            (600, """{"name":"n1","parent":"nobody"}"""),
            (700, $$"""{"id":"{{other}}","name":"another collection's id"}"""),
            (800, """{"id":"Export","name":"a route's name"}""")
        );
        (await ImportAsync(site, bad)).Refused(
            422,
            "invalid_rows",
            "row 3, column id not_unique",
            "row 5, column name not_unique",
            "row 400, column id not_unique",
            "row 600, column name not_unique",
            "row 700, column id not_unique",
            "row 800, column id invalid_id",
            "row 600, column parent unknown_reference"
        );
        Assert.Contains("at line 900", (await ImportAsync(site, File((900, "{oops")))).Refused(400, "bad_file").Text("detail"));
        Assert.Equal(100, (await ImportAsync(site, File().Replace("name", "tags"))).Expect(422).Items("errors").Count);
        (await site.ExportAsync("Item")).Is("[]");

        site.Statements.Clear();
        (await ImportAsync(site, File((9, $$"""{"id":"{{deleted}}","name":"back"}"""))))
            .Expect(200)
            .Is("""{"created":1000,"updated":0,"dryRun":false}""");
        if (engine == Engine.Postgres)
            Assert.InRange(site.Statements.Count(statement => !statement.Sql.Contains("quoin_jobs")), 1, 60);
        Assert.Equal(3, (int)(await site.Admin.GetAsync($"/api/content/Item/{deleted}"))["_rev"]!);
        Assert.Equal(["999"], await site.SqlAsync("SELECT '' || count(*) FROM quoin_links WHERE target_id = '1000'"));
    }
}
