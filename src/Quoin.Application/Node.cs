using Microsoft.Extensions.Logging;
using Quoin.Application.Changes;
using Quoin.Application.Hosting;
using Quoin.Application.Jobs;
using Quoin.Application.Publishing;
using Quoin.Application.Webhooks;
using Quoin.Content.Queries;

namespace Quoin.Application;

/// <summary>A backend in a process that stays up: its jobs, and the work that no request asks for. Any number can share a database.</summary>
internal sealed class Node
{
    private static readonly TimeSpan SweepPause = TimeSpan.FromHours(6);

    private readonly ILogger log;
    private readonly JobWorker worker;

    /// <param name="longestPause">Between two looks for work, when it has long been idle.</param>
    public Node(Backend backend, AppOptions app, ILogger log, TimeSpan longestPause = default)
    {
        (Backend, this.log) = (backend, log);
        var (database, entries) = (backend.Store.Database, backend.Store.Entries);
        Pace = new Pace(database.CanSleep ? longestPause : TimeSpan.Zero);
        database.Written = Pace.Wake;
        var jobs = new JobStore(database);
        var results = new JobResults(jobs, entries);
        worker = new JobWorker(jobs, results, entries, backend.Tools, log);
        Jobs = new ComposeJobs(jobs, worker, new JobAdmission(backend.JobQuota, app), results, entries, backend.Tools);
        Shares = new Shares(database, Jobs, entries);
        Changes = new ChangeFeed(new ChangeLog(database));
    }

    public Backend Backend { get; }

    public Pace Pace { get; }

    public ComposeJobs Jobs { get; }

    public Shares Shares { get; }

    public ChangeFeed Changes { get; }

    /// <summary>Takes over abandoned jobs, runs schedules, sends webhooks, follows changes, measures assets and erases what is past its retention, until stopped.</summary>
    public async Task WorkAsync(Retention retention, CancellationToken stopping)
    {
        async Task<bool> SweepAsync()
        {
            await retention.SweepAsync(Backend.Store.Database, await Backend.Store.Entries.NowAsync(), stopping);
            return false;
        }

        async Task<bool> TendAssetsAsync()
        {
            await Backend.Media.Intake.CatchUpAsync(stopping);
            await Backend.Media.Variants.SweepAsync(stopping);
            return false;
        }

        using var sender = new WebhookSender(Backend.Store.Outbox, Backend.Store.Receivers, Backend.Store.Webhooks, log);
        await Task.WhenAll(
            worker.TakeOverAsync(Pace, stopping),
            sender.RunAsync(Pace, stopping),
            Changes.RunAsync(log, stopping),
            new Scheduler(Backend.Store.Database, Backend.Store.Entries, log).RunAsync(Pace, stopping),
            BackgroundLoop.RunAsync("Measuring assets and tidying variants", Pause.Always(SweepPause), TendAssetsAsync, log, stopping),
            BackgroundLoop.RunAsync("Erasing what is past its retention", Pause.Always(SweepPause), SweepAsync, log, stopping)
        );
    }

    /// <inheritdoc cref="JobWorker.StopAsync"/>
    public Task StopJobsAsync() => worker.StopAsync();
}
