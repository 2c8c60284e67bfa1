using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema.Models;

namespace Quoin.Tests.Replies;

/// <summary>A reply that was read in chunks, with the events that a follower got.</summary>
internal sealed record Streamed(ReplyResult Result, List<(string Name, JsonNode Data)> Events, ReplyText Text)
{
    public static async Task<Streamed> ReadAsync(Model model, string reply, int chunkLength = int.MaxValue)
    {
        var events = new List<(string, JsonNode)>();
        var live = new LiveValue(happened => events.Add((happened.Name, happened.Data)));
        var chunks = reply.Chunk(Math.Clamp(reply.Length, 1, chunkLength)).Select(chunk => new string(chunk));
        var text = new ReplyText(chunks.ToAsyncEnumerable().GetAsyncEnumerator());
        var result = await new ReplyReader(model, live).ReadAsync(text);
        if (result.Value is not null)
            live.Become(result.Value);
        return new Streamed(result, events, text);
    }
}
