using System.Net;
using System.Text.Json.Nodes;
using Quoin.Compose.Providers;
using Quoin.Schema.Primitives;
using Quoin.Tests.Generation;
using Quoin.Tests.Support;

namespace Quoin.Tests.Composing;

public sealed class ProviderTests
{
    private const string Note = "model Note @entry { title String }";
    private const string Good = """{"title":"Tea"}""";

    public static TheoryData<string> Providers => ["openai", "anthropic", "gemini", "ollama"];

    private static JsonNode? SchemaIn(JsonNode request) =>
        request["response_format"]?["json_schema"]?["schema"]
        ?? request["output_config"]?["format"]?["schema"]
        ?? request["generationConfig"]?["responseJsonSchema"]
        ?? request["format"] as JsonObject;

    [Theory, MemberData(nameof(Providers))]
    public async Task Each_provider_is_sent_its_own_wire_schema_and_reports_usage(string provider)
    {
        await using var fake = await FakeLlm.StartAsync(
            """{"title":null,"level":null,"questions":[{"_type":"Pictured","text":"Which? 🍵","scene":"A teapot"},{"_type":"Choice","text":"Why?","answers":["So"]}]}"""
        );
        await using var project = await Sandbox.CreateAsync(Samples.Everything.Replace("followUp Choice?", ""), syncs: false);
        fake.Serve(project, provider);

        var result = (await project.RunAsync("compose", "@tea \"quiz\"")).Succeeded();

        result
            .Json.Without("picture")
            .Is(
                """{"$type":"Quiz","level":1,"questions":[{"$type":"Pictured","text":"Which? 🍵","scene":"A teapot"},{"$type":"Choice","text":"Why?","answers":["So"]}]}"""
            );
        Assert.Equal($"Written by {provider}/test-model, with 11 tokens in and 22 out.\n", result.Error);
        Repository.MatchSnapshot(
            $"Composing/Snapshots/{provider}.json",
            JsonText.Write(Assert.Single(fake.Requests), indented: true) + "\n"
        );
        Assert.Single(fake.PictureRequests).Is("""{"model":"gpt-image-2","prompt":"A teapot","n":1}""");
    }

    [Theory, MemberData(nameof(Providers))]
    public async Task A_schema_that_a_provider_cannot_take_goes_into_the_prompt(string provider)
    {
        var deep = string.Concat(Enumerable.Range(0, 12).Select(i => $" model L{i} {{ next L{i + 1}? }}")) + " model L12 { }";
        (string Schema, string TakenBy)[] cases =
        [
            ("model Note @entry { title String  child Note? }", "openai gemini"),
            ("model Note @entry { title String  children Note[] }", "openai"),
            ("model Note @entry { title String  extra Json? }", "ollama"),
            (
                $"model Note @entry {{ title String {string.Concat(Enumerable.Range(0, 25).Select(i => $" f{i} Int?"))} }}",
                "openai gemini ollama"
            ),
            ("model Note @entry { title String  deep L0? }" + deep, "anthropic gemini ollama"),
        ];
        await using var fake = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(Engine.Sqlite, "", fake.Settings(provider));

        foreach (var (schema, takenBy) in cases)
        {
            await site.SyncAsync(schema);
            fake.Turns.Enqueue($"Here you go:\n```json\n{{'title': 'Tea', {(schema.Contains("children") ? "children: []" : "")}}}\n```");

            Assert.Equal("Tea", (await site.Admin.SendAsync("POST", "/api/compose/Note", """{"prompt":"p"}""")).Expect(201).Text("title"));

            var request = fake.Requests.Last();
            Assert.Equal((schema, takenBy.Contains(provider)), (schema, SchemaIn(request) is not null));
            Assert.True(SchemaIn(request) is not null || request.ToJsonString().Contains(@"title: string"));
        }
        Assert.Empty(fake.Violations);
    }

