using System.Text.Json.Nodes;
using System.Threading.Channels;
using Quoin.Compose.Streaming;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Composing;

/// <summary>A job's events between two writes to the database. Pieces of one string are joined, so a job is not a row for each token.</summary>
internal sealed class EventBuffer
{
    private readonly Channel<ComposeEvent> events = Channel.CreateUnbounded<ComposeEvent>(
        new UnboundedChannelOptions { SingleReader = true }
    );

    public void Add(ComposeEvent happened) => events.Writer.TryWrite(happened);

    /// <summary>Returns when there is an event, or after the wait.</summary>
    public async Task WaitAsync(TimeSpan most, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(most);
        await ((Task)events.Reader.WaitToReadAsync(deadline.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public List<(string Name, JsonObject Data)> Take()
    {
        var taken = new List<(string Name, JsonObject Data)>();
        while (events.Reader.TryRead(out var next))
        {
            if (next.Data["op"].AsText() != "append")
            {
                taken.Add((next.Name, next.Data));
                continue;
            }

            var pieces = new System.Text.StringBuilder(next.Data["value"].AsText());
            while (
                events.Reader.TryPeek(out var more)
                && more.Data["op"].AsText() == "append"
                && more.Data["path"].AsText() == next.Data["path"].AsText()
                && events.Reader.TryRead(out _)
            )
                pieces.Append(more.Data["value"].AsText());
            next.Data["value"] = pieces.ToString();
            taken.Add((next.Name, next.Data));
        }
        return taken;
    }
}
