using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Quoin.Schema.Primitives;

/// <summary>How much some JSON is: its bytes as Quoin writes it, and its number of values.</summary>
internal readonly record struct JsonSize(long Bytes, long Values)
{
    /// <summary>Near enough for a number, a Boolean or null.</summary>
    private const int BytesOfOtherValue = 8;

    private const int BytesOfNode = 64;

    private static readonly SearchValues<char> Plain = SearchValues.Create([
        .. Enumerable.Range(' ', '~' - ' ' + 1).Select(code => (char)code).Except("\"\\"),
    ]);

    /// <summary>Roughly what it takes in memory, in bytes.</summary>
    public long Weight => Bytes + (BytesOfNode * Values);

    public static JsonSize operator +(JsonSize a, JsonSize b) => new(a.Bytes + b.Bytes, a.Values + b.Values);

    public static JsonSize Of(JsonNode? value) =>
        value switch
        {
            JsonObject item => item.Aggregate(new JsonSize(2, 1), (size, pair) => size + OfKey(pair.Key) + Of(pair.Value)),
            JsonArray items => items.Aggregate(new JsonSize(2, 1), (size, item) => size + Of(item)),
            _ => new JsonSize(value.AsText() is { } text ? BytesOf(text) : BytesOfOtherValue, 1),
        };

    /// <summary>Without making a node of anything. It stops at what is malformed, which is for the parser to report.</summary>
    public static JsonSize Of(ReadOnlySpan<byte> utf8)
    {
        var reader = new Utf8JsonReader(
            utf8,
            new JsonReaderOptions
            {
                MaxDepth = JsonText.DocumentOptions.MaxDepth,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );
        var values = 0L;
        try
        {
            while (reader.Read())
                values += reader.TokenType is JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray ? 0 : 1;
        }
        catch (JsonException)
        {
            // What came before still counts.
        }
        return new JsonSize(utf8.Length, values);
    }

    /// <summary>A key with its colon and comma.</summary>
    public static JsonSize OfKey(string key) => new(BytesOf(key) + 2, 0);

    /// <summary>Each value takes two bytes at least, so short JSON need not be counted.</summary>
    public static bool HasTooManyValues(ReadOnlySpan<byte> utf8) =>
        utf8.Length > 2 * Limits.JsonValues && Of(utf8).Values > Limits.JsonValues;

    /// <summary>A string with its quotes and escapes.</summary>
    public static long BytesOf(ReadOnlySpan<char> text)
    {
        var bytes = 2L;
        while (text.IndexOfAnyExcept(Plain) is >= 0 and var end)
        {
            bytes += end;
            do bytes += BytesOf(text[end++]);
            while (end < text.Length && !char.IsAscii(text[end]));
            text = text[end..];
        }
        return bytes + text.Length;
    }

    private static int BytesOf(char c) =>
        c switch
        {
            '"' or '\\' or '\n' or '\r' or '\t' => 2,
            _ when char.IsControl(c) || char.IsSurrogate(c) => 6,
            < '\u0080' => 1,
            < '\u0800' => 2,
            _ => 3,
        };
}
