using Quoin.Application.Composing;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>Jobs and their events. They live in the database, so any node can follow, cancel or take over any job.</summary>
internal sealed class JobStore(Database database)
{
    /// <summary>How long a job waits for a node that has gone silent.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(6);

    private const string Columns = JobRow.Columns;
    private const int EventsPerRead = 500;

    public Task<Job> CreateAsync(Caller owner, string model, ComposeOrder order, JobQuota quota) =>
        WriteAsync(async session =>
        {
            await AdmitAsync(session, owner.Id, quota);
            var (id, now) = Ids.Next();
            var job = new Job(id, owner, model, JobState.Running, order.Entry, Ids.New(), now, now, order, PaidWork.None, JobOutcome.None);
            await session.ExecuteAsync(
                JobTables.Jobs.Insert,
                id,
                owner.Id,
                model,
                job.State,
                job.EntryId,
                job.Attempt,
                now + Lease,
                now,
                now,
                JobRow.CellOf(order, owner),
                JobRow.CellOf(job.Work),
                JobRow.CellOf(job.Outcome)
            );
            await AppendAsync(session, id, [ComposeEvent.Job(id)]);
            return job;
        });

    public Task<Job?> FindAsync(string id) =>
        ReadAsync(async session =>
            await session.FirstAsync(JobRow.Read, $"SELECT {Columns} FROM quoin_jobs WHERE id = $1", Ids.IsUsable(id) ? id : null)
        );

    /// <summary>Newest first.</summary>
    /// <param name="owner">Null for everyone's.</param>
    public async Task<Page<Job>> ListAsync(string? owner, string? model, int limit, string? cursor)
    {
        var arguments = new Arguments();
        var condition =
            $"id < {arguments.Add(Page.Before(cursor))}"
            + (owner is null ? "" : $" AND owner = {arguments.Add(owner)}")
            + (model is null ? "" : $" AND model = {arguments.Add(model)}");
        var jobs = await ReadAsync(async session =>
            await session.ListAsync(
                JobRow.Read,
                $"SELECT {Columns} FROM quoin_jobs WHERE {condition} ORDER BY id DESC LIMIT {limit + 1}",
                arguments.ToArray()
            )
        );
        return Page.Of(jobs, limit, last => last.Id);
    }

    /// <summary>Whether an entry is the result of one of the owner's jobs.</summary>
    public Task<bool> OwnsAsync(string owner, string entryId) =>
        ReadAsync(async session =>
            await session.NumberAsync(
                "SELECT count(*) FROM quoin_jobs WHERE owner = $1 AND entry_id = $2",
                owner,
                Ids.IsUsable(entryId) ? entryId : null
            ) > 0
        );

    /// <summary>The events after a number, and whether more can follow. The state is read first, so no last event is missed.</summary>
    public Task<(List<JobEvent> Events, bool HasMore)> EventsAsync(string id, long after) =>
        ReadAsync(async session =>
        {
            var isRunning =
                await session.FirstAsync(rows => rows.Text(0), "SELECT state FROM quoin_jobs WHERE id = $1", id) == JobState.Running;
            var events = await session.ListAsync(
                rows => new JobEvent(rows.Integer(0), rows.Text(1), rows.Text(2)),
                $"SELECT number, name, data FROM quoin_job_events WHERE job_id = $1 AND number > $2 ORDER BY number LIMIT {EventsPerRead}",
                id,
                after
            );
            return (events, isRunning || events.Count == EventsPerRead);
        });

    public Task<long> LastEventAsync(string id) => ReadAsync(async session => await LastEventAsync(session, id));

    /// <summary>Adds events and renews the lease. False when the job was cancelled or another node has it.</summary>
    public Task<bool> ReportAsync(Job job, IReadOnlyList<ComposeEvent> events, PaidWork? work) =>
        WriteAsync(async session =>
        {
            if (!await HoldAsync(session, job))
                return false;
            if (work is not null)
                await session.EnqueueAsync("UPDATE quoin_jobs SET work = $1 WHERE id = $2", JobRow.CellOf(work), job.Id);
            await AppendAsync(session, job.Id, events);
            return true;
        });

    /// <summary>Whether this attempt still has the job. If so, it keeps it until the transaction ends.</summary>
    public static async Task<bool> HoldAsync(Session session, Job job) =>
        await session.ExecuteAsync(
            $"UPDATE quoin_jobs SET lease_until = $1 WHERE id = $2 AND run = $3 AND state = '{JobState.Running}'",
            Timestamps.Now + Lease,
            job.Id,
            job.Attempt
        ) == 1;

    /// <summary>Ends a job that is held, in the transaction that stores its result.</summary>
    public static async Task EndAsync(Session session, Job job, IReadOnlyList<ComposeEvent> lastEvents)
    {
        await session.EnqueueAsync(
            "UPDATE quoin_jobs SET state = $1, entry_id = $2, work = $3, outcome = $4, updated_at = $5, lease_until = NULL WHERE id = $6",
            job.State,
            job.EntryId,
            JobRow.CellOf(job.Work),
            JobRow.CellOf(job.Outcome),
            Timestamps.Now,
            job.Id
        );
        await AppendAsync(session, job.Id, lastEvents);
    }

