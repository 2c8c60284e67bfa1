using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;
using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Api;

public sealed class McpTests
{
    private const string Schema = """
        union Block = Text | Title
        model Post { title: String { required, description: "The headline" }  blocks: Block[] }
        model Text @embedded { text: String }
        model Title @embedded { text: String }
        """;

    internal static Task<McpClient> ConnectAsync(ApiClient api) =>
        McpClient.CreateAsync(
            new HttpClientTransport(
                new HttpClientTransportOptions
                {
                    Endpoint = new Uri($"{api.Url}/mcp"),
                    AdditionalHeaders = new Dictionary<string, string> { ["Authorization"] = $"Bearer {api.Token}" },
                }
            )
        );

    internal static async Task<JsonNode> CallAsync(McpClient client, string tool, string arguments, bool fails = false)
    {
        var result = await client.CallToolAsync(tool, JsonSerializer.Deserialize<Dictionary<string, object?>>(arguments));
        var text = ((TextContentBlock)result.Content.Single()).Text;
        Assert.True(fails == (result.IsError == true), text);
        return Json.Of(text);
    }

    [Theory, BothEngines]
    public async Task An_agents_writes_are_drafts_unless_it_asks_to_publish(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema, new() { ["QUOIN_LLM"] = "sample" });
        await using var agent = await ConnectAsync(await site.ClientAsync(Scopes.ContentWrite | Scopes.Compose));
        await using var reader = await ConnectAsync(await site.ClientAsync(Scopes.ContentRead));

        var post = await CallAsync(
            agent,
            "create_Post",
            """{"data":{"title":"One","_status":"published","blocks":[{"_type":"Title","text":"t"}]}}"""
        );
        post.Stable().Is("""{"title":"One","blocks":[{"$type":"Title","text":"t"}],"_status":"draft","_rev":1}""");
        (await CallAsync(reader, "list_Post", "{}")).Is("""{"items":[],"nextCursor":null}""");

        await CallAsync(agent, "update_Post", $$"""{"id":"{{post.Id()}}","data":{"title":"Two"},"publish":true}""");
        await CallAsync(agent, "update_Post", $$"""{"id":"{{post.Id()}}","data":{"title":"Three"} }""");
        Assert.Equal("Two", (await CallAsync(reader, "get_Post", $$"""{"id":"{{post.Id()}}"}""")).Text("title"));
        Assert.Equal("Three", (await CallAsync(agent, "get_Post", $$"""{"id":"{{post.Id()}}"}""")).Text("title"));

        (await CallAsync(agent, "create_Post", """{"data":{}}""", fails: true))["errors"]
            .Is("""[{"path":"title","code":"required","message":"Is required."}]""");
        Assert.Equal("forbidden", (await CallAsync(reader, "delete_Post", $$"""{"id":"{{post.Id()}}"}""", fails: true)).Text("code"));
        Assert.Equal("draft", (await CallAsync(agent, "compose_Post", """{"prompt":"Tides"}""")).Text("_status"));
        (await CallAsync(agent, "count_Post", "{}")).Is("""{"count":2}""");

