using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class VisitorTests
{
    private const string Prompt = """{"prompt":"p"}""";

    private static async Task<(Sandbox Project, Child Server, ApiClient Admin)> PublicAppAsync(
        string schema,
        Engine engine,
        FakeLlm fake,
        string app = ""
    )
    {
        var project = await Sandbox.CreateAsync(schema, engine);
        fake.Serve(project);
        project.Write(".env", "API_KEY=key-from-env");
        project.Write("quoin.json", $$"""{"app":{{{app}}"public":true} }""");
        var (server, admin) = await project.ServeAsync();
        return (project, server, admin);
    }

    [Theory, BothEngines]
    public async Task A_visitor_revises_what_they_were_given_and_never_what_staff_wrote_since(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync(
            """{"title":"First"}""",
            """{"title":"Second"}""",
            """{"title":"Unsaved"}""",
            """{"title":"Third"}"""
        );
        var (project, _, admin) = await PublicAppAsync("model Note @entry { title String }", engine, fake);
        await using var cleanUp = project;
        var visitor = await Visitor.ArriveAsync(admin, "Note");
        var id = (await visitor.SendAsync("POST", "/api/compose/Note", Prompt)).Expect(201).Id();
        var (path, revise) = ($"/api/content/Note/{id}", $$"""{"prompt":"p","entry":"{{id}}"}""");
        Assert.Equal(id, (await visitor.SendAsync("POST", "/api/compose/Note", revise)).Json.Id());
        (await admin.SendAsync("POST", $"{path}/publish")).Expect(200);
        var editors = (await admin.SendAsync("PATCH", $"{path}?draft=true", """{"title":"The editor's"}""")).Expect(200);

        Assert.Equal(
            "Unsaved",
            (await visitor.SendAsync("POST", "/api/compose/Note", revise.Replace("{", """{"save":false,"""))).Json.Text("title")
        );
        var fork = (await visitor.SendAsync("POST", "/api/compose/Note", revise)).Json;

        Assert.NotEqual(id, fork.Id());
        Assert.Equal(("Third", "draft"), (fork.Text("title"), fork.Text("_status")));
        (await admin.GetAsync($"{path}?draft=true")).Is(editors);
        Assert.All(fake.Requests.Skip(2), request => Assert.Contains("Second", request.ToJsonString()));
        Assert.All(fake.Requests, request => Assert.DoesNotContain("editor", request.ToJsonString()));
    }

    [Theory, BothEngines]
    public async Task A_visitors_new_draft_goes_without_the_unique_values_of_the_entry_that_staff_took(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync("""{"slug":"one","body":"First"}""", """{"body":"Second"}""");
        await using var site = await Site.StartAsync(
            engine,
            "model Note { slug: String { required, unique }  body: String }",
            fake.Settings()
        );
        var composer = await site.ClientAsync(Content.Callers.Scopes.Compose);
        var id = (await composer.SendAsync("POST", "/api/compose/Note", Prompt)).Expect(201).Id();
        (await site.Admin.SendAsync("POST", $"/api/content/Note/{id}/publish")).Expect(200);

        await composer.SendAsync("POST", "/api/compose/Note", $$"""{"prompt":"p","entry":"{{id}}","fields":["body"]}""");

        (await site.ExportAsync("Note")).Fields().Is("""[{"slug":"one","body":"First"},{"slug":null,"body":"Second"}]""");
    }

    [Theory]
    [InlineData("throw new Error(process.env.API_KEY)")]
    [InlineData("console.error(process.env.API_KEY); process.exit(3)")]
    public async Task What_a_function_says_as_it_fails_is_for_staff_and_the_log(string failure)
    {
        await using var fake = await FakeLlm.StartAsync("""{"title":"t"}""");
        var (project, server, admin) = await PublicAppAsync(
            "fn shout(text: String) => String  model Note @entry { title String -> shout as loud }",
            Engine.Sqlite,
            fake
        );
        await using var cleanUp = project;
        project.Write("functions/shout.js", $"export default () => {{ {failure}; }};");
        var visitor = await Visitor.ArriveAsync(admin, "Note");

        var refusal = (await visitor.SendAsync("POST", "/api/compose/Note", Prompt)).Refused(502, "function_failed");

        Assert.Equal("The function shout failed.", refusal.Text("detail"));
        var job = $"/api/jobs/{refusal.Text("job")}";
        foreach (var path in (string[])["/api/jobs", job, $"{job}/events"])
        {
            Assert.DoesNotContain("key-from-env", (await visitor.SendAsync("GET", path)).Body);
            Assert.Contains("key-from-env", (await admin.SendAsync("GET", path)).Body);
        }
        await server.WaitForAsync("key-from-env");
    }

    [Theory, BothEngines]
    public async Task A_refused_prompt_does_not_use_up_the_day(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync("""{"title":"t"}""");
        var (project, _, admin) = await PublicAppAsync("model Note @entry { title String }", engine, fake, "\"jobsPerDay\":1,");
        await using var cleanUp = project;
        var visitor = await Visitor.ArriveAsync(admin, "Note");

        (await visitor.SendAsync("POST", "/api/compose/Note", $$"""{"prompt":"{{new string('x', 100_000)}}"}""")).Refused(413, "too_large");
        Assert.InRange((await visitor.SendAsync("POST", "/api/compose/Note", """{"prompt":""}""")).Status, 400, 422);
        (await visitor.SendAsync("POST", "/api/compose/Note", """{"prompt":"p","entry":"nothing"}""")).Refused(404, "entry_not_found");

        (await visitor.SendAsync("POST", "/api/compose/Note", Prompt)).Expect(201);
        Assert.Contains(
            "for today",
            (await visitor.SendAsync("POST", "/api/compose/Note", Prompt)).Refused(429, "rate_limited").Text("detail")
        );
    }

    [Fact]
    public async Task A_renderer_is_compiled_by_one_process_however_many_ask_at_once()
    {
        await using var fake = await FakeLlm.StartAsync();
        var (project, server, admin) = await PublicAppAsync("""model Note @entry { title String @renderer("Big") }""", Engine.Sqlite, fake);
        await using var cleanUp = project;
        project.Write("renderers/Big.tsx", "export default ({ value }: { value: string }) => <h1>{value}</h1>;");
        var anonymous = admin with { Token = null };

        var answers = await Task.WhenAll(Enumerable.Range(0, 14).Select(_ => anonymous.SendAsync("GET", "/renderers/1/Big.tsx")));

        Assert.All(answers, answer => Assert.Matches("_jsx\\(.h1.", answer.Body));
        var children = Directory
            .GetDirectories($"/proc/{server.Id}/task")
            .SelectMany(task => File.ReadAllText($"{task}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Single(children);
    }

    [Fact]
    public async Task A_sync_warns_of_each_public_name_that_opens_no_app()
    {
        await using var project = await Sandbox.CreateAsync("model Post { title: String }\n---\nmodel Deck @entry { title String }");
        project.Write("quoin.json", """{"app":{"public":["Deck","Post","Nothing"]}}""");
        project.WriteSchema("""model Talk @entry @renamedFrom("Deck") { title String }""");

        var warnings = (await project.RunAsync("sync")).Succeeded().Error;

        Assert.Contains("\"Deck\" public, which is now Talk", warnings);
        Assert.Contains("\"Post\" public, but only an @entry model can be", warnings);
        Assert.Contains("\"Nothing\" public, and there is no such model", warnings);
    }
}