    [Theory, MemberData(nameof(Providers))]
    public async Task Failures_are_retried_by_one_layer_or_are_final(string provider)
    {
        static Turn Status(int status, string error, string wait = "retry-after-ms") =>
            new()
            {
                Status = status,
                Error = error,
                Header = (wait, "0"),
            };
        var limited = Status(
            429,
            """{"message":"Slow down.","details":[{"retryDelay":"0s"}]}""",
            provider == "gemini" ? "x-none" : "Retry-After"
        );
        var quota = provider switch
        {
            "anthropic" => "enforced_spend_limit_reached",
            "gemini" => "GenerateRequestsPerDayPerProject",
            _ => "insufficient_quota",
        };
        (string Outcome, Turn[] Turns)[] cases =
        [
            ("Tea", [limited, Status(529, """{"message":"Overloaded"}"""), Good]),
            ("Tea", [new("""{"title":"Cut""", Ending.BrokenConnection), new(Good, Ending.ErrorAfter200), Good]),
            ("Tea", [new("""{"ti""", Ending.Stall), new(Good, Ending.Silence), Good]),
            ("Tea", [Status(400, """{"message":"The schema is too complex."}"""), Good]),
            ("provider_rate_limited", [limited, limited, limited]),
            (
                "provider_rate_limited",
                [
                    new()
                    {
                        Status = 429,
                        Error = "{}",
                        Header = ("Retry-After", "3600"),
                    },
                ]
            ),
            ("quota_exhausted", [Status(429, $$"""{"type":"{{quota}}","message":"No credit."}""")]),
            ("provider_unauthorized", [Status(401, $$"""{"message":"Wrong key {{FakeLlm.Key}} or sk-te****6789."}""")]),
            ("provider_failed", [Status(404, """{"message":"No such model."}""")]),
            ("reply_cut_short", [new(Good, Ending.TokenLimit)]),
            ("provider_refused", [new("", Ending.Refusal)]),
        ];
        await using var fake = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(Engine.Sqlite, Note, new(fake.Settings(provider)) { ["QUOIN_LLM_TIMEOUT"] = "4" });

        foreach (var (outcome, turns) in cases)
        {
            fake.Requests.Clear();
            turns.ToList().ForEach(fake.Turns.Enqueue);

            var answer = await site.Admin.SendAsync("POST", "/api/compose/Note", """{"prompt":"p"}""");

            Assert.Equal(
                (outcome == "Tea" ? 201 : 502, outcome, turns.Length),
                (answer.Status, (answer.Json["code"] ?? answer.Json["title"])!.ToString(), fake.Requests.Count)
            );
            Assert.DoesNotContain("6789", answer.Body);
        }
        (await site.Admin.GetAsync("/api/content/Note/count")).Is("""{"count":4}""");
    }

    [Fact]
    public async Task A_missing_key_or_a_provider_that_is_down_is_one_message_and_changes_nothing()
    {
        await using var project = await Sandbox.CreateAsync(Note, syncs: false);
        var port = PostgresServer.FreePort();

        (await project.RunAsync("compose", "x")).FailedWith(
            "No LLM is set up. Set OPENAI_API_KEY, ANTHROPIC_API_KEY or GEMINI_API_KEY in the environment or in .env, "
                + "or set QUOIN_LLM to ollama/MODEL for a local model or to sample for placeholder content."
        );
        (await project.RunAsync("compose", "x", "--llm", "anthropic/m")).FailedWith(
            "anthropic/m needs ANTHROPIC_API_KEY. Set it in the environment or in .env."
        );
        (await project.RunAsync("compose", "x", "--llm", "opnai/m")).FailedWith(
            "QUOIN_LLM is \"opnai/m\", but it starts with a provider, as in openai/ID. Did you mean \"openai\"?"
        );
        (project.Environment["OPENAI_API_KEY"], project.Environment["OPENAI_BASE_URL"]) = (FakeLlm.Key, $"http://127.0.0.1:{port}/v1");
        (await project.RunAsync("compose", "x")).FailedWith(
            $"openai/gpt-6-luna cannot be reached at http://127.0.0.1:{port}: Connection refused. Check that it is up, and OPENAI_BASE_URL. Tried 3 times."
        );

        Assert.Equal([Sandbox.Flowform], project.Files());
    }

