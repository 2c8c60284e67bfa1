using System.Text.Json;
using System.Text.Json.Nodes;

namespace Quoin.Schema.Primitives;

/// <summary>Given a string whole, .NET's writer sets aside up to twelve times its length for escapes. So a long one goes in pieces.</summary>
internal static class LongText
{
    private const int PieceLength = 32 * 1024;

    /// <summary>Looking into parsed JSON makes a node of each part, so the search for long strings ends after this many.</summary>
    private const int NodesSearched = 500;

    public static void Write(Utf8JsonWriter writer, ReadOnlySpan<byte> utf8)
    {
        if (utf8.Length <= PieceLength)
        {
            writer.WriteStringValue(utf8);
            return;
        }

        for (; utf8.Length > PieceLength; utf8 = utf8[PieceLength..])
            writer.WriteStringValueSegment(utf8[..PieceLength], isFinalSegment: false);
        writer.WriteStringValueSegment(utf8, isFinalSegment: true);
    }

    public static void WriteNode(Utf8JsonWriter writer, JsonNode? value)
    {
        var left = NodesSearched;
        WriteNode(writer, value, ref left);
    }

    /// <summary>Like <see cref="JsonNode.DeepEquals"/>, which writes two strings out to compare them.</summary>
    public static bool AreEqual(JsonNode? a, JsonNode? b)
    {
        try
        {
            return a.AsText() is { } first && b.AsText() is { } second ? first == second : JsonNode.DeepEquals(a, b);
        }
        catch (InvalidOperationException)
        {
            // A text with half of a surrogate pair cannot be read. It equals nothing that is stored, and the validator will name it.
            return false;
        }
    }

    private static void WriteNode(Utf8JsonWriter writer, JsonNode? value, ref int left)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case JsonObject item when left > 0:
                left -= item.Count;
                writer.WriteStartObject();
                foreach (var (key, member) in item)
                {
                    writer.WritePropertyName(key);
                    WriteNode(writer, member, ref left);
                }
                writer.WriteEndObject();
                break;
            case JsonArray items when left > 0:
                left -= items.Count;
                writer.WriteStartArray();
                foreach (var item in items)
                    WriteNode(writer, item, ref left);
                writer.WriteEndArray();
                break;
            case JsonValue when value.AsText() is { Length: > PieceLength } text:
                WritePieces(writer, text);
                break;
            default:
                value.WriteTo(writer);
                break;
        }
    }

    private static void WritePieces(Utf8JsonWriter writer, ReadOnlySpan<char> text)
    {
        for (; text.Length > PieceLength; text = text[PieceLength..])
            writer.WriteStringValueSegment(text[..PieceLength], isFinalSegment: false);
        writer.WriteStringValueSegment(text, isFinalSegment: true);
    }
}
