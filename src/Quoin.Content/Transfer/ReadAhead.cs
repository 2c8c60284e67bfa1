using System.Threading.Channels;

namespace Quoin.Content.Transfer;

internal static class ReadAhead
{
    private const int Items = 2;

    /// <summary>The same items, worked out on another thread while the caller is busy with those before.</summary>
    /// <param name="isLarge">Nothing is worked out past such an item until the caller has done with it.</param>
    public static async IAsyncEnumerable<T> Of<T>(IAsyncEnumerable<T> source, Func<T, bool> isLarge)
    {
        using var largeDone = new SemaphoreSlim(0);
        var ready = Channel.CreateBounded<T>(Items);
        var reading = Task.Run(async () =>
        {
            try
            {
                await foreach (var item in source)
                {
                    await ready.Writer.WriteAsync(item);
                    if (isLarge(item))
                        await largeDone.WaitAsync();
                }
            }
            finally
            {
                ready.Writer.TryComplete();
            }
        });
        try
        {
            await foreach (var item in ready.Reader.ReadAllAsync())
            {
                yield return item;
                if (isLarge(item))
                    largeDone.Release();
            }
            await reading;
        }
        finally
        {
            // A caller that stops early has no use for further items, or for their failures.
            ready.Writer.TryComplete();
            largeDone.Release();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