    /// <summary>Lets another node, or this one after its restart, take the job at once.</summary>
    public Task ReleaseAsync(Job job) =>
        WriteAsync(async session =>
            await session.ExecuteAsync(
                $"UPDATE quoin_jobs SET lease_until = $1 WHERE id = $2 AND run = $3 AND state = '{JobState.Running}'",
                DateTime.UnixEpoch,
                job.Id,
                job.Attempt
            )
        );

    /// <summary>Takes a job whose node has gone silent; null if there is none.</summary>
    public async Task<Job?> TakeOverAsync()
    {
        const string Abandoned = "SELECT id FROM quoin_jobs WHERE lease_until < $1 ORDER BY lease_until LIMIT 1";
        var now = Timestamps.Now;
        return await ReadAsync(async session => await session.FirstAsync(rows => rows.Text(0), Abandoned, now)) is null
            ? null
            : await WriteAsync(async session =>
                await session.FirstAsync(
                    JobRow.Read,
                    $"UPDATE quoin_jobs SET run = $2, lease_until = $3 WHERE id IN ({Abandoned}{session.Dialect.SkipLocked}) RETURNING {Columns}",
                    now,
                    Ids.New(),
                    now + Lease
                )
            );
    }

    public Task<Job> RetryAsync(Job job, JobQuota quota) =>
        WriteAsync(async session =>
        {
            await AdmitAsync(session, job.Owner.Id, quota);
            return await session.FirstAsync(
                JobRow.Read,
                $"""
                UPDATE quoin_jobs SET state = '{JobState.Running}', run = $2, lease_until = $3, updated_at = $4, outcome = $5
                WHERE id = $1 AND state IN ('{JobState.Failed}', '{JobState.Cancelled}') RETURNING {Columns}
                """,
                job.Id,
                Ids.New(),
                Timestamps.Now + Lease,
                Timestamps.Now,
                JobRow.CellOf(job.Outcome with { Error = null })
            ) ?? throw new QuoinException(Failure.Conflict, "job_not_failed", "Only a job that failed or was cancelled can be retried.");
        });

    public Task<Job> CancelAsync(string id) =>
        WriteAsync(async session =>
        {
            var job = await session.FirstAsync(
                JobRow.Read,
                $"SELECT {Columns} FROM quoin_jobs WHERE id = $1{session.Dialect.ForUpdate}",
                id
            );
            if (job is not { State: JobState.Running })
                return job is { State: JobState.Cancelled }
                    ? job
                    : throw new QuoinException(Failure.Conflict, "job_not_running", "The job has ended already.");

            var error = JobFailure.Cancelled;
            job = job with { State = JobState.Cancelled, Outcome = job.Outcome with { Usage = job.Work.Usage, Error = error } };
            await EndAsync(session, job, [ComposeEvent.Failed(error.Code, error.Message)]);
            return job;
        });

    private static async Task AdmitAsync(Session session, string owner, JobQuota quota)
    {
        await session.Dialect.TakeTurnAsync(session, $"jobs:{owner}");
        var running = await session.NumberAsync("SELECT count(*) FROM quoin_jobs WHERE owner = $1 AND lease_until IS NOT NULL", owner);
        var recent = await session.NumberAsync(
            "SELECT count(*) FROM quoin_jobs WHERE owner = $1 AND id > $2",
            owner,
            Ids.At(DateTime.UtcNow.AddMinutes(-1))
        );
        if (running >= quota.Concurrent || recent >= quota.PerMinute)
        {
            throw new QuoinException(
                Failure.RateLimited,
                "rate_limited",
                running >= quota.Concurrent
                    ? $"At most {quota.Concurrent} of your jobs run at once. Wait for one to end, or cancel it."
                    : $"At most {quota.PerMinute} of your jobs start in a minute. Try again shortly."
            );
        }
    }

    private static async Task AppendAsync(Session session, string id, IReadOnlyList<ComposeEvent> events)
    {
        var number = events.Count == 0 ? 0 : await LastEventAsync(session, id);
        foreach (var (name, data) in events)
            await session.EnqueueAsync(JobTables.Events.Insert, id, ++number, name, Cell.Json(data));
    }

    private static ValueTask<long> LastEventAsync(Session session, string id) =>
        session.NumberAsync("SELECT number FROM quoin_job_events WHERE job_id = $1 ORDER BY number DESC LIMIT 1", id);

    private Task<T> ReadAsync<T>(Func<Session, Task<T>> read) => database.RunAsync(SessionMode.Read, read);

    private Task<T> WriteAsync<T>(Func<Session, Task<T>> write) => database.RunAsync(SessionMode.Write, write);
}
