using Microsoft.Extensions.Logging;
using Quoin.Application.Access;
using Quoin.Application.Hosting;
using Quoin.Application.Jobs;
using Quoin.Application.Webhooks;
using Quoin.Schema.Primitives;

namespace Quoin.Application;

/// <summary>A backend in a process that stays up: its jobs, and the work that no request asks for. Any number can share a database.</summary>
internal sealed class Node
{
    private static readonly TimeSpan SweepPause = TimeSpan.FromHours(6);

    private readonly ILogger log;
    private readonly JobWorker worker;

    public Node(Backend backend, AppOptions app, ILogger log)
    {
        (Backend, this.log) = (backend, log);
        var (database, entries) = (backend.Store.Database, backend.Store.Entries);
        var jobs = new JobStore(database);
        worker = new JobWorker(jobs, entries, backend.Tools, log);
        Jobs = new ComposeJobs(
            jobs,
            worker,
            new JobAdmission(backend.JobQuota, app, entries, new Throttle(database)),
            entries,
            backend.Tools
        );
        Shares = new Shares(database, Jobs, entries);
    }

    public Backend Backend { get; }

    public ComposeJobs Jobs { get; }

    public Shares Shares { get; }

    /// <summary>Takes over abandoned jobs, sends webhooks and erases what is past its retention, until stopped.</summary>
    public async Task WorkAsync(Retention retention, CancellationToken stopping)
    {
        async Task<bool> SweepAsync()
        {
            await retention.SweepAsync(Backend.Store.Database, Timestamps.Now, stopping);
            return false;
        }

        using var sender = new WebhookSender(Backend.Store.Outbox, Backend.Store.Webhooks, log);
        await Task.WhenAll(
            worker.TakeOverAsync(stopping),
            sender.RunAsync(stopping),
            BackgroundLoop.RunAsync("Erasing what is past its retention", SweepPause, SweepAsync, log, stopping)
        );
    }

    /// <inheritdoc cref="JobWorker.StopAsync"/>
    public Task StopJobsAsync() => worker.StopAsync();
}
