using System.Threading.Channels;

namespace Quoin.Content.Transfer;

internal static class ReadAhead
{
    private const int Items = 2;

    /// <summary>The same items, worked out on another thread while the caller is busy with those before.</summary>
    public static async IAsyncEnumerable<T> Of<T>(IAsyncEnumerable<T> source)
    {
        var ready = Channel.CreateBounded<T>(Items);
        var reading = Task.Run(async () =>
        {
            try
            {
                await foreach (var item in source)
                    await ready.Writer.WriteAsync(item);
            }
            finally
            {
                ready.Writer.TryComplete();
            }
        });
        try
        {
            await foreach (var item in ready.Reader.ReadAllAsync())
                yield return item;
            await reading;
        }
        finally
        {
            // A caller that stops early has no use for further items, or for their failures.
            ready.Writer.TryComplete();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
