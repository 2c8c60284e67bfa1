using System.Diagnostics;
using System.Text.Json.Nodes;
using Quoin.Compose.Parsing;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema.Binding;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Bench;

/// <summary>The deck of peers/streaming/stream.mjs, in the same 4-character chunks, read with an event for each and validated.</summary>
internal static class ReplyBench
{
    private const int Runs = 21;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);

    public static async Task RunAsync(int bytes)
    {
        const string Source =
            "model Deck @entry { title String slides Slide[] } model Slide { title String bullets String[] notes String seconds Int }";
        var model = Compilation.Compile([new SourceFile("deck.flowform", Source)]).Schema?.Models[0]
            ?? throw new InvalidOperationException("The schema is valid.");
        var (deck, text) = Deck(bytes);
        var chunks = text.Chunk(4).Select(chunk => new string(chunk)).ToList();

        var (times, events) = (new List<double>(), 0);
        var total = Stopwatch.StartNew();
        while (times.Count < Runs)
        {
            events = 0;
            var clock = Stopwatch.StartNew();
            var live = new LiveValue(_ => events++);
            var value = (await new ReplyReader(model, live).ReadAsync(new ReplyText(chunks.ToAsyncEnumerable().GetAsyncEnumerator()))).Value
                ?? [];
            live.Become(value);
            if (total.Elapsed > WarmUp)
                times.Add(clock.Elapsed.TotalMilliseconds);

            if (JsonText.Write(value).Replace("\"$type\":\"Deck\",", "").Replace("\"$type\":\"Slide\",", "") != JsonText.Write(deck))
                throw new InvalidOperationException("The deck was misread.");
        }
        Console.WriteLine(
            new JsonObject
            {
                ["bytes"] = text.Length,
                ["events"] = events,
                ["ms"] = times.Order().ElementAt(Runs / 2),
            }.ToJsonString()
        );
    }

    private static (JsonObject Deck, string Text) Deck(int bytes)
    {
        var slides = new JsonArray();
        var deck = new JsonObject { ["title"] = "Quarterly product review", ["slides"] = slides };
        for (int i = 1, length = JsonText.Write(deck).Length - 1; length < bytes; length += JsonText.Write(slides[^1]).Length + 1, i++)
        {
            slides.Add(
                new JsonObject
                {
                    ["title"] = $"Slide {i}: what we learned",
                    ["bullets"] = new JsonArray([
                        .. Enumerable.Range(1, 4).Select(k => (JsonNode)$"Point {k} of slide {i} explains one finding in brief"),
                    ]),
                    ["notes"] = $"Tell the \"story\" behind slide {i}.\nPause for questions, then move on to the next topic.",
                    ["seconds"] = 30 + (i % 60),
                }
            );
        }
        return (deck, JsonText.Write(deck));
    }
}
