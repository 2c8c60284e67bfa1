using System.Text.Json.Nodes;
using Quoin.Compose.Providers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

/// <summary>What the services, and the servers that copy their protocols, send beyond what the SDKs expect.</summary>
public sealed class ServiceQuirkTests
{
    private const string Good = """{"title":"Tea"}""";
    private const string GoodAsString = "\"{\\\"title\\\":\\\"Tea\\\"}\"";
    private const string CutAsString = "\"{\\\"title\\\":\\\"Te\"";

    private static Turn Records(params string[] records) =>
        new() { Stream = string.Concat(records.Select(record => $"data: {record}\n\n")) };

    private static string Choice(string content, string reason) =>
        $$"""{"choices":[{"delta":{"content":{{content}}},"finish_reason":{{reason}}}]}""";

    private static Task<Site> StartAsync(FakeLlm fake, string provider, params (string Name, string Value)[] more)
    {
        var settings = fake.Settings(provider);
        foreach (var (name, value) in more)
            settings[name] = value;
        return Site.StartAsync(Engine.Sqlite, "model Note @entry { title String  body String? }", settings);
    }

    /// <summary>The title, or else the error's code.</summary>
    private static async Task<string> ComposeAsync(Site site)
    {
        var answer = (await site.Admin.SendAsync("POST", "/api/compose/Note", """{"prompt":"p"}""")).Json;
        return (answer["code"] ?? answer["title"])!.ToString();
    }

    private static async Task<JsonNode?> UsageAsync(Site site) => (await site.Admin.GetAsync("/api/jobs")).Items()[0]["usage"];

