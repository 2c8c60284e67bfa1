using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace Quoin.Tests.Support;

public enum Ending
{
    Normal,
    TokenLimit,
    Refusal,

    /// <summary>The stream closes in good order, with no final record.</summary>
    Silence,
    BrokenConnection,
    ErrorAfter200,
    Stall,
}

/// <summary>What the fake does with one request.</summary>
internal sealed record Turn(string Text = "", Ending Ending = Ending.Normal)
{
    public int Status { get; init; } = 200;

    public string Error { get; init; } = "";

    public (string Name, string Value)? Header { get; init; }

    /// <summary>Sent in place of the text and the ending, as it is.</summary>
    public string? Stream { get; init; }

    public string? ContentType { get; init; }

    public int ChunkLength { get; init; } = 7;

    /// <summary>Awaited where the text has a "⏸".</summary>
    public Func<Task>? Pause { get; init; }

    public static implicit operator Turn(string text) => new(text);
}

/// <summary>OpenAI, Anthropic, Gemini and Ollama on loopback, each in its own wire protocol and with its own rules.</summary>
internal sealed class FakeLlm : IAsyncDisposable
{
    public const string Key = "sk-test-0123456789";

    public static readonly byte[] Png = Convert.FromBase64String(
        "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
    );

    private LoopbackServer server = null!;
    private bool isModelLoaded;

    public ConcurrentQueue<Turn> Turns { get; } = [];

    /// <summary>Answers when no turn is waiting.</summary>
    public Func<JsonNode, Turn>? Respond { get; set; }

    /// <summary>A turn with status 200 and text answers with that text as the body.</summary>
    public Func<string, Task<Turn>> Picture { get; set; } = _ => Task.FromResult(new Turn());

    public ConcurrentQueue<JsonNode> Requests { get; } = [];

    public ConcurrentQueue<JsonNode> PictureRequests { get; } = [];

    /// <summary>Why requests were refused under a service's rules.</summary>
    public ConcurrentQueue<string> Violations { get; } = [];

    /// <summary>In place of OpenAI's own, for a server that is only compatible.</summary>
    public Func<JsonNode, string?> CompatibleRules { get; set; } = ProviderRules.OpenAi;

    /// <summary>The context that Ollama's model gets when it is loaded; null for a cloud model, which never is.</summary>
    public int? OllamaContext { get; set; } = 4096;

    public string Url => server.Url;

    public static async Task<FakeLlm> StartAsync(params Turn[] turns)
    {
        var fake = new FakeLlm();
        turns.ToList().ForEach(fake.Turns.Enqueue);
        fake.server = await LoopbackServer.StartAsync(fake.HandleAsync);
        return fake;
    }

    public Dictionary<string, string> Settings(string provider = "openai") =>
        new()
        {
            ["QUOIN_LLM"] = $"{provider}/test-model",
            ["OPENAI_API_KEY"] = Key,
            ["OPENAI_BASE_URL"] = $"{Url}/v1",
            ["ANTHROPIC_API_KEY"] = Key,
            ["ANTHROPIC_BASE_URL"] = Url,
            ["GEMINI_API_KEY"] = Key,
            ["GEMINI_BASE_URL"] = Url,
            ["OLLAMA_API_KEY"] = Key,
            ["OLLAMA_HOST"] = Url["http://".Length..],
        };

    public void Serve(Sandbox project, string provider = "openai") =>
        Settings(provider).ToList().ForEach(setting => project.Environment[setting.Key] = setting.Value);

    public ValueTask DisposeAsync() => server.DisposeAsync();

