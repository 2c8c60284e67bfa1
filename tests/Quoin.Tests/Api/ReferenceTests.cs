using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class ReferenceTests
{
    private const string Schema = """
        model Team { name: String }
        model Author { name: String { searchable }  team: Team { onDelete: "cascade" } }
        model Post { title: String  author: Author { onDelete: "cascade" }  editor: Author  fans: Author[] { onDelete: "unset" }  links: Link[] }
        model Link @embedded { post: Post { onDelete: "unset" } }
        """;

    [Theory, BothEngines]
    public async Task Writes_check_the_target(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (team, author) = ((await site.Admin.CreateAsync("Team", "{}")).Id(), (await site.Admin.CreateAsync("Author", "{}")).Id());

        (
            await site.Admin.SendAsync(
                "POST",
                "/api/content/Post",
                $$"""{"author":"{{team}}","fans":["{{author}}","x y"],"links":[{"post":"{{author}}"}]}"""
            )
        ).Refused(422, "invalid_values", "author unknown_reference", "fans[1] unknown_reference", "links[0].post unknown_reference");
    }

    [Theory, BothEngines]
    public async Task Include_costs_one_query_for_each_level_and_collection(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var team = await site.Admin.CreateAsync("Team", """{"name":"T"}""");
        for (var i = 0; i < 10; i++)
        {
            var author = (await site.Admin.CreateAsync("Author", $$"""{"name":"A{{i}}","team":"{{team.Id()}}"}""")).Id();
            await site.Admin.CreateAsync("Post", $$"""{"title":"P{{i}}","author":"{{author}}","fans":["{{author}}"]}""");
        }

        var statements = await site.StatementsOfAsync(async () =>
            (await site.Admin.ListAsync("Post", "include=author.team,fans&select=title"))
                .Items()[9]
                .Fields()
                .Is($$"""{"title":"P9","author":{"name":"A9","team":{"name":"T"} },"fans":[{"name":"A9","team":"{{team.Id()}}"}]}""")
        );

        Assert.Equal(3, statements.Count);
        var read = (await site.Admin.ListAsync("Post", "include=author.team,fans")).Items()[0];
        (await site.Admin.UpdateAsync("Post", read.Id(), read))["author"].Is(read["author"]!["id"]);
        (await site.Admin.SendAsync("GET", "/api/content/Post?include=title")).Refused(400, "bad_query", "include unknown_field");
        (await site.Admin.SendAsync("GET", "/api/content/Post?include=links.post.links.post.author")).Refused(
            400,
            "bad_query",
            "include too_deep"
        );
    }

    [Theory, BothEngines]
    public async Task A_delete_is_restricted_cascades_or_unsets(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var team = (await site.Admin.CreateAsync("Team", "{}")).Id();
        var (ann, bob) = (
            (await site.Admin.CreateAsync("Author", $$"""{"team":"{{team}}"}""")).Id(),
            (await site.Admin.CreateAsync("Author", "{}")).Id()
        );
        var own = (await site.Admin.CreateAsync("Post", $$"""{"author":"{{ann}}","editor":"{{ann}}"}""")).Id();
        var other = await site.Admin.CreateAsync(
            "Post",
            $$"""{"editor":"{{ann}}","fans":["{{ann}}","{{bob}}","{{ann}}"],"links":[{"post":"{{own}}"}]}"""
        );

        var refusal = (await site.Admin.SendAsync("DELETE", $"/api/content/Team/{team}")).Refused(
            409,
            "still_referenced",
            "Post.editor still_referenced"
        );
        Assert.StartsWith($"Author {ann} is still referred to by Post {other.Id()} (editor).", refusal.Text("detail"));
        (await site.Admin.ListAsync("Post")).Pluck("_rev").Is("[1,1]");

        await site.Admin.UpdateAsync("Post", other.Id(), """{"editor":null}""");
        (await site.Admin.SendAsync("DELETE", $"/api/content/Team/{team}")).Expect(204);

        (await site.Admin.ListAsync("Post"))["items"]
            .Fields()
            .Is($$"""[{"title":"","author":null,"editor":null,"fans":["{{bob}}"],"links":[{"$type":"Link","post":null}]}]""");
        (await site.Admin.ListAsync("Author")).Pluck("id").Is($"[\"{bob}\"]");
        (await site.Admin.GetAsync($"/api/content/Post/{own}/revisions")).Pluck("action").Is("""["delete","create"]""");
    }

    [Theory, BothEngines]
    public async Task A_delete_that_races_with_a_new_reference_leaves_nothing_dangling(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);

        for (var i = 0; i < 25; i++)
        {
            var author = (await site.Admin.CreateAsync("Author", "{}")).Id();
            var answers = await Task.WhenAll(
                site.Admin.SendAsync("POST", "/api/content/Post", $$"""{"editor":"{{author}}"}"""),
                site.Admin.SendAsync("DELETE", $"/api/content/Author/{author}")
            );
            Assert.Contains((answers[0].Status, answers[1].Status), new[] { (201, 409), (422, 204) });
        }
    }

    [Theory, BothEngines]
    public async Task A_read_token_learns_nothing_of_a_draft_by_any_route(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var reader = await site.ClientAsync(Scopes.ContentRead);
        var draft = (await site.Admin.CreateAsync("Author", """{"name":"Secret"}""")).Id();
        await site.Admin.CreateAsync("Author", """{"name":"Secret","_status":"archived"}""");
        var shown = (await site.Admin.CreateAsync("Author", """{"name":"Public","_status":"published"}""")).Id();
        await site.Admin.SendAsync("PATCH", $"/api/content/Author/{shown}?draft=true", """{"name":"Secret"}""");
        var post = (
            await site.Admin.CreateAsync("Post", $$"""{"author":"{{draft}}","fans":["{{draft}}","{{shown}}"],"_status":"published"}""")
        ).Id();

        (await reader.GetAsync($"/api/content/Post/{post}?include=author,fans&select=id"))
            .Fields()
            .Is("""{"author":null,"fans":[{"name":"Public","team":null}]}""");
        (await reader.ListAsync("Author")).Pluck("name").Is("""["Public"]""");
        foreach (
            var query in (string[])
                ["search=secret", """where={"name":"Secret"}""", """where={"OR":[{"_status":"draft"},{"NOT":{"_status":"published"}}]}"""]
        )
        {
            (await reader.ListAsync("Author", query)).Is("""{"items":[],"nextCursor":null}""");
            (await reader.GetAsync($"/api/content/Author/count?{query}")).Is("""{"count":0}""");
        }
        foreach (var path in (string[])[$"content/Author/{draft}", $"entries/{draft}"])
            (await reader.SendAsync("GET", $"/api/{path}")).Refused(404, "entry_not_found");
        foreach (var path in (string[])[$"/{shown}?draft=true", "?draft=true", $"/{shown}/revisions", "/deleted", "/export"])
            (await reader.SendAsync("GET", $"/api/content/Author{path}")).Refused(403, "forbidden");
    }
}