        await site.SyncAsync(Schema + " model Tag { name: String }");
        Assert.Equal(
            ["list_Post", "get_Post", "count_Post", "list_Tag", "get_Tag", "count_Tag"],
            (await reader.ListToolsAsync()).Select(tool => tool.Name)
        );
        var create = (await agent.ListToolsAsync()).Single(tool => tool.Name == "create_Post");
        Json.Of(create.JsonSchema.GetRawText())["properties"]!["data"]!["properties"]!
            ["title"]
            .Is("""{"type":"string","description":"The headline"}""");
    }

    [Theory, BothEngines]
    public async Task An_incomplete_save_shows_only_under_preview(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await using var agent = await ConnectAsync(await site.ClientAsync(Scopes.ContentWrite));
        await using var previewer = await ConnectAsync(await site.ClientAsync(Scopes.ContentPreview));
        await using var reader = await ConnectAsync(await site.ClientAsync(Scopes.ContentRead));

        var post = await CallAsync(agent, "create_Post", """{"data":{},"incomplete":true}""");
        var id = $"\"id\":\"{post.Id()}\"";
        post["_problems"].Is("""[{"path":"title","code":"required","message":"Is required."}]""");
        (await CallAsync(agent, "count_Post", "{}")).Is("""{"count":0}""");
        (await CallAsync(previewer, "count_Post", """{"preview":true}""")).Is("""{"count":1}""");
        Assert.Equal("draft", (await CallAsync(previewer, "get_Post", $$"""{{{id}},"preview":true}""")).Text("_status"));
        Assert.Equal("forbidden", (await CallAsync(reader, "list_Post", """{"preview":true}""", fails: true)).Text("code"));

        var both = await CallAsync(agent, "update_Post", $$"""{{{id}},"data":{},"incomplete":true,"publish":true}""", fails: true);
        Assert.Equal("conflicting_parameters", both.Items("errors").Single().Text("code"));

        await CallAsync(agent, "update_Post", $$"""{{{id}},"data":{"title":"One"},"publish":true}""");
        (await CallAsync(agent, "update_Post", $$"""{{{id}},"data":{"title":"Two"},"incomplete":true}"""))["_problems"].Is("[]");
        (await CallAsync(previewer, "list_Post", "{}")).Pluck("title").Is("""["One"]""");
        (await CallAsync(previewer, "list_Post", """{"preview":true,"where":{"title":"Two"}}""")).Pluck("title").Is("""["Two"]""");
    }

    [Theory, BothEngines]
    public async Task An_agent_publishes_and_unpublishes_now_or_at_a_time(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await using var agent = await ConnectAsync(await site.ClientAsync(Scopes.ContentWrite));
        var id = (await CallAsync(agent, "create_Post", """{"data":{"title":"One"}}""")).Id();
        Task<JsonNode> PublishAsync(string more, bool fails = false) =>
            CallAsync(agent, "publish_Post", $$"""{"id":"{{id}}",{{more}}}""", fails);
        async Task<string> StatusAsync() => (await site.Admin.GetAsync($"/api/content/Post/{id}")).Text("_status");

        var release = await PublishAsync(""" "at":"2999-01-01T01:00:00+01:00" """);
        Assert.Equal(("scheduled", "2999-01-01T00:00:00.000Z"), (release.Text("state"), release.Text("at")));
        release["entries"].Is($$"""[{"model":"Post","id":"{{id}}","action":"publish","rev":1}]""");
        Assert.Equal("draft", await StatusAsync());

        Assert.Equal("at", (await PublishAsync(""" "at":"2999-01-01T00:00:00" """, fails: true)).Items("errors").Single().Text("path"));
        Assert.Equal("published", (await PublishAsync(""" "at":"2000-01-01T00:00:00Z" """)).Text("_status"));

        var takedown = await PublishAsync(""" "unpublish":true,"at":"2999-01-02T00:00:00Z" """);
        Assert.Equal(("unpublish", "published"), (takedown.Items("entries").Single().Text("action"), await StatusAsync()));
        await PublishAsync(""" "unpublish":true """);
        Assert.Equal("draft", await StatusAsync());
    }

    [Fact]
    public async Task Each_tool_lists_its_arguments()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);
        await using var agent = await ConnectAsync(site.Admin);

        var lines =
            from tool in await agent.ListToolsAsync()
            from argument in Json.Of(tool.JsonSchema.GetRawText())["properties"]!.AsObject()
            select $"{tool.Name} {argument.Key}: {argument.Value.Text("type")}\n";

        Repository.MatchSnapshot("Api/Snapshots/tools.txt", string.Concat(lines));
    }

    [Fact]
    public async Task The_command_serves_the_same_tools_over_standard_streams_under_a_tokens_scope()
    {
        await using var project = await Sandbox.CreateAsync(Schema);
        async Task<McpClient> StartAsync(string token) =>
            await McpClient.CreateAsync(
                new StdioClientTransport(
                    new StdioClientTransportOptions
                    {
                        Command = Repository.Executable,
                        Arguments = ["mcp", "--project", project.Root],
                        EnvironmentVariables = new Dictionary<string, string?>
                        {
                            ["QUOIN_TOKEN"] = token,
                            ["QUOIN_DATABASE"] = project.Database,
                        },
                    }
                )
            );
        await using var agent = await StartAsync("");
        await using var reader = await StartAsync(await project.TokenAsync("content:read"));

        await CallAsync(agent, "create_Post", """{"data":{"title":"One"},"publish":true}""");

        (await CallAsync(reader, "list_Post", """{"select":["title"]}""")).Pluck("title").Is("""["One"]""");
        Assert.Equal((7, 3), ((await agent.ListToolsAsync()).Count, (await reader.ListToolsAsync()).Count));
    }

    [Fact]
    public async Task An_initialize_with_misshapen_params_is_the_callers_fault()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);
        const string Call = """{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":1}}""";

        var answer = await site.Admin.SendAsync("POST", "/mcp", Call, ("Accept", "application/json, text/event-stream"));

        Assert.Contains("$.protocolVersion", answer.Refused(400, "malformed_json").Text("detail"));
    }
}
