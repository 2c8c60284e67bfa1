using System.Text;
using System.Text.Json.Nodes;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.LanguageServer.Protocol;

/// <summary>The protocol's framing. It is written here because a message that cannot be read must not end the connection.</summary>
internal sealed class MessageStream(Stream input, Stream output)
{
    private const string LengthHeader = "Content-Length:";
    private const int LongestHeader = 4096;

    /// <summary>The next body; null at the end of the input. Whatever lies before a usable header is passed over.</summary>
    public byte[]? Read()
    {
        int? length = null;
        while (ReadLine() is { } line)
        {
            if (line.LastIndexOf(LengthHeader, StringComparison.OrdinalIgnoreCase) is >= 0 and var at)
            {
                length =
                    int.TryParse(line.AsSpan(at + LengthHeader.Length), out var number) && number is >= 0 and <= Limits.EditorMessageBytes
                        ? number
                        : null;
            }
            else if (line.Length == 0 && length is { } size)
            {
                var body = new byte[size];
                return input.ReadAtLeast(body, size, throwOnEndOfStream: false) == size ? body : null;
            }
        }
        return null;
    }

    public void Write(JsonObject message)
    {
        message["jsonrpc"] = "2.0";
        var body = Encoding.UTF8.GetBytes(JsonText.Write(message));
        output.Write([.. Encoding.ASCII.GetBytes($"{LengthHeader} {body.Length}\r\n\r\n"), .. body]);
        output.Flush();
    }

    private string? ReadLine()
    {
        var line = new StringBuilder();
        for (int next; (next = input.ReadByte()) != '\n'; line.Append((char)next))
        {
            if (next < 0)
                return null;
            if (line.Length == LongestHeader)
                line.Remove(0, LongestHeader / 2);
        }
        return line.ToString().TrimEnd('\r');
    }
}
