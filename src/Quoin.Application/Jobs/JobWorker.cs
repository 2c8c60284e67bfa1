using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Quoin.Application.Composing;
using Quoin.Application.Hosting;
using Quoin.Content.Entries;

namespace Quoin.Application.Jobs;

/// <summary>Runs this node's attempts at jobs, and takes over the jobs of nodes that have gone silent.</summary>
internal sealed class JobWorker(JobStore jobs, JobResults results, EntryStore entries, ComposeTools tools, ILogger log)
{
    private static readonly TimeSpan TakeOverPause = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<Job, (Task Attempt, CancellationTokenSource Stop)> running = new(
        ReferenceEqualityComparer.Instance
    );
    private TaskCompletionSource news = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes when this node next writes an event of any job.</summary>
    public Task News => news.Task;

    /// <param name="resumesBecause">Null for a job's first attempt.</param>
    public void Start(Job job, string? resumesBecause)
    {
        var stop = new CancellationTokenSource();
        var start = new Task<Task>(() => AttemptAsync(job, resumesBecause, stop));

        // It is listed before it starts, since it takes itself off the list.
        running[job] = (start.Unwrap(), stop);
        start.Start(TaskScheduler.Default);
    }

    /// <summary>Stops a cancelled job at once, if it runs here. Another node notices at its next heartbeat.</summary>
    public async Task AbandonAsync(string id)
    {
        foreach (var (_, attempt) in running.Where(pair => pair.Key.Id == id))
            await attempt.Stop.CancelAsync();
        Announce();
    }

    public Task TakeOverAsync(Pace pace, CancellationToken stopping) =>
        BackgroundLoop.RunAsync(
            "Taking over jobs",
            new Pause(pace, TakeOverPause, jobs.UntilLeaseEndsAsync),
            TakeOverOneAsync,
            log,
            stopping
        );

    /// <summary>Leaves every running job for the next node.</summary>
    public async Task StopAsync()
    {
        var attempts = running.Values.ToList();
        await Task.WhenAll(attempts.Select(attempt => attempt.Stop.CancelAsync()));
        await Task.WhenAll(attempts.Select(attempt => attempt.Attempt));
    }

    private async Task<bool> TakeOverOneAsync()
    {
        if (await jobs.TakeOverAsync() is not { } job)
            return false;

        log.TookOver(job.Id);
        Start(job, "The server that ran this job stopped, and it goes on here.");
        return true;
    }

    private async Task AttemptAsync(Job job, string? resumesBecause, CancellationTokenSource stop)
    {
        try
        {
            await new JobAttempt(job, jobs, results, entries, tools, Announce, log).RunAsync(resumesBecause, stop);
        }
        catch (Exception error)
        {
            // Its lease runs out, and the job is taken up again.
            BackgroundLoop.Report(log, $"The job {job.Id}", error);
        }
        running.TryRemove(job, out _);
    }

    private void Announce() =>
        Interlocked.Exchange(ref news, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
