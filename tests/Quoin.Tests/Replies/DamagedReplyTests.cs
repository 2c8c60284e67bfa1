using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Tests.Support;

namespace Quoin.Tests.Replies;

/// <summary>
/// REPLY_RUNS=N damages the replies of N random schemas, and REPLY_SEED=N is the first of them. <c>-showLiveOutput</c> prints
/// the share that was recovered.
/// </summary>
public sealed class DamagedReplyTests
{
    private const int QuickRuns = 400;

    [Theory]
    [InlineData(true, 0.65)]
    [InlineData(false, 0.75)]
    public async Task A_damaged_reply_gives_the_original_value_or_goes_back(bool isHostile, double leastRecovered)
    {
        var runs = await RunAsync(isHostile, Damage.Kinds);

        var wrong = runs.Select(run => run.WrongReading).OfType<string>().OrderBy(report => report.Length).ToList();
        Assert.True(wrong.Count == 0, $"{wrong.Count} wrong, such as:\n{string.Join("\n\n", wrong.Take(5))}");
        Assert.InRange(ShareRecovered(runs), leastRecovered, 1);
    }

    /// <summary>Two faults can leave just the text that one fault leaves of another value, so no reader is always right here.</summary>
    [Fact]
    public async Task Two_faults_at_once_are_seldom_taken_for_one()
    {
        var runs = await RunAsync(isHostile: true, [.. Enumerable.Repeat(Damage.TwoAtOnce, 5)]);

        Assert.InRange(runs.Count(run => run.WrongReading is not null), 0, runs.Count / 100);
    }

    private static async Task<List<Run>> RunAsync(bool isHostile, string[] kinds)
    {
        var runs = new List<Run>();
        foreach (var seed in Enumerable.Range(Setting("REPLY_SEED") ?? 1, Setting("REPLY_RUNS") ?? QuickRuns))
        {
            var random = new Random(seed);
            var sample = new RandomReply(random, isHostile);
            var model = Schemas.Valid(sample.Schema).Require("M2");
            var json = Damage.Write(sample.Value, random);
            var original = (await Streamed.ReadAsync(model, json)).Result.Value;
            Assert.True(HoldsAllOf(original, sample.Value), $"REPLY_SEED={seed} was not taken as it is: {json}");

            foreach (var kind in kinds)
            {
                var damaged = Damage.Apply(kind, json, random);
                if (kind != Damage.ProseAlone && IsJson(damaged))
                    continue;

                var reply = kind == Damage.ProseAlone || random.Next(3) == 0 ? Damage.Surround(damaged, random) : damaged;
                var value = await ReadWholeAndInChunksAsync(model, reply, random.Next(1, 9));
                var isRecovered = JsonNode.DeepEquals(value, original);
                runs.Add(
                    new Run(
                        kind,
                        isRecovered,
                        isRecovered || value is null ? null : $"REPLY_SEED={seed}, {kind}:\n{reply}\ngave {JsonText.Write(value)}"
                    )
                );
            }
        }

        var shares = runs.GroupBy(run => run.Kind).Select(kind => $"{kind.Key} {ShareRecovered(kind):P0}");
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"Of {runs.Count:N0}, {runs.Count(run => run.WrongReading is not null)} wrong and {ShareRecovered(runs):P1} recovered: {string.Join(", ", shares)}"
        );
        return runs;
    }

    private static double ShareRecovered(IEnumerable<Run> runs) => runs.Average(run => run.IsRecovered ? 1 : 0);

    private static async Task<JsonObject?> ReadWholeAndInChunksAsync(Model model, string reply, int chunkLength)
    {
        var (whole, split) = (await Streamed.ReadAsync(model, reply), await Streamed.ReadAsync(model, reply, chunkLength));
        Assert.True(JsonNode.DeepEquals(whole.Result.Value, split.Result.Value), reply);
        Assert.Equal(whole.Result.Errors, split.Result.Errors);
        if (split.Result.Value is { } value)
            Assert.True(JsonNode.DeepEquals(Json.Replay(split.Events), value), $"The events of this reply give another value: {reply}");

        var quotations = whole.Result.Errors.Select(error => error.Message.Split(", in: ", 2)).Where(parts => parts.Length == 2);
        Assert.All(quotations, parts => Assert.Contains(parts[1], reply));
        return whole.Result.Value;
    }

    /// <summary>What is read has its tags besides, and nothing else.</summary>
    private static bool HoldsAllOf(JsonNode? read, JsonNode? written) =>
        (read, written) switch
        {
            (JsonObject ours, JsonObject theirs) => ours.Count(pair => pair.Key != "$type") == theirs.Count(pair => pair.Key != "_type")
                && theirs.All(pair => HoldsAllOf(ours[pair.Key == "_type" ? "$type" : pair.Key], pair.Value)),
            (JsonArray ours, JsonArray theirs) => ours.Count == theirs.Count
                && ours.Zip(theirs).All(pair => HoldsAllOf(pair.First, pair.Second)),
            _ => JsonNode.DeepEquals(read, written),
        };

    private static bool IsJson(string text)
    {
        try
        {
            using var parsed = JsonDocument.Parse(text);
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    private sealed record Run(string Kind, bool IsRecovered, string? WrongReading);
}
