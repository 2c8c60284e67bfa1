namespace Quoin.Tests.Support;

/// <summary>One service's streaming format. Every reply reports 11 tokens in and 22 out.</summary>
internal abstract class Wire
{
    public virtual string Start => "";

    public abstract string Failure { get; }

    /// <param name="text">A JSON string.</param>
    public abstract string Piece(string text);

    public abstract string End(Ending ending);

    protected static string Data(string json) => $"data: {json}\n\n";
}

internal sealed class OpenAiWire : Wire
{
    /// <summary>Azure opens with a chunk that has no choices.</summary>
    public override string Start => Chunk("") + Chunk("""{"index":0,"delta":{"role":"assistant","content":""}}""");

    public override string Failure => Data("""{"error":{"message":"The server had an error.","type":"server_error"}}""");

    public override string Piece(string text) => Chunk($$$"""{"index":0,"delta":{"content":{{{text}}}}}""");

    public override string End(Ending ending) =>
        (
            ending == Ending.Refusal
                ? Chunk("""{"index":0,"delta":{"refusal":"I cannot "}}""") + Chunk("""{"index":0,"delta":{"refusal":"help with that."}}""")
                : ""
        )
        + Chunk($$"""{"index":0,"delta":{},"finish_reason":"{{(ending == Ending.TokenLimit ? "length" : "stop")}}"}""")
        + Chunk("", ""","usage":{"prompt_tokens":11,"completion_tokens":22,"total_tokens":33}""")
        + Data("[DONE]");

    private static string Chunk(string choice, string more = "") =>
        Data($$"""{"id":"c1","object":"chat.completion.chunk","created":1,"model":"test-model","choices":[{{choice}}]{{more}}}""");
}

internal sealed class AnthropicWire : Wire
{
    public override string Start =>
        Event(
            "message_start",
            ""","message":{"id":"m1","type":"message","role":"assistant","model":"test-model","content":[],"stop_reason":null,"stop_sequence":null,"usage":{"input_tokens":11,"output_tokens":1}}"""
        )
        + Event("ping", "")
        + Event("content_block_start", ""","index":0,"content_block":{"type":"text","text":""}""");

    public override string Failure => Event("error", ""","error":{"type":"overloaded_error","message":"The server had an error."}""");

    public override string Piece(string text) =>
        Event("content_block_delta", $$""","index":0,"delta":{"type":"text_delta","text":{{text}}}""");

    public override string End(Ending ending) =>
        Event("content_block_stop", ",\"index\":0")
        + Event(
            "message_delta",
            $$""","delta":{"stop_reason":"{{ending switch { Ending.TokenLimit => "max_tokens", Ending.Refusal => "refusal", _ => "end_turn" }}}","stop_sequence":null},"usage":{"output_tokens":22}"""
        )
        + Event("message_stop", "");

    private static string Event(string type, string more) => $"event: {type}\n" + Data($$"""{"type":"{{type}}"{{more}}}""");
}

internal sealed class GeminiWire : Wire
{
    /// <summary>A thought that would pass for the answer if it were not skipped.</summary>
    public override string Start =>
        Data("""{"candidates":[{"content":{"role":"model","parts":[{"text":"{\"title\":\"A thought\"}","thought":true}]}}]}""");

    public override string Failure => Data("""{"error":{"code":500,"message":"The server had an error.","status":"INTERNAL"}}""");

    public override string Piece(string text) =>
        Data($$$"""{"candidates":[{"content":{"role":"model","parts":[{"text":{{{text}}}}]}}],"usageMetadata":{"promptTokenCount":11}}""");

    public override string End(Ending ending) =>
        Data(
            $$$"""
            {"candidates":[{"finishReason":"{{{ending switch
            {
                Ending.TokenLimit => "MAX_TOKENS",
                Ending.Refusal => "A_REASON_FROM_THE_FUTURE",
                _ => "STOP",
            }}}}"}],"usageMetadata":{"promptTokenCount":11,"candidatesTokenCount":22}}
            """
        );
}

internal sealed class OllamaWire : Wire
{
    public override string Failure => """{"error":"The server had an error."}""" + "\n";

    public override string Piece(string text) =>
        $$"""{"model":"test-model","created_at":"2026-01-01T00:00:00Z","message":{"role":"assistant","content":{{text}}},"done":false}"""
        + "\n";

    public override string End(Ending ending) =>
        $$"""
            {"model":"test-model","created_at":"2026-01-01T00:00:00Z","message":{"role":"assistant","content":""},"done":true,"done_reason":"{{ending switch
        {
            Ending.TokenLimit => "length",
            Ending.Refusal => "unload",
            _ => "stop",
        }}}","prompt_eval_count":11,"eval_count":22}

            """;
}
