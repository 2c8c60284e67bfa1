using System.Text.RegularExpressions;
using ModelContextProtocol;
using ModelContextProtocol.Client;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

/// <summary>What agents' hosts need besides the tools themselves.</summary>
public sealed class McpClientTests
{
    private const string Schema = "model Post { title: String } model Tag { name: String }";
    private const string Compose =
        """{"jsonrpc":"2.0","id":7,"method":"tools/call","params":{"name":"compose_Post","arguments":{"prompt":"p"}}}""";
    private const string Cancel = """{"jsonrpc":"2.0","method":"notifications/cancelled","params":{"requestId":7}}""";
    private const string ListTools = """{"jsonrpc":"2.0","id":1,"method":"tools/list"}""";

    private static readonly (string, string) Accept = ("Accept", "application/json, text/event-stream");
    private static readonly Dictionary<string, object?> Prompt = new() { ["prompt"] = "p" };

    private static Task<McpClient> StartCommandAsync(Sandbox project, params string[] options) =>
        McpClient.CreateAsync(
            new StdioClientTransport(
                new StdioClientTransportOptions
                {
                    Command = Repository.Executable,
                    Arguments = ["mcp", "--project", project.Root, "--scope", "admin", .. options],
                    EnvironmentVariables = project.Environment.ToDictionary(pair => pair.Key, string? (pair) => pair.Value),
                }
            )
        );