    private async Task HandleAsync(HttpContext http)
    {
        var (path, headers) = (http.Request.Path.Value!, http.Request.Headers);
        if (path == "/picture.png")
        {
            await http.Response.Body.WriteAsync(Png);
            return;
        }

        if (path is "/api/ps" or "/api/generate")
        {
            isModelLoaded |= path == "/api/generate" && OllamaContext is not null;
            var loaded = isModelLoaded ? $$"""{"name":"test-model:latest","context_length":{{OllamaContext}}}""" : "";
            await http.Response.WriteAsync(path == "/api/ps" ? $$"""{"models":[{{loaded}}]}""" : """{"done":true,"done_reason":"load"}""");
            return;
        }

        var request = (await JsonNode.ParseAsync(http.Request.Body, documentOptions: new() { MaxDepth = 500 }))!;
        if (path == "/v1/images/generations")
        {
            await DrawAsync(http, request);
            return;
        }

        Requests.Enqueue(request);
        var bearer = headers.Authorization.ToString().Replace("Bearer ", "");
        var (wire, key, violation) = path switch
        {
            "/v1/chat/completions" => ((Wire)new OpenAiWire(), bearer, CompatibleRules(request)),
            "/v1/messages" => (new AnthropicWire(), bearer, ProviderRules.Anthropic(request)),
            "/v1beta/models/test-model:streamGenerateContent" => (
                new GeminiWire(),
                headers["x-goog-api-key"].ToString(),
                ProviderRules.Gemini(request)
            ),
            "/api/chat" => (new OllamaWire(), bearer, null),
            _ => throw new InvalidOperationException(path),
        };
        if (violation is not null)
            Violations.Enqueue(violation);

        var turn =
            key != Key ? new Turn { Status = 401, Error = $$"""{"message":"Incorrect API key provided: {{key}}."}""" }
            : violation is not null ? new Turn { Status = 400, Error = JsonSerializer.Serialize(new { message = violation }) }
            : Turns.TryDequeue(out var next) ? next
            : Respond!(request);
        await (turn.Status == 200 ? StreamAsync(http, wire, turn) : RefuseAsync(http, turn));
    }

    private async Task DrawAsync(HttpContext http, JsonNode request)
    {
        PictureRequests.Enqueue(request);
        var turn = (request["response_format"] ?? request["style"]) is null
            ? await Picture(request.Text("prompt"))
            : new Turn { Status = 400, Error = """{"message":"Unknown parameter."}""" };
        http.Response.ContentType = "application/json";
        await (
            turn.Status != 200
                ? RefuseAsync(http, turn)
                : http.Response.WriteAsync(
                    turn.Text.Length > 0 ? turn.Text : $$"""{"created":1,"data":[{"b64_json":"{{Convert.ToBase64String(Png)}}"}]}"""
                )
        );
    }

    private static Task RefuseAsync(HttpContext http, Turn turn)
    {
        (http.Response.StatusCode, http.Response.ContentType) = (turn.Status, "application/json");
        if (turn.Header is var (name, value))
            http.Response.Headers[name] = value;
        return http.Response.WriteAsync($$"""{"error":{{turn.Error}}}""");
    }

    private static async Task StreamAsync(HttpContext http, Wire wire, Turn turn)
    {
        http.Response.ContentType = turn.ContentType ?? (wire is OllamaWire ? "application/x-ndjson" : "text/event-stream");
        await http.Response.WriteAsync(turn.Stream ?? wire.Start);
        if (turn.Stream is not null)
            return;
        foreach (var (i, stretch) in turn.Text.Split('⏸').Index())
        {
            await (i == 0 ? Task.CompletedTask : turn.Pause!().WaitAsync(http.RequestAborted));
            foreach (var chunk in stretch.EnumerateRunes().Chunk(turn.ChunkLength))
                await http.Response.WriteAsync(wire.Piece(JsonSerializer.Serialize(string.Concat(chunk))));
        }

        if (turn.Ending == Ending.Stall)
            await Task.Delay(Timeout.Infinite, http.RequestAborted);
        else if (turn.Ending == Ending.BrokenConnection)
            http.Abort();
        else if (turn.Ending != Ending.Silence)
            await http.Response.WriteAsync(turn.Ending == Ending.ErrorAfter200 ? wire.Failure : wire.End(turn.Ending));
    }
}
