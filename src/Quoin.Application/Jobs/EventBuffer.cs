using System.Text;
using System.Threading.Channels;
using Quoin.Compose.Streaming;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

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

    public List<ComposeEvent> Take()
    {
        var taken = new List<ComposeEvent>();
        while (events.Reader.TryRead(out var next))
            taken.Add(AppendedPath(next) is { } path ? JoinAppends(next, path) : next);
        return taken;
    }

    private static string? AppendedPath(ComposeEvent happened) =>
        happened.Data["op"].AsText() == "append" ? happened.Data["path"].AsText() : null;

    private ComposeEvent JoinAppends(ComposeEvent first, string path)
    {
        var pieces = new StringBuilder(first.Data["value"].AsText());
        while (events.Reader.TryPeek(out var more) && AppendedPath(more) == path)
        {
            events.Reader.TryRead(out _);
            pieces.Append(more.Data["value"].AsText());
        }
        return ComposeEvent.Append(path, pieces.ToString());
    }
}
