using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.LanguageServer.Protocol;

internal sealed class ProtocolException(int code, string message) : Exception(message)
{
    public const int ParseError = -32700;
    public const int InvalidRequest = -32600;
    public const int MethodNotFound = -32601;
    public const int InvalidParams = -32602;
    public const int InternalError = -32603;
    public const int RequestFailed = -32803;

    public int Code { get; } = code;
}

/// <summary>The protocol's common shapes. Its lines and UTF-16 columns count from 0.</summary>
internal static class Wire
{
    /// <summary>Null wherever the path leads through something that is not an object.</summary>
    public static JsonNode? At(this JsonNode? node, params string[] path) =>
        path.Aggregate(node, (inner, key) => (inner as JsonObject)?[key]);

    public static string Text(this JsonNode? node, params string[] path) => node.At(path).AsText() ?? throw Missing(string.Join('.', path));

    public static JsonArray List(IEnumerable<JsonNode> items) => [.. items];

    public static int OffsetOf(this SourceFile file, JsonNode? position) =>
        file.OffsetOf(new TextPosition(Count(position, "line") + 1, Count(position, "character") + 1));

    public static TextSpan SpanOf(this SourceFile file, JsonNode? range) =>
        (file.OffsetOf(range.At("start")), file.OffsetOf(range.At("end"))) is var (start, end) && start <= end
            ? new TextSpan(start, end)
            : throw Missing("range");

    public static JsonObject Range(this SourceFile file, TextSpan span) =>
        new() { ["start"] = Position(file, span.Start), ["end"] = Position(file, span.End) };

    public static JsonObject Edit(this SourceFile file, TextSpan span, string text) =>
        new() { ["range"] = file.Range(span), ["newText"] = text };

    public static JsonObject Markdown(string text) => new() { ["kind"] = "markdown", ["value"] = text };

    public static JsonObject DocumentEdit(string uri, IEnumerable<JsonNode> edits) =>
        new()
        {
            ["textDocument"] = new JsonObject { ["uri"] = uri, ["version"] = null },
            ["edits"] = List(edits),
        };

    /// <summary>Null for a buffer that has no file. VS Code escapes a drive's colon.</summary>
    public static string? PathOf(string uri) =>
        Uri.TryCreate(uri.Replace("%3A/", ":/", StringComparison.OrdinalIgnoreCase), UriKind.Absolute, out var parsed) && parsed.IsFile
            ? Path.GetFullPath(parsed.LocalPath)
            : null;

    public static string UriOf(string path) =>
        "file:///"
        + string.Join('/', path.Replace(Path.DirectorySeparatorChar, '/').TrimStart('/').Split('/').Select(Uri.EscapeDataString));

    private static JsonObject Position(SourceFile file, int offset) =>
        file.PositionOf(Math.Min(offset, file.Text.Length)) is var position
            ? new JsonObject { ["line"] = position.Line - 1, ["character"] = position.Column - 1 }
            : [];

    private static int Count(JsonNode? position, string name) =>
        position.At(name).AsNumber() is >= 0 and var number ? (int)Math.Min(number, int.MaxValue - 1) : throw Missing(name);

    private static ProtocolException Missing(string name) => new(ProtocolException.InvalidParams, $"The message has no usable \"{name}\".");
}
