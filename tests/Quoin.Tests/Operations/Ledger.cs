using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>Writes pairs of entries in batches, whatever happens to the server, and remembers which were answered.</summary>
internal sealed class Ledger : IAsyncDisposable
{
    public const string Schema =
        "model Half { pair: String { required, index }  key: String { required, unique }  text: String { searchable } }";

    private readonly ConcurrentDictionary<string, string> answered = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Task writers;
    private int refused;

    public Ledger(ApiClient api, int textLength = 100)
    {
        Api = api;
        writers = Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => WriteAsync(new string('x', textLength)))));
    }

    /// <summary>The server that takes the next write.</summary>
    public ApiClient Api { get; set; }

    public int Answered => answered.Count;

    public Task ProgressAsync(int writes = 20)
    {
        var target = Answered + writes;
        return Eventually.TrueAsync(() => Answered >= target || writers.IsCompleted);
    }

    public Task RefusalAsync()
    {
        var before = refused;
        return Eventually.TrueAsync(() => refused > before || writers.IsCompleted);
    }

    /// <summary>Every answered pair is stored with its history, and no pair is stored by half.</summary>
    public async Task VerifyAsync()
    {
        await DisposeAsync();
        var halves = new List<string>();
        var cursor = "";
        while (cursor is not null)
        {
            var page = await Api.ListAsync("Half", $"select=pair&limit=1000&cursor={cursor}");
            halves.AddRange(page.Items().Select(half => half.Text("pair")));
            cursor = (string?)page["nextCursor"];
        }

        Assert.NotEmpty(answered);
        Assert.Empty(answered.Keys.Except(halves));
        Assert.DoesNotContain(halves.CountBy(pair => pair), pair => pair.Value != 2);
        Assert.Equal(halves.Count, (int)(await Api.GetAsync("/api/content/Half/count?search=word"))["count"]!);
        foreach (var id in answered.Values.Order().TakeLast(20))
            Assert.Single((await Api.GetAsync($"/api/content/Half/{id}/revisions")).Items());
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await writers;
    }

    private async Task WriteAsync(string text)
    {
        while (!stop.IsCancellationRequested)
        {
            var pair = $"{Guid.NewGuid():N}";
            JsonObject Half(int side) =>
                new()
                {
                    ["op"] = "create",
                    ["model"] = "Half",
                    ["data"] = new JsonObject
                    {
                        ["pair"] = pair,
                        ["key"] = $"{pair}{side}",
                        ["text"] = $"word {text}",
                    },
                };
            try
            {
                var answer = await Api.SendAsync("POST", "/api/batch", new JsonObject { ["operations"] = new JsonArray(Half(1), Half(2)) });
                if (answer.Status != 503)
                {
                    answered[pair] = answer.Expect(200).Items("results")[0].Id();
                    await Task.Delay(5);
                    continue;
                }
            }
            catch (Exception error) when (error is HttpRequestException or IOException or System.Net.Sockets.SocketException)
            {
                // No answer, so the write may or may not have happened.
            }
            Interlocked.Increment(ref refused);
            await Task.Delay(50);
        }
    }
}
