using Microsoft.Extensions.Logging;
using Quoin.Application.Hosting;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Releases;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Application.Publishing;

/// <summary>Runs releases when their time has come. A release and its new state are one transaction, so a crash leaves it due.</summary>
internal sealed class Scheduler(Database database, EntryStore entries, ILogger log)
{
    private const string Work = "Running scheduled releases";

    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(500);
    private static readonly Caller Clock = Caller.Operator("schedule");

    public Task RunAsync(Pace pace, CancellationToken stopping) =>
        BackgroundLoop.RunAsync(Work, new Pause(pace, ShortestPause, UntilDueAsync), RunNextAsync, log, stopping);

    private Task<TimeSpan?> UntilDueAsync() => Pause.UntilEarliestAsync(database, ReleaseRows.ScheduledTimes);

    /// <summary>Whether there was one.</summary>
    private async Task<bool> RunNextAsync()
    {
        if (await UntilDueAsync() is not { Ticks: <= 0 })
            return false;

        Release? due = null;
        try
        {
            var failure = await WithDueAsync(
                async (writer, release) => (await new ReleaseRun(writer, due = release).PublishAsync()).Failure
            );
            if (failure is not null)
                log.Failed($"The release {due?.Id}", failure.Code, failure.Message);
        }
        catch (Exception error)
            when (due is not null && Failures.Explain(error) is not { Failure: Failure.Unavailable or Failure.Conflict })
        {
            // It would fail again, and hold up every later one without a word.
            BackgroundLoop.Report(log, $"The release {due.Id}", error);
            var known = error as QuoinException;
            await WithDueAsync(
                async (writer, release) =>
                    release.Id == due.Id
                        ? await new ReleaseRun(writer, release).FailAsync(
                            known?.Code ?? Failures.InternalCode,
                            known?.Message ?? Failures.InternalDetail
                        )
                        : null
            );
        }

        return due is not null;
    }

    private Task<T?> WithDueAsync<T>(Func<EntryWriter, Release, Task<T?>> work) => entries.WriteAsync(Clock, async writer =>
        {
            await writer.Releases.TakeTurnAsync();
            return await writer.Releases.NextDueAsync() is { } release ? await work(writer, release) : default;
        });
}