    private static Task JobsAreAsync(ApiClient api, params string[] states) =>
        Eventually.TrueAsync(async () => (await api.GetAsync("/api/jobs")).Items().Select(job => job.Text("state")).SequenceEqual(states));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_compose_reports_progress_while_the_model_is_silent_and_leaves_nothing_when_it_is_given_up(bool isOverHttp)
    {
        var (heard, reports) = (new TaskCompletionSource(), 0);
        await using var llm = await FakeLlm.StartAsync(
            new Turn("""⏸{"title":"Tea"}""") { Pause = () => heard.Task },
            new Turn("", Ending.Stall)
        );
        await using var project = await Sandbox.CreateAsync(Schema);
        llm.Serve(project);
        var (_, api) = await project.ServeAsync();
        await using var agent = await (isOverHttp ? McpTests.ConnectAsync(api) : StartCommandAsync(project));
        using var patience = new CancellationTokenSource();

        var progress = new Progress<ProgressNotificationValue>(report =>
            _ = Interlocked.Increment(ref reports) == 2 && heard.TrySetResult()
        );
        Assert.NotEqual(true, (await agent.CallToolAsync("compose_Post", Prompt, progress, cancellationToken: patience.Token)).IsError);
        var second = agent.CallToolAsync("compose_Post", Prompt, cancellationToken: patience.Token).AsTask();
        await JobsAreAsync(api, "running", "done");
        await patience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => second);
        await JobsAreAsync(api, "cancelled", "done");
        (await api.GetAsync("/api/content/Post/count")).Is("""{"count":1}""");
    }

    [Fact]
    public async Task A_cancellation_that_reaches_another_node_ends_that_clients_job_and_no_other()
    {
        const string Greeting =
            """{"jsonrpc":"2.0","id":0,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"t","version":"1"}}}""";
        await using var llm = await FakeLlm.StartAsync(new Turn("", Ending.Stall), new Turn("", Ending.Stall));
        await using var project = await Sandbox.CreateAsync(Schema, Engine.Postgres);
        llm.Serve(project);
        var (_, one) = await project.ServeAsync();
        var (_, two) = await project.ServeAsync(one.Token);
        async Task<(string, string)> GreetAsync() =>
            ("Mcp-Session-Id", (await one.SendAsync("POST", "/mcp", Greeting, Accept)).Header("Mcp-Session-Id")!);
        var (mine, theirs) = (await GreetAsync(), await GreetAsync());

        var myCall = one.SendAsync("POST", "/mcp", Compose, Accept, mine);
        await JobsAreAsync(one, "running");
        var theirCall = one.SendAsync("POST", "/mcp", Compose, Accept, theirs);
        await JobsAreAsync(one, "running", "running");
        await (two with { Token = await project.TokenAsync() }).SendAsync("POST", "/mcp", Cancel, Accept, theirs);
        await two.SendAsync("POST", "/mcp", Cancel, Accept, mine);

        Assert.Contains("The job was cancelled", (await myCall).Body);
        await JobsAreAsync(one, "running", "cancelled");
        await two.SendAsync("POST", "/mcp", Cancel, Accept, theirs);
        await theirCall;
    }

    [Fact]
    public async Task Collections_can_be_chosen_and_a_misspelt_one_is_refused()
    {
        await using var project = await Sandbox.CreateAsync(Schema);
        var (_, api) = await project.ServeAsync();
        await using var agent = await StartCommandAsync(project, "--model", "Tag");

        var names = Regex
            .Matches((await api.SendAsync("POST", "/mcp?models=Tag", ListTools, Accept)).Body, "\"name\":\"(\\w+_\\w+)\"")
            .Select(name => name.Groups[1].Value)
            .ToList();

        Assert.Equal(8, names.Count(name => name.EndsWith("_Tag")));
        Assert.Equal(
            names,
            (await agent.ListToolsAsync(cancellationToken: TestContext.Current.CancellationToken)).Select(tool => tool.Name)
        );
        Assert.Equal("unknown_tool", (await McpTests.CallAsync(agent, "list_Post", "{}", fails: true)).Text("code"));
        (await api.SendAsync("POST", "/mcp?models=Tag,Psot", ListTools, Accept)).Refused(400, "unknown_model");
        (await project.RunAsync("mcp", "--model", "Psot")).FailedWith("There is no collection \"Psot\". Did you mean \"Post\"?");
    }

    [Fact]
    public async Task References_lead_into_the_roots_definitions_and_only_tools_that_add_say_that_they_destroy_nothing()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            "model Tree @entry { name String  children Tree[]  side Side? } model Side { next Side? }"
        );
        await using var agent = await McpTests.ConnectAsync(site.Admin);

        var tools = await agent.ListToolsAsync(cancellationToken: TestContext.Current.CancellationToken);

        foreach (
            var schema in tools.Where(tool => tool.Name is "create_Tree" or "update_Tree").Select(tool => tool.JsonSchema.GetRawText())
        )
        {
            var targets = Regex.Matches(schema, "\"\\$ref\":\"(.*?)\"").Select(reference => reference.Groups[1].Value).Distinct().Order();
            Assert.Equal(["#/$defs/Side", "#/$defs/Tree"], targets);
            Assert.Equal(["Side", "Tree"], Json.Of(schema)["$defs"]!.AsObject().Select(pair => pair.Key).Order());
        }
        var harmless = tools.Where(tool => tool.ProtocolTool.Annotations!.DestructiveHint == false).Select(tool => tool.Name);
        Assert.Equal(["list_Tree", "get_Tree", "count_Tree", "create_Tree"], harmless);
    }

    [Fact]
    public async Task Another_origin_needs_a_token_and_cannot_reach_dev_at_all()
    {
        await using var project = await Sandbox.CreateAsync(Schema);
        var ((_, dev), (server, deployed)) = (await project.DevAsync(), await project.ServeAsync());
        var link = (await server.WaitForAsync(@"/studio/enter/\S+(?=\s)")).Value;
        var cookie = (await (deployed with { Token = null }).SendAsync("GET", link)).Header("Set-Cookie")!.Split(';')[0];
        async Task<int> StatusAsync(ApiClient api, string origin) =>
            (await api.SendAsync("POST", "/mcp", ListTools, Accept, ("Origin", origin), ("Cookie", cookie), ("X-Quoin-Csrf", "1"))).Status;

        Assert.Equal(
            (403, 403, 200),
            (await StatusAsync(dev, "http://site.test"), await StatusAsync(dev, "null"), await StatusAsync(dev, "http://localhost:6274"))
        );
        Assert.Equal(200, await StatusAsync(deployed, "http://site.test"));
        var signedIn = deployed with { Token = null };
        Assert.Equal((403, 200), (await StatusAsync(signedIn, "http://site.test"), await StatusAsync(signedIn, deployed.Url)));
    }
}
