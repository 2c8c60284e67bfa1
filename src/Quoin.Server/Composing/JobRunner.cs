using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Quoin.Compose;
using Quoin.Content.Entries;
using Quoin.Content.Jobs;
using Quoin.Schema;
using Quoin.Server.Access;
using Quoin.Server.Apps;

namespace Quoin.Server.Composing;

/// <summary>Runs this node's jobs, and takes over those of nodes that have gone silent.</summary>
internal sealed class JobRunner(Backend backend, ILogger<JobRunner> log) : BackgroundService
{
    private static readonly TimeSpan SweepPause = TimeSpan.FromSeconds(1);

    /// <summary>How often a follower looks for events that another node wrote.</summary>
    private static readonly TimeSpan FollowPause = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<Job, (Task Run, CancellationTokenSource Stop)> running = new(ReferenceEqualityComparer.Instance);
    private TaskCompletionSource news = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public JobLog Jobs { get; } = new(backend.Store);

    /// <summary>Refuses at once whatever is bound to fail, so that no job is made and no LLM is called for it.</summary>
    public async Task<Job> StartAsync(string model, ComposeOrder order, Caller caller)
    {
        var collection = (await backend.Store.SchemaAsync()).Require(model);
        if (order.Entry is not null && !caller.SeesDrafts && !await Jobs.OwnsAsync(caller.Id, order.Entry))
            throw Entry.NotFound(model, order.Entry);
        var request = await new EntryComposer(backend.Store, order).PrepareAsync(collection.Model);
        new Composition(request, backend.Llm, backend.Functions, _ => { }).CheckPossible();

        var job = await Jobs.CreateAsync(caller.Id, model, order.Entry, order.ToJson(), QuotaOf(caller));
        Run(job, resumesBecause: null);
        return job;
    }

    public async Task<Job> RetryAsync(Job failed, Caller caller)
    {
        var job = await Jobs.RetryAsync(failed, QuotaOf(caller));
        Run(job, "The job is being retried.");
        return job;
    }

    public async Task<Job> CancelAsync(string id)
    {
        var job = await Jobs.CancelAsync(id);
        foreach (var (_, turn) in running.Where(pair => pair.Key.Id == id))
            await turn.Stop.CancelAsync();
        Announce();
        return job;
    }

    /// <summary>The events after a number, in batches, until the job has ended. A batch is empty when nothing has happened for a while.</summary>
    public async IAsyncEnumerable<List<JobEvent>> FollowAsync(
        string id,
        long after,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var hasMore = true;
        while (hasMore)
        {
            var next = news.Task;
            (var events, hasMore) = await Jobs.EventsAsync(id, after);
            yield return events;
            if (events is [.., var last])
                after = last.Number;
            else if (hasMore)
                await next.WaitAsync(FollowPause, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public async Task<Job> WaitAsync(string id, CancellationToken cancellation)
    {
        await foreach (var _ in FollowAsync(id, 0, cancellation))
            continue;
        return await Jobs.FindAsync(id) ?? throw new QuoinException(Failure.NotFound, "job_not_found", "The job is gone.");
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        var turns = running.Values.ToList();
        await Task.WhenAll(turns.Select(turn => turn.Stop.CancelAsync()));
        await Task.WhenAll(turns.Select(turn => turn.Run));
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        BackgroundLoop.RunAsync(
            "Taking over jobs",
            SweepPause,
            async () =>
            {
                if (await Jobs.TakeOverAsync() is not { } job)
                    return false;
                log.TookOver(job.Id);
                Run(job, "The server that ran this job stopped, and it goes on here.");
                return true;
            },
            log,
            stoppingToken
        );

    private void Run(Job job, string? resumesBecause)
    {
        var stop = new CancellationTokenSource();
        var start = new Task<Task>(async () =>
        {
            try
            {
                await new JobRun(backend, job, Announce, log).RunAsync(resumesBecause, stop);
            }
            catch (Exception error)
            {
                // Its lease runs out, and the job is taken up again.
                BackgroundLoop.Report(log, $"The job {job.Id}", error);
            }
            running.TryRemove(job, out _);
        });
        running[job] = (start.Unwrap(), stop);
        start.Start(TaskScheduler.Default);
    }

    private JobQuota QuotaOf(Caller caller) => caller.IsVisitor ? AppOptions.VisitorQuota : backend.JobQuota;

    private void Announce() =>
        Interlocked.Exchange(ref news, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
