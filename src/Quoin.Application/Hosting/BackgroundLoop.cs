using Microsoft.Extensions.Logging;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Application.Hosting;

/// <inheritdoc cref="Pace.PauseAsync"/>
internal sealed record Pause(Pace Pace, TimeSpan Shortest, Func<Task<TimeSpan?>> NextDue)
{
    public static Pause Always(TimeSpan length) => new(new Pace(TimeSpan.Zero), length, () => Task.FromResult<TimeSpan?>(null));

    /// <summary>The time until the earliest moment that a query gives, by the database's clock.</summary>
    public static async Task<TimeSpan?> UntilEarliestAsync(Database database, string moments, params object?[] arguments)
    {
        var sql = $"SELECT min(moment), {database.Dialect.Now()} FROM ({moments}) AS moments";
        return await database.ReadAsync(session =>
            session.FirstAsync(rows => rows.IsNull(0) ? (TimeSpan?)null : rows.Timestamp(0) - rows.Timestamp(1), sql, arguments)
        );
    }
}

internal static class BackgroundLoop
{
    /// <summary>Repeats a step until stopped, and outlives its failures. An outage is logged once, not at every turn.</summary>
    /// <param name="step">True when more work is waiting, so that there is no pause.</param>
    /// <param name="pause">A failure is followed by the shortest pause.</param>
    public static async Task RunAsync(string name, Pause pause, Func<Task<bool>> step, ILogger log, CancellationToken stopping)
    {
        var isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                var hasMore = await step();
                isFailing = false;
                if (!hasMore)
                    await pause.Pace.PauseAsync(pause.Shortest, pause.NextDue, stopping);
            }
            catch (Exception error)
            {
                if (!isFailing && !stopping.IsCancellationRequested)
                    Report(log, name, error);
                isFailing = true;
                await Task.Delay(pause.Shortest, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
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
