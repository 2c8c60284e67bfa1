using System.Text.Json.Nodes;

namespace Quoin.Tests.Secrecy;

/// <summary>One request, which every caller makes in turn.</summary>
/// <param name="Subject">The route, as "GET /api/jobs/{id}", or the tool that it calls.</param>
internal sealed record Probe(string Subject, string Method, string Path, string? Body = null)
{
    public (string Name, string Value)[] Headers { get; init; } = [];

    public bool OnlyReads => Method == "GET";

    public static Probe Mcp(string subject, string method, JsonObject parameters)
    {
        var message = new JsonObject
        {
            ["jsonrpc"] = "2.0",
            ["id"] = 1,
            ["method"] = method,
            ["params"] = parameters,
        };
        return new Probe(subject, "POST", "/mcp", message.ToJsonString()).With("Accept", "application/json, text/event-stream");
    }

    public Probe With(string header, string value) => this with { Headers = [.. Headers, (header, value)] };

    public Probe Streamed() => With("Accept", "text/event-stream");

    public Probe Asking(string parameter, string value)
    {
        var separator = Path.Contains('?') ? '&' : '?';
        return this with { Path = $"{Path}{separator}{parameter}={Uri.EscapeDataString(value)}" };
    }

    public Probe Replacing(string text, string other) => this with { Path = Path.Replace(text, other), Body = Body?.Replace(text, other) };

    public override string ToString() => $"{Method} {Path} {string.Join(' ', Headers)} {Body}";
}
