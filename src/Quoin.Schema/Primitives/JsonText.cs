using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Quoin.Schema.Text;

namespace Quoin.Schema.Primitives;

/// <summary>JSON to and from text, the same way everywhere.</summary>
internal static class JsonText
{
    // Quoin never puts JSON inside HTML, so text need not be escaped for that.
    public static readonly JsonWriterOptions WriterOptions = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NewLine = "\n",
    };

    public static readonly JsonDocumentOptions DocumentOptions = new() { MaxDepth = 2 * Limits.JsonNesting };

    /// <summary>For JSON that Quoin wrote.</summary>
    public static JsonNode? Read(string json) => JsonNode.Parse(json, documentOptions: DocumentOptions);

    /// <summary>For a JSON Schema, which takes several levels for each one of the value that it describes.</summary>
    public static JsonElement SchemaElement(JsonObject schema) =>
        JsonElement.Parse(Write(schema), new JsonDocumentOptions { MaxDepth = 1000 });

    /// <summary>For JSON from outside. What it returns can be walked without a further exception.</summary>
    public static JsonNode? Parse(ReadOnlySpan<byte> utf8, string subject, bool allowsComments = false)
    {
        if (utf8.StartsWith(Encoding.UTF8.Preamble))
            utf8 = utf8[3..];
        if (!Utf8.IsValid(utf8))
            throw Malformed($"{subject} is not UTF-8. Send JSON as UTF-8.");
        if (utf8.Trim(" \t\r\n"u8).IsEmpty)
            throw Malformed($"{subject} is empty. It should be JSON, such as {{}}.");

        if (JsonSize.HasTooManyValues(utf8))
            throw new QuoinException(Failure.TooLarge, "too_large", $"{subject} has more than {Limits.JsonValues:N0} values.");

        try
        {
            return JsonNode.Parse(
                utf8,
                documentOptions: new JsonDocumentOptions
                {
                    MaxDepth = Limits.JsonNesting,
                    AllowDuplicateProperties = false,
                    AllowTrailingCommas = allowsComments,
                    CommentHandling = allowsComments ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
                }
            );
        }
        catch (JsonException error)
        {
            var place = error.LineNumber is { } line ? $" at line {line + 1}, column {error.BytePositionInLine + 1}" : "";
            throw Malformed($"{subject} is not valid JSON{place}: {Reason(error)}");
        }
        catch (InvalidOperationException)
        {
            throw Malformed($"{subject} has a key that holds a lone surrogate. Escape both halves of the character.");
        }
    }

    public static JsonNode? Parse(string json, string subject, bool allowsComments = false) =>
        Parse(Encoding.UTF8.GetBytes(json), subject, allowsComments);

    public static string Write(JsonNode? value, bool indented = false) => Encoding.UTF8.GetString(WriteUtf8(value, indented));

    public static ReadOnlySpan<byte> WriteUtf8(JsonNode? value, bool indented = false)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, WriterOptions with { Indented = indented }))
            Write(writer, value);
        return buffer.WrittenSpan;
    }

    public static void Write(Utf8JsonWriter writer, JsonNode? value) => LongText.WriteNode(writer, value);

    /// <summary>The string that a node holds; null for anything else, and for escapes that are not text.</summary>
    public static string? AsText(this JsonNode? node)
    {
        try
        {
            return node is JsonValue value && value.TryGetValue(out string? text) ? text : null;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    public static double? AsNumber(this JsonNode? node)
    {
        if (node is not JsonValue value || value.GetValueKind() != JsonValueKind.Number)
            return null;
        if (value.TryGetValue(out double number))
            return number;
        if (value.TryGetValue(out long whole))
            return whole;
        return double.Parse(Write(value), CultureInfo.InvariantCulture);
    }

    public static bool? AsBoolean(this JsonNode? node) => node is JsonValue value && value.TryGetValue(out bool flag) ? flag : null;

    /// <summary>Takes an object's values out of it, so that they can go into another without being copied.</summary>
    public static List<KeyValuePair<string, JsonNode?>> Drain(this JsonObject source)
    {
        var properties = source.ToList();
        source.Clear();
        return properties;
    }

    /// <summary>A value, for a message that says what was given.</summary>
    public static string Describe(JsonNode? value) =>
        value switch
        {
            null => "null",
            JsonArray => "a list",
            JsonObject => "an object",
            _ when value.GetValueKind() == JsonValueKind.String => value.AsText() is { } text
                ? $"the string {Wording.Quote(text)}"
                : "a string",
            _ => Wording.Excerpt(Write(value)),
        };

    /// <summary>The reader's own words, less its advice to .NET programmers.</summary>
    public static string Reason(JsonException error) =>
        error.Message.Split(" LineNumber:")[0].Split(" Change the reader options")[0].Replace(" during deserialization", "");

    private static QuoinException Malformed(string message) => new(Failure.BadRequest, "malformed_json", message);
}
