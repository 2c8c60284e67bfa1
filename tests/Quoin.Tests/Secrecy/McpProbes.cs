using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>The calls of each tool that the server lists. A tool or a capability that is not known here fails the test.</summary>
internal sealed class McpProbes(Scene scene)
{
    private const string Route = "POST /mcp";

    private static readonly Probe Greeting = Probe.Mcp(
        Route,
        "initialize",
        Json.Of("""{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}""").AsObject()
    );

    private static readonly string[] Lists = ["tools/list", "resources/list", "resources/templates/list", "prompts/list"];

    public async Task<List<Probe>> AllAsync()
    {
        var capabilities = (await ResultAsync(Greeting))["capabilities"]!.AsObject().Select(capability => capability.Key);
        Assert.Equal(["tools"], capabilities.Except(["logging"]));

        var tools = (await ResultAsync(Probe.Mcp(Route, "tools/list", []))).Items("tools").Select(tool => tool.Text("name"));
        return [Greeting, .. Lists.Select(list => Probe.Mcp(Route, list, [])), .. tools.OrderBy(Destroys).SelectMany(CallsOf)];
    }

    public static Probe Call(string tool, string arguments) =>
        Probe.Mcp(tool, "tools/call", new JsonObject { ["name"] = tool, ["arguments"] = Json.Of(arguments) });

    private static bool Destroys(string tool) => tool.Split('_')[0] is "publish" or "delete";

    private IEnumerable<Probe> CallsOf(string tool)
    {
        var model = tool.Split('_')[^1];
        var ids = scene.Entries.Where(entry => entry.Model == model).Select(entry => entry.Id).ToList();
        Assert.True(ids.Count > 0, $"No entry is planted for the tool {tool}.");

        IEnumerable<string> OnEach(string more) => ids.Select(id => $$"""{"id":"{{id}}"{{more}}}""");
        var search = $$"""{"search":"{{Marks.Prefix}}"}""";
        var (include, data) = model switch
        {
            "Author" => ("""["posts"]""", """{"name":"Agent"}"""),
            "Post" => ("""["author","notes.about","cover","papers"]""", """{"title":"Agent"}"""),
            _ => ("""["author"]""", """{"title":"Agent"}"""),
        };
        IEnumerable<string> calls = tool.Split('_')[0] switch
        {
            "list" => ["{}", search, $$"""{"include":{{include}}}""", """{"where":{"_status":"draft"}}""", .. Previews(include)],
            "count" => ["{}", search, """{"preview":true}"""],
            "get" => [.. OnEach($$""","include":{{include}}"""), .. OnEach($$""","include":{{include}},"preview":true""")],
            "create" =>
            [
                $$"""{"data":{{data}}}""",
                """{"data":{},"incomplete":true}""",
                $$$"""{"data":{"title":"Loud","source":"{{{Mishaps.Explosive}}}"}}""",
            ],
            "update" =>
            [
                .. OnEach(""","data":{}"""),
                .. OnEach(""","data":{},"ifMatch":99"""),
                OnEach(""","data":{},"incomplete":true""").First(),
            ],
            "publish" =>
            [
                .. OnEach(""","ifMatch":99"""),
                OnEach($",\"at\":\"{Scene.FarOff}\"").First(),
                OnEach(""","unpublish":true""").First(),
                .. OnEach(""),
            ],
            "delete" => [.. OnEach(""","ifMatch":99"""), .. OnEach("")],
            "compose" => ComposeCalls(model, ids),
            _ => throw new InvalidOperationException($"The tool {tool} has no call in {nameof(McpProbes)}."),
        };
        return calls.Select(arguments => Call(tool, arguments));
    }

    private IEnumerable<string> Previews(string include) =>
        [
            $$"""{"preview":true,"include":{{include}}}""",
            """{"preview":true,"where":{"_status":{"not":null}}}""",
            """{"where":{"_changed":true}}""",
            .. scene.Releases.Select(release => $$"""{"preview":"{{release}}"}"""),
        ];

    private static IEnumerable<string> ComposeCalls(string model, List<string> ids)
    {
        string[] prompts = model == "Deck" ? ["Plain", .. Mishaps.Prompts] : ["Plain"];
        return
        [
            .. prompts.Select(prompt => $$"""{"prompt":"{{prompt}}"}"""),
            .. ids.Select(id => $$"""{"prompt":"Again","entry":"{{id}}"}"""),
        ];
    }

    private async Task<JsonNode> ResultAsync(Probe probe) =>
        Transcript.EventsIn(await scene.SendAsync(scene.Admin, probe)).Single()["result"]!;
}
