using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

/// <summary>Dotted paths in where, orderBy and select.</summary>
public sealed class PathTests
{
    private const string Schema = """
        model Post { n: Int  seo: Seo  author: Author { index }  readers: Author[]  blocks: Block[]  lead: Block  about: Subject  extra: Json  mixed: Mixed[] }
        union Mixed = Author | Quote
        model Author { name: String  age: Int  team: Team  boss: Author }
        model Team { name: String }
        model Seo @embedded { title: String  rank: Int  hidden: Boolean  at: DateTime?  words: String[] }
        model Quote @embedded { text: String  by: Author  size: Int }
        model Note @embedded { text: String  size: String }
        union Block = Quote | Note
        union Subject = Author | Team
        """;

    private static async Task<Site> StartAsync(Engine engine)
    {
        var site = await Site.StartAsync(engine, Schema);
        const string Operations = """
            {"operations":[
              {"op":"create","model":"Team","ref":"red","data":{"name":"Red","_status":"published"}},
              {"op":"create","model":"Author","ref":"ada","data":{"name":"Ada","age":36,"team":{"$ref":"red"},"_status":"published"}},
              {"op":"create","model":"Author","ref":"bob","data":{"name":"Bob","boss":{"$ref":"ada"}}},
              {"op":"create","model":"Post","data":{"n":1,"_status":"published","author":{"$ref":"bob"},"readers":[{"$ref":"ada"},{"$ref":"bob"}],"about":{"$ref":"red"},
                "seo":{"title":"Tea \"🍵\"","rank":10,"hidden":true,"at":"2024-01-01","words":["a","b"]},"lead":{"$type":"Note","text":"z","size":"big"}}},
              {"op":"create","model":"Post","data":{"n":2,"_status":"published","author":{"$ref":"ada"},"about":{"$ref":"ada"},"seo":{"rank":9,"words":["b"]},
                "blocks":[{"$type":"Note","text":"one","size":"big"},{"$type":"Quote","text":"two","by":{"$ref":"bob"},"size":3}],"lead":{"$type":"Quote","text":"y"}}},
              {"op":"create","model":"Post","data":{"n":3,"_status":"published","mixed":[{"$type":"Quote","by":{"$ref":"ada"}}],"readers":[{"$ref":"bob"}]}}
            ]}
            """;
        (await site.Admin.SendAsync("POST", "/api/batch", Operations)).Expect(200);
        return site;
    }

    [Theory, BothEngines]
    public async Task A_filter_goes_through_nested_values_lists_unions_and_the_references_that_the_caller_may_see(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        (string Where, string ForAdmin, string ForReader)[] cases =
        [
            ("""{"seo.title":"Tea \"🍵\""}""", "1", "1"),
            ("""{"seo.title":{"contains":"TEA","mode":"insensitive"}}""", "1", "1"),
            ("""{"seo.title":null}""", "23", "23"),
            ("""{"seo.title":""}""", "2", "2"),
            ("""{"seo.rank":{"lt":10}}""", "2", "2"),
            ("""{"seo.rank":{"not":9}}""", "13", "13"),
            ("""{"seo.hidden":false}""", "2", "2"),
            ("""{"seo.at":{"gte":"2023-12-31T23:00:00-01:00"}}""", "1", "1"),
            ("""{"seo.at":null}""", "23", "23"),
            ("""{"seo.words":{"has":"a"}}""", "1", "1"),
            ("""{"seo.words":{"hasSome":["b","c"]}}""", "12", "12"),
            ("""{"seo.words":{"hasEvery":["b","a","a"]}}""", "1", "1"),
            ("""{"readers":{"hasSome":[]}}""", "", ""),
            ("""{"readers":{"hasEvery":[]}}""", "123", "123"),
            ("""{"author.name":"Bob"}""", "1", ""),
            ("""{"author.name":{"not":"Bob"}}""", "23", "123"),
            ("""{"NOT":{"author.name":"Bob"}}""", "23", "123"),
            ("""{"author.name":null}""", "3", "13"),
            ("""{"author.age":0}""", "1", ""),
            ("""{"author._status":"draft"}""", "1", ""),
            ("""{"author.boss.team.name":"Red"}""", "1", ""),
            ("""{"readers.name":"Bob"}""", "13", ""),
            ("""{"readers.name":{"not":"Bob"}}""", "1", "1"),
            ("""{"NOT":{"readers.team.name":"Red"}}""", "23", "23"),
            ("""{"blocks.text":{"in":["one"]},"blocks.$type":"Quote"}""", "2", "2"),
            ("""{"blocks.by.name":"Bob"}""", "2", ""),
            ("""{"lead.$type":"Note"}""", "1", "1"),
            ("""{"blocks.size":3}""", "2", "2"),
            ("""{"lead.size":"big"}""", "1", "1"),
            ("""{"lead.size":{"not":"big"}}""", "23", "23"),
            ("""{"mixed.name":"Ada"}""", "", ""),
            ("""{"mixed.by.name":"Ada"}""", "3", "3"),
            ("""{"OR":[{"about.name":"Red"},{"about.age":36}]}""", "12", "12"),
        ];

        async Task<string> FindAsync(ApiClient api, string where) =>
            string.Concat((await api.WhereAsync("Post", where)).Expect(200).Items().Select(post => post["n"]));
        foreach (var expected in cases)
            Assert.Equal(expected, (expected.Where, await FindAsync(site.Admin, expected.Where), await FindAsync(reader, expected.Where)));
        Assert.Equal("Bob", (await site.Admin.WhereAsync("Author", """{"boss.name":"Ada"}""")).Expect(200).Items().Single().Text("name"));
    }