    [Theory]
    [InlineData("8.8.8.8 2606:4700::1111 ::ffff:8.8.8.8", true)]
    [InlineData(
        "127.0.0.1 10.1.2.3 172.31.0.1 192.168.0.1 169.254.169.254 100.64.0.1 0.0.0.0 224.0.0.1 255.255.255.255 ::1 :: fe80::1 fd00::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::",
        false
    )]
    public void A_picture_comes_only_from_a_public_address_or_the_providers_own_host(string addresses, bool isPublic) =>
        Assert.All(addresses.Split(' ').Select(IPAddress.Parse), address =>
        {
            Assert.Equal(isPublic, PictureDownload.Allows("cdn.example", address, new Uri("http://llm.internal:8080/v1")));
            Assert.True(PictureDownload.Allows("LLM.internal", address, new Uri("http://llm.internal:8080/v1")));
        });

    [Fact]
    public async Task A_pictures_URL_is_fetched_and_stored_under_that_rule()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs a second loopback address.");
        var visits = 0;
        await using var elsewhere = await LoopbackServer.StartAsync(
            http => http.Response.Body.WriteAsync(BitConverter.GetBytes(Interlocked.Increment(ref visits))).AsTask(),
            IPAddress.Parse("127.0.0.2")
        );
        await using var own = await LoopbackServer.StartAsync(http =>
        {
            if (http.Request.Path != "/huge")
                http.Response.Redirect(elsewhere.Url);
            return http.Request.Path == "/huge" ? http.Response.Body.WriteAsync(new byte[33 << 20]).AsTask() : Task.CompletedTask;
        });
        await using var fake = await FakeLlm.StartAsync();
        await using var site = await Site.StartAsync(Engine.Sqlite, "model Art { prompt: String -> DALLE3 as picture }", fake.Settings());
        fake.Picture = url => Task.FromResult(new Turn($$"""{"created":1,"data":[{"url":"{{url}}"}]}"""));

        var art = await site.Admin.CreateAsync("Art", $$"""{"prompt":"{{fake.Url}}/picture.png"}""");
        foreach (var url in (string[])[elsewhere.Url, own.Url, $"{own.Url}/huge", "file:///picture.png"])
            (await site.Admin.SendAsync("POST", "/api/content/Art", $$"""{"prompt":"{{url}}"}""")).Refused(502, "provider_failed");

        Assert.Equal(FakeLlm.Png, await (await site.Admin.SendAsync("GET", art.Text("picture"))).Response.Content.ReadAsByteArrayAsync());
        Assert.Equal(0, visits);
    }

    [Fact]
    public async Task The_sample_provider_meets_every_constraint()
    {
        await using var site = await Site.StartAsync(
            Engine.Sqlite,
            """
            model All @entry {
              code String @pattern("^[A-Z]{3}-\d{2,4}(x|y)?$") @unique
              mail String @pattern("^[^@\s]+@[^@\s]+\.[a-z]{2,}$")
              colour String @pattern("^#(?:[0-9a-f]{3}){1,2}$")
              short String @maxLength(6) @unique
              long Markdown @minLength(500)
              count Int @min(10.5) @max(12)
              share Number @min(0.25) @max(0.5)
              below Int @max(-5)
              many Boolean[] @minItems(5)
              few DateTime[] @maxItems(1)
              tree Tree
              extra Json
            }
            union Tree = Fork | Leaf
            model Fork { left Tree  right Tree  more Tree[] }
            model Leaf { prompt String -> DALLE3 as picture }
            """,
            new() { ["QUOIN_LLM"] = "sample" }
        );

        for (var i = 0; i < 2; i++)
        {
            var events = await site.Admin.EventsAsync("POST", "/api/compose/All", """{"prompt":"p"}""").ToListAsync();
            Assert.DoesNotContain(events, happened => happened.Name is "retry" or "error");
            events[^1].Data["placeholder"].Is("true");
        }
        Assert.Contains(
            "Placeholder picture",
            (await site.Admin.SendAsync("GET", (await site.Admin.GetAsync("/api/assets")).Items()[0].Text("url"))).Body
        );
    }
}
