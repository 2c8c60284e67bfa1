using Quoin.Compose;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class ComposeCommandTests
{
    private const string Deck = """
        model Deck @entry { title String @maxLength(5)  slides Slide[] }
        union Slide = Words | Picture
        model Words { text String }
        model Picture { text String  scene String -> DALLE3 as picture }
        """;

    private static List<(string Name, System.Text.Json.Nodes.JsonNode Data)> Events(Outcome outcome) =>
        [.. outcome.Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Json.Of).Select(line => (line.Text("event"), line))];

    [Fact]
    public async Task Compose_needs_no_sync_and_its_picture_downloads_from_the_server()
    {
        await using var fake = await FakeLlm.StartAsync("""{"title":"Tides","slides":[{"text":"a"},{"text":"b","scene":"A beach"}]}""");
        await using var project = await Sandbox.CreateAsync(Deck, syncs: false);
        fake.Serve(project);

        var deck = (await project.RunAsync("compose", "Tides")).Succeeded().Json;

        var picture = deck["slides"]![1].Text("picture");
        deck.Is(
            $$"""{"$type":"Deck","title":"Tides","slides":[{"$type":"Words","text":"a"},{"$type":"Picture","text":"b","scene":"A beach","picture":"{{picture}}"}]}"""
        );
        Assert.False(File.Exists(project.Database));
        var download = await ((await project.ServeAsync()).Api with { Token = null }).SendAsync("GET", picture);
        Assert.Equal(FakeLlm.Png, await download.Response.Content.ReadAsByteArrayAsync());
        Assert.Equal("image/png", download.Header("Content-Type"));
        (await project.RunAsync("compose", "Tides", "--save")).FailedWith(
            "The database does not have Deck as the schema files declare it. Run \"quoin sync\" first."
        );
    }

    [Fact]
    public async Task A_pipe_runs_while_the_reply_streams_and_is_paid_for_once_across_a_repair()
    {
        await using var fake = await FakeLlm.StartAsync();
        const string Slides =
            """ "slides":[{"_type":"Picture","scene":"A beach","text":"a"},{"_type":"Picture","scene":"A beach","text":"⏸b"}]""";
        // The reply does not go on until the picture has been asked for.
        fake.Turns.Enqueue(
            new Turn($$"""{{{Slides}},"title":"Too long"}""") { Pause = () => Eventually.TrueAsync(() => !fake.PictureRequests.IsEmpty) }
        );
        fake.Turns.Enqueue($$"""{{{Slides.Replace("⏸", "")}},"title":"Short"}""");
        await using var project = await Sandbox.CreateAsync(Deck);
        fake.Serve(project);

        var events = Events((await project.RunAsync("compose", "Tides", "--events", "--save")).Succeeded());

        Assert.Equal(["job", "retry", "done"], events.Select(happened => happened.Name).Where(name => name is not ("patch" or "pipe")));
        Json.Replay(events).Is(events[^1].Data["value"].Fields());
        events[^1].Data["usage"].Is("""{"inputTokens":22,"outputTokens":44,"totalTokens":66}""");
        Assert.Equal(
            ["running", "done"],
            events
                .SkipWhile(happened => happened.Name != "retry")
                .Where(happened => happened.Name == "pipe" && happened.Data.Text("path") == "/slides/1/picture")
                .Select(happened => happened.Data.Text("state"))
        );
        Assert.Single(fake.PictureRequests);
        Assert.Contains("- title: Takes at most 5 characters, has 8.", fake.Requests.Last().Items("messages")[^1].Text("content"));
        (await project.RunAsync("export", "Deck")).Json[0].Without("$type").Is(events[^1].Data["value"].Without("$type"));
    }

    [Fact]
    public async Task A_reply_is_repaired_twice_at_most_and_then_fails_with_its_errors()
    {
        await using var fake = await FakeLlm.StartAsync();
        fake.Respond = _ => """{"title":"Tides","slides":[{"text":"a"},{"text":7,"scene":null,"x":1}]}""";
        await using var project = await Sandbox.CreateAsync(Deck);
        fake.Serve(project);

        (await project.RunAsync("compose", "Tides", "--save")).FailedWith(
            "The reply of openai/test-model was still not a valid Deck after 2 repairs. slides[1].x: Words has no field \"x\". Choose from text."
        );

        Assert.Equal([2, 4, 6], fake.Requests.Select(request => request.Items("messages").Count));
        (await project.RunAsync("export", "Deck")).Json.Is("[]");
    }

    [Fact]
    public async Task In_a_terminal_compose_shows_what_it_is_writing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The terminal is made by util-linux's script.");
        await using var fake = await FakeLlm.StartAsync();
        await using var project = await Sandbox.CreateAsync(Deck, syncs: false);
        fake.Serve(project);
        project.Environment["TERM"] = "xterm";
        var seen = new TaskCompletionSource();
        fake.Turns.Enqueue(new Turn("""{"title":"Tid⏸es","slides":[]}""") { Pause = () => seen.Task });

        var terminal = project.StartProgram("script", "-qec", $"stty cols 120; '{Repository.Executable}' compose Tides", "/dev/null");
        await terminal.WaitForAsync(@"Writing title \(3 characters\)");
        seen.SetResult();

        Assert.Contains("\"title\": \"Tides\"", (await terminal.WaitAsync()).Succeeded().Out);
    }

    [Theory, BothEngines]
    public async Task Fill_is_resumable_and_never_overwrites_a_person(Engine engine)
    {
        await using var fake = await FakeLlm.StartAsync();
        await using var project = await Sandbox.CreateAsync("model Post { title: String  summary: String }", engine);
        fake.Serve(project);
        var (_, api) = await project.ServeAsync();
        var ids = new Dictionary<string, string>();
        foreach (var title in (string[])["plain", "published", "written", "raced", "refused", "excluded"])
            ids[title] = (
                await api.CreateAsync(
                    "Post",
                    $$"""{"title":"{{title}}","summary":"{{(title == "written" ? "Mine" : "")}}","_status":"{{(title == "published" ? title : "draft")}}"}"""
                )
            ).Id();
        fake.Respond = request =>
            request.ToJsonString() switch
            {
                var asked when asked.Contains("raced") => new Turn("""{"summary":"⏸Filled"}""")
                {
                    Pause = () => api.UpdateAsync("Post", ids["raced"], """{"summary":"A person's"}"""),
                },
                var asked when asked.Contains("refused") => new Turn("", Ending.Refusal),
                _ => """{"summary":"Filled","title":"Not allowed"}""",
            };
        string[] command = ["compose", "--model", "Post", "--fill", "summary", "--where", """{"title":{"not":"excluded"}}"""];

        (await project.RunAsync(command)).Exited(1).Json.Without("usage").Is("""{"filled":2,"skipped":1,"failed":1}""");
        fake.Requests.Clear();
        fake.Respond = _ => """{"summary":"Later"}""";
        (await project.RunAsync(command)).Succeeded();

        Assert.Single(fake.Requests);
        (await api.ListAsync("Post", "draft=true")).Pluck("summary").Is("""["Filled","Filled","Mine","A person's","Later",""]""");
        (await api.GetAsync($"/api/content/Post/{ids["published"]}")).Fields().Is("""{"title":"published","summary":""}""");
    }

    [Fact]
    public async Task A_CSharp_host_composes_with_a_delegate()
    {
        var host = await Child.RunAsync(
            "dotnet",
            [Repository.BuiltFile("examples/csharp-host", "CSharpHost.dll")],
            ".",
            new Dictionary<string, string> { ["QUOIN_LLM"] = "sample" }
        );

        host.Succeeded()
            .Json.Is(
                """{"$type":"Haiku","title":"Placeholder title","banner":"PLACEHOLDER TITLE","lines":["Placeholder lines 1","Placeholder lines 2","Placeholder lines 3"]}"""
            );
    }

    [Fact]
    public async Task A_host_reads_its_schema_from_files_as_they_were_saved_and_hears_which_one_is_wrong()
    {
        await using var project = await Sandbox.CreateAsync("model Unused { a: Int }", syncs: false);
        File.WriteAllText(project.PathOf("a.flowform"), "model Deck @entry { cover Cover }", System.Text.Encoding.Unicode);
        project.Write("b.flowform", "model Cover { text String }\nfn shout(text: String) => String");

        using var composer = Composer.FromFiles([project.PathOf("a.flowform"), project.PathOf("b.flowform")]);
        var refusal = Assert.Throws<ComposeException>(() => Composer.FromFiles([project.PathOf("a.flowform")]));

        Assert.Contains("\"shout\"?", Assert.Throws<ComposeException>(() => composer.AddFunction("shoot", (_, _) => null!)).Message);
        Assert.Equal("invalid_schema", refusal.Code);
        Assert.Contains("a.flowform:1:27", refusal.Message);
    }
}
