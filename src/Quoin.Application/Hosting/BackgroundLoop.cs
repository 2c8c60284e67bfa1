using Microsoft.Extensions.Logging;
using Quoin.Schema;

namespace Quoin.Application.Hosting;

internal static class BackgroundLoop
{
    /// <summary>Repeats a step until stopped, and outlives its failures. An outage is logged once, not at every turn.</summary>
    /// <param name="step">True when more work is waiting, so that there is no pause.</param>
    public static async Task RunAsync(string name, TimeSpan pause, Func<Task<bool>> step, ILogger log, CancellationToken stopping)
    {
        var isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                var hasMore = await step();
                isFailing = false;
                if (hasMore)
                    continue;
            }
            catch (Exception error)
            {
                if (!isFailing && !stopping.IsCancellationRequested)
                    Report(log, name, error);
                isFailing = true;
            }
            await Task.Delay(pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public static void Report(ILogger log, string name, Exception error)
    {
        if (error is QuoinException expected)
            log.Failed(name, expected.Code, expected.Message);
        else
            log.Crashed(name, error);
    }
}
