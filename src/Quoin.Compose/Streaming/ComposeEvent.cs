using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Streaming;

/// <summary>Tokens spent, over every attempt of a job. Zero where the service reports none.</summary>
internal readonly record struct Usage(long InputTokens, long OutputTokens)
{
    public static Usage operator +(Usage a, Usage b) => new(a.InputTokens + b.InputTokens, a.OutputTokens + b.OutputTokens);

    public static Usage? FromJson(JsonNode? json) =>
        json is null ? null : new Usage((long)(json["inputTokens"].AsNumber() ?? 0), (long)(json["outputTokens"].AsNumber() ?? 0));

    public JsonObject ToJson() =>
        new()
        {
            ["inputTokens"] = InputTokens,
            ["outputTokens"] = OutputTokens,
            ["totalTokens"] = InputTokens + OutputTokens,
        };
}

/// <summary>One event of a compose. Applying the patches in order gives the value in <c>done</c>.</summary>
internal sealed record ComposeEvent(string Name, JsonObject Data)
{
    public const string Patch = "patch";
    public const string Done = "done";
    public const string Error = "error";
    public const string Retried = "retry";

    public static ComposeEvent Job(string id) => new("job", new() { ["id"] = id });

    public static ComposeEvent Set(string pointer, JsonNode? value) =>
        new(
            Patch,
            new()
            {
                ["op"] = "set",
                ["path"] = pointer,
                ["value"] = value,
            }
        );

    public static ComposeEvent Append(string pointer, string text) =>
        new(
            Patch,
            new()
            {
                ["op"] = "append",
                ["path"] = pointer,
                ["value"] = text,
            }
        );

    /// <param name="state">"running", "done" or "failed".</param>
    public static ComposeEvent Pipe(string pointer, string state) => new("pipe", new() { ["path"] = pointer, ["state"] = state });

    public static ComposeEvent Retry(string reason) => new(Retried, new() { ["reason"] = reason });

    /// <param name="isPlaceholder">The sample provider wrote it, and whoever shows it should say so.</param>
    public static ComposeEvent Finished(JsonObject value, Usage usage, bool isPlaceholder)
    {
        var data = new JsonObject { ["value"] = value.DeepClone(), ["usage"] = usage.ToJson() };
        if (isPlaceholder)
            data["placeholder"] = true;
        return new ComposeEvent(Done, data);
    }

    public static ComposeEvent Failed(string code, string message) => new(Error, new() { ["code"] = code, ["message"] = message });
}