    [Theory]
    [InlineData("\"eos\"", GoodAsString, "Tea")]
    [InlineData("\"\"", GoodAsString, "Tea")]
    [InlineData("null", GoodAsString, "Tea")]
    [InlineData("7", GoodAsString, "Tea")]
    [InlineData("\"never_heard_of\"", GoodAsString, "Tea")]
    [InlineData("\"never_heard_of\"", CutAsString, "provider_refused")]
    [InlineData("\"model_length\"", CutAsString, "reply_cut_short")]
    [InlineData("\"content_filter\"", GoodAsString, "provider_refused")]
    [InlineData("\"stop\"", """[{"type":"refusal","refusal":"No"}]""", "provider_refused")]
    public async Task A_finish_reason_costs_one_request_and_never_a_good_reply(string reason, string content, string outcome)
    {
        await using var fake = await FakeLlm.StartAsync(Records(Choice(content, "\"\""), Choice("null", reason), "[DONE]"));
        await using var site = await StartAsync(fake, "openai");

        Assert.Equal((outcome, 1), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Fact]
    public async Task A_compatible_servers_parts_are_read_and_its_thinking_is_counted_but_not_read()
    {
        const string Thinking =
            """[{"type":"thinking","thinking":[{"type":"text","text":"{\"title\":\"No\"}"}]},{"type":"novel","text":"}"}]""";
        await using var fake = await FakeLlm.StartAsync(
            Records(
                "ping",
                """{"created":"soon","service_tier":1,"choices":[{"delta":{"role":"model","reasoning_content":"{","tool_calls":{}}}]}""",
                Choice(Thinking, "null"),
                Choice($$"""[{"type":"text","text":{{GoodAsString}}}]""", "\"stop\""),
                """{"choices":null,"error":null,"usage":{"prompt_tokens":10,"completion_tokens":20,"total_tokens":1030}}"""
            )
        );
        await using var site = await StartAsync(fake, "openai");

        Assert.Equal(("Tea", 1), (await ComposeAsync(site), fake.Requests.Count));
        (await UsageAsync(site)).Is("""{"inputTokens":10,"outputTokens":1020,"totalTokens":1030}""");
    }

    [Fact]
    public async Task A_gateway_that_cannot_stream_may_answer_whole()
    {
        var whole = $"{{\n\"choices\":[{{\"message\":{{\"content\":{GoodAsString}}},\"finish_reason\":\"stop\"}}]\n}}";
        await using var fake = await FakeLlm.StartAsync(new Turn { Stream = whole, ContentType = "application/json" });
        await using var site = await StartAsync(fake, "openai");

        Assert.Equal(("Tea", 1), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Fact]
    public async Task A_long_prompt_gets_room_from_an_Ollama_that_does_not_tell_its_context()
    {
        await using var fake = await FakeLlm.StartAsync(Good);
        fake.OllamaContext = null;
        await using var site = await StartAsync(fake, "ollama");

        await site.Admin.SendAsync("POST", "/api/compose/Note", $$"""{"prompt":"{{new string('x', 30_000)}}"}""");

        Assert.InRange((int)fake.Requests.Single()["options"]!["num_ctx"]!, 26_384, 28_000);
    }

    [Fact]
    public async Task Gemini_may_send_what_its_SDK_has_no_name_for_and_its_thinking_is_counted()
    {
        await using var fake = await FakeLlm.StartAsync(
            Records(
                """{"novel":1,"candidates":[{"content":{"parts":[{"novelPart":{}}]},"safetyRatings":[{"category":"NOVEL","probability":"NOVEL"}]}]}""",
                $$$"""{"candidates":[{"content":{"parts":[{"text":{{{GoodAsString}}}}]},"finishReason":"NOVEL"}],"usageMetadata":{"""
                    + "\"promptTokenCount\":10,\"candidatesTokenCount\":20,\"thoughtsTokenCount\":1000,\"totalTokenCount\":1030,\"trafficType\":\"NOVEL\"}}"
            )
        );
        await using var site = await StartAsync(fake, "gemini");

        Assert.Equal(("Tea", 1), (await ComposeAsync(site), fake.Requests.Count));
        (await UsageAsync(site)).Is("""{"inputTokens":10,"outputTokens":1020,"totalTokens":1030}""");
    }

    [Fact]
    public async Task Anthropic_may_send_what_its_SDK_has_no_name_for()
    {
        static string Event(string type, string more) => $"event: {type}\ndata: {{\"type\":\"{type}\"{more}}}\n\n";
        var wire = new AnthropicWire();
        var novelties =
            Event("novel", "")
            + Event("content_block_start", ""","index":1,"content_block":{"type":"novel"}""")
            + Event("content_block_delta", ""","index":1,"delta":{"type":"novel_delta"}""")
            + Event("content_block_stop", ",\"index\":1");
        var stream = wire.Start + novelties + wire.Piece(GoodAsString) + wire.End(Ending.Normal).Replace("end_turn", "novel");
        await using var fake = await FakeLlm.StartAsync(new Turn { Stream = stream });
        await using var site = await StartAsync(fake, "anthropic");

        Assert.Equal(("Tea", 1), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Fact]
    public async Task Ollama_may_send_what_its_SDK_has_no_name_for()
    {
        var wire = new OllamaWire();
        var thinking = wire.Piece("\"\",\"thinking\":\"{\",\"novel\":[]");
        var stream = thinking + wire.Piece(GoodAsString) + wire.End(Ending.Normal).Replace("\"stop\"", "\"novel\"");
        await using var fake = await FakeLlm.StartAsync(new Turn { Stream = stream });
        await using var site = await StartAsync(fake, "ollama");

        Assert.Equal(("Tea", 1), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Theory]
    [InlineData("max_completion_tokens", "max_tokens stream_options", 2)]
    [InlineData("max_tokens", "max_completion_tokens stream_options", 3)]
    [InlineData("stream_options", "max_tokens", 3)]
    public async Task A_parameter_that_a_server_refuses_is_not_sent_again(string refused, string sent, int requests)
    {
        await using var fake = await FakeLlm.StartAsync(Good, Good);
        fake.CompatibleRules = request => request[refused] is null ? null : $"{refused}: Extra inputs are not permitted";
        await using var site = await StartAsync(fake, "openai", ("QUOIN_LLM_MAX_TOKENS", "500"));

        Assert.Equal(("Tea", "Tea", requests), (await ComposeAsync(site), await ComposeAsync(site), fake.Requests.Count));
        var names = fake
            .Requests.Last()
            .AsObject()
            .Select(pair => pair.Key)
            .Where(name => name.StartsWith("max_") || name == "stream_options");
        Assert.Equal(sent, string.Join(' ', names));
    }

    [Fact]
    public async Task Geminis_bare_refusal_of_a_schema_is_answered_with_the_types_in_the_prompt()
    {
        var bare = new Turn
        {
            Status = 400,
            Error = """{"code":400,"message":"Request contains an invalid argument.","status":"INVALID_ARGUMENT"}""",
        };
        await using var fake = await FakeLlm.StartAsync(bare, Good, bare, bare);
        await using var site = await StartAsync(fake, "gemini");

        Assert.Equal("Tea", await ComposeAsync(site));
        Assert.Null(fake.Requests.Last()["generationConfig"]!["responseJsonSchema"]);
        Assert.Contains("title: string", fake.Requests.Last().ToJsonString());
        Assert.Equal(("provider_failed", 4), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Theory]
    [InlineData(403, """{"code":403,"message":"Your input was flagged","metadata":{"flagged_input":"PerDay"}}""", "provider_refused")]
    [InlineData(403, """{"code":403,"message":"This key is disabled"}""", "provider_unauthorized")]
    [InlineData(402, """{"code":402,"message":"Insufficient credits"}""", "quota_exhausted")]
    [InlineData(200, """{"code":402,"message":"Insufficient credits"}""", "quota_exhausted")]
    [InlineData(403, """{"message":"Your team does not have any credits yet"}""", "quota_exhausted")]
    [InlineData(403, """{"code":"unsupported_country_region_territory","message":"Not here"}""", "provider_failed")]
    [InlineData(200, """{"code":400,"message":"The context is 4096 tokens at most"}""", "provider_failed")]
    public async Task A_routers_refusals_are_told_apart(int status, string error, string code)
    {
        await using var fake = await FakeLlm.StartAsync(
            status == 200 ? Records($$"""{"error":{{error}}}""") : new Turn { Status = status, Error = error }
        );
        await using var site = await StartAsync(fake, "openai");

        Assert.Equal((code, 1), (await ComposeAsync(site), fake.Requests.Count));
    }

    [Theory]
    [InlineData(4096, 16_384)]
    [InlineData(131_072, 131_072)]
    [InlineData(null, null)]
    public async Task Ollamas_context_is_widened_and_never_narrowed(int? own, int? sent)
    {
        await using var fake = await FakeLlm.StartAsync(Good);
        fake.OllamaContext = own;
        await using var site = await StartAsync(fake, "ollama", ("OLLAMA_HOST", $":{new Uri(fake.Url).Port}"));

        Assert.Equal("Tea", await ComposeAsync(site));
        Assert.Equal(sent, (int?)fake.Requests.Single()["options"]?["num_ctx"]);
    }

    [Theory]
    [InlineData("box", "http://box:11434/")]
    [InlineData("box:80/llm", "http://box:80/llm")]
    [InlineData("0.0.0.0", "http://127.0.0.1:11434/")]
    [InlineData("http://:8080", "http://127.0.0.1:8080")]
    [InlineData("[::]:8080", "http://[::1]:8080/")]
    [InlineData("::1", "http://[::1]:11434/")]
    [InlineData("https://box", "https://box")]
    public void Ollamas_host_is_written_as_its_own_tools_take_it(string host, string url) => Assert.Equal(url, OllamaLlm.UrlOfHost(host));

    [Theory]
    [InlineData("auto", true, "Give null for an optional field")]
    [InlineData("prompt", false, "Leave an optional field unset")]
    public async Task The_prompt_asks_for_what_the_schema_demands(string setting, bool hasSchema, string sentence)
    {
        await using var fake = await FakeLlm.StartAsync(Good);
        await using var site = await StartAsync(fake, "openai", ("QUOIN_LLM_SCHEMA", setting));

        Assert.Equal("Tea", await ComposeAsync(site));
        Assert.Equal(hasSchema, fake.Requests.Single()["response_format"] is not null);
        Assert.Contains(sentence, fake.Requests.Single().ToJsonString());
    }
}