    [Theory, BothEngines]
    public async Task Pages_through_a_reference_are_the_same_for_many_matches_as_for_few(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (ada, bob) = (
            (await site.Admin.CreateAsync("Author", """{"name":"Ada"}""")).Id(),
            (await site.Admin.CreateAsync("Author", """{"name":"Bob"}""")).Id()
        );
        var posts = Enumerable.Range(0, 700).Select(n => (N: $"{n}", By: n % 100 == 0 ? bob : ada)).ToList();
        var lines = posts.Select(post => $$"""{"n":{{post.N}},"author":"{{post.By}}","readers":["{{post.By}}"]}""");
        (await site.Admin.SendAsync("POST", "/api/content/Post/import?format=json", $"[{string.Join(',', lines)}]")).Expect(200);

        foreach (
            var (path, name, id) in new[]
            {
                ("author", "Ada", ada),
                ("author", "Bob", bob),
                ("readers", "Ada", ada),
                ("readers", "Bob", bob),
            }
        )
        {
            var found = await QueryTests.WalkAsync(site.Admin, "Post", $$"""limit=300&where={"{{path}}.name":"{{name}}"}""", "n");
            Assert.Equal(posts.Where(post => post.By == id).Select(post => post.N), found);
        }
    }

    [Theory, BothEngines]
    public async Task Sorting_goes_through_single_values_and_its_cursors_hold(Engine engine)
    {
        await using var site = await StartAsync(engine);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        (string Order, string ForAdmin, string ForReader)[] cases =
        [
            ("author.name", "321", "132"),
            ("-author.name&collation=natural", "123", "231"),
            ("author.age", "312", "132"),
            ("seo.rank", "321", "321"),
            ("-seo.hidden", "123", "123"),
            ("seo.at,-n", "321", "321"),
            ("lead.text", "321", "321"),
            ("about.name", "321", "321"),
        ];

        async Task<string> WalkAsync(ApiClient api, string order) =>
            string.Concat(await QueryTests.WalkAsync(api, "Post", $"limit=1&orderBy={order}", "n"));
        foreach (var expected in cases)
            Assert.Equal(expected, (expected.Order, await WalkAsync(site.Admin, expected.Order), await WalkAsync(reader, expected.Order)));
    }

    [Theory, BothEngines]
    public async Task Select_narrows_nested_values_and_included_entries_with_a_statement_for_each_level(Engine engine)
    {
        await using var site = await StartAsync(engine);
        async Task IsAsync(string query, string expected, ApiClient? api = null)
        {
            var post = (await (api ?? site.Admin).WhereAsync("Post", """{"n":2}""", query)).Expect(200).Items().Single();
            Json.Of(System.Text.RegularExpressions.Regex.Replace(post.ToJsonString(), "\"[0-9a-z]{26}\"", "0")).Is(expected);
        }

        await IsAsync("select=n,author.name", """{"id":0,"n":2,"author":{"id":0,"name":"Ada"}}""");
        await IsAsync("select=author.team.name&draft=true", """{"id":0,"author":{"id":0,"team":{"id":0,"name":"Red"}}}""");
        await IsAsync(
            "select=seo.rank,about.name",
            """{"id":0,"seo":{"$type":"Seo","rank":9},"about":{"$type":"Author","id":0,"name":"Ada"}}"""
        );
        await IsAsync("select=seo,-seo.words,-seo.at", """{"id":0,"seo":{"$type":"Seo","title":"","rank":9,"hidden":false}}""");
        await IsAsync("select=blocks.by.name", """{"id":0,"blocks":[{"$type":"Note"},{"$type":"Quote","by":{"id":0,"name":"Bob"}}]}""");
        await IsAsync(
            "select=blocks.by.name",
            """{"id":0,"blocks":[{"$type":"Note"},{"$type":"Quote","by":null}]}""",
            await site.ClientAsync(Scopes.ContentRead)
        );

        var statements = await site.StatementsOfAsync(() =>
            site.Admin.ListAsync("Post", "select=readers.boss.name&orderBy=author.name&where={\"readers.age\":0}")
        );
        Assert.Equal(3, statements.Count(statement => statement.Sql.Contains("quoin_entries_")));
    }

    [Theory]
    [InlineData("""where={"author.nmae":"x"}""", "Author has no field \"nmae\". Did you mean \"name\"?")]
    [InlineData("""where={"n.x":1}""", "n is Int, which has no fields")]
    [InlineData("""where={"extra.a":1}""", "extra holds Json")]
    [InlineData("""where={"author.boss.boss.boss.name":"x"}""", "at most 3 references")]
    [InlineData("""where={"author":{"name":"x"}}""", "use the path \"author.name\"")]
    [InlineData("""where={"seo.rank":{"hasSome":[1]}}""", "rank is Int, and \"hasSome\" is for lists")]
    [InlineData("""where={"lead.size":true}""", "got true")]
    [InlineData("orderBy=readers.name", "goes through a list")]
    [InlineData("orderBy=lead.size", "different types")]
    [InlineData("orderBy=seo.words", "has no order")]
    [InlineData("select=author.nmae", "Did you mean \"name\"?")]
    [InlineData("select=n.x", "Int has no fields")]
    [InlineData("select=author.name,-author.age", "Either name the fields")]
    public async Task A_path_that_cannot_be_followed_says_why(string query, string reason)
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);

        Assert.Contains(reason, (await site.Admin.SendAsync("GET", $"/api/content/Post?{query}")).Expect(400).Text("detail"));
    }
}
