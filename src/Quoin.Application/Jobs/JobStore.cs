using Quoin.Application.Composing;
using Quoin.Application.Hosting;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <summary>Jobs and their events. They live in the database and go by its clock, so any node can follow, cancel or take over any job.</summary>
internal sealed class JobStore(Database database)
{
    private const string Columns = JobRow.Columns;
    private const string IsHeld = $"id = $1 AND run = $2 AND state = '{JobState.Running}'";
    private const int EventsPerRead = 500;

    /// <summary>A follower holds what one read gave them for as long as they take over it.</summary>
    private const int EventCharactersPerRead = 256 * 1024;

    /// <summary>How long a job waits for a node that has gone silent.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(6);

    /// <param name="admit">May refuse it, in the same transaction.</param>
    public Task<Job> CreateAsync(Caller owner, string model, ComposeOrder order, Func<Session, Task> admit) =>
        database.WriteAsync(async session =>
        {
            await admit(session);
            var (id, now) = Ids.Next();
            var job = new Job(id, owner, model, JobState.Running, order.Entry, Ids.New(), now, now, order, PaidWork.None, JobOutcome.None);
            await session.ExecuteAsync(
                $"INSERT INTO quoin_jobs ({Columns}, lease_until) VALUES ($1, $2, $3, $4, $5, $6, $7, $7, $8, $9, $10, {session.Dialect.Now(Lease)})",
                id,
                owner.Id,
                model,
                job.State,
                job.EntryId,
                job.Attempt,
                now,
                JobRow.CellOf(order, owner),
                JobRow.CellOf(job.Work),
                JobRow.CellOf(job.Outcome)
            );
            await AppendAsync(session, id, [ComposeEvent.Job(id)]);
            return job;
        });

    public Task<Job?> FindAsync(string id) =>
        database.ReadAsync(session =>
            session.FirstAsync(JobRow.Read, $"SELECT {Columns} FROM quoin_jobs WHERE id = $1", Ids.IsUsable(id) ? id : null)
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
        var sql = $"SELECT {Columns} FROM quoin_jobs WHERE {condition} ORDER BY id DESC LIMIT {limit + 1}";
        var (found, isCut) = await database.ReadAsync(session =>
            session.ListSomeAsync(rows => (Job: JobRow.Read(rows), Size: JobRow.SizeOf(rows)), row => row.Size, sql, arguments.ToArray())
        );
        return Page.Of(found.ConvertAll(row => row.Job), limit, last => last.Id, isCut);
    }

    public Task<List<string>> RunningAsync(string owner, string requestKey) =>
        database.ReadAsync<List<string>>(async session =>
        {
            var sql = $"SELECT {Columns} FROM quoin_jobs WHERE owner = $1 AND state = '{JobState.Running}'";
            return
            [
                .. (await session.ListAsync(JobRow.Read, sql, owner))
                    .Where(job => job.Order.RequestKey == requestKey)
                    .Select(job => job.Id),
            ];
        });

    /// <summary>Of an owner's finished jobs on one entry, the last to end that is wanted.</summary>
    public Task<Job?> LatestAsync(string owner, string entryId, Predicate<Job> isWanted) =>
        database.ReadAsync<Job?>(async session =>
        {
            await using var rows = await session.QueryAsync(
                $"SELECT {Columns} FROM quoin_jobs WHERE owner = $1 AND entry_id = $2 AND state = '{JobState.Done}' ORDER BY updated_at DESC",
                owner,
                Ids.IsUsable(entryId) ? entryId : null
            );
            while (await rows.NextAsync())
            {
                if (JobRow.Read(rows) is var job && isWanted(job))
                    return job;
            }
            return null;
        });

    /// <summary>The events after a number, and whether more can follow. The state is read first, so no last event is missed.</summary>
    public Task<(List<JobEvent> Events, bool HasMore)> EventsAsync(string id, long after) =>
        database.ReadAsync<(List<JobEvent>, bool)>(async session =>
        {
            var isRunning =
                await session.FirstAsync(rows => rows.Text(0), "SELECT state FROM quoin_jobs WHERE id = $1", id) == JobState.Running;
            var (events, characters) = (new List<JobEvent>(), 0L);
            await using var rows = await session.QueryAsync(
                $"SELECT number, name, data FROM quoin_job_events WHERE job_id = $1 AND number > $2 ORDER BY number LIMIT {EventsPerRead}",
                id,
                after
            );
            while (characters < EventCharactersPerRead && await rows.NextAsync())
            {
                events.Add(new JobEvent(rows.Integer(0), rows.Text(1), rows.Text(2)));
                characters += events[^1].Data.Length;
            }
            return (events, isRunning || characters >= EventCharactersPerRead || events.Count == EventsPerRead);
        });

    public Task<long> LastEventAsync(string id) => database.ReadAsync(session => LastEventAsync(session, id));

    /// <summary>Adds events and renews the lease. False when the job was cancelled or another node has it.</summary>
    public Task<bool> ReportAsync(Job job, IReadOnlyList<ComposeEvent> events, PaidWork? work) =>
        database.WriteAsync(async session =>
        {
            if (!await HoldAsync(session, job))
                return false;
            if (work is not null)
                await session.EnqueueAsync("UPDATE quoin_jobs SET work = $1 WHERE id = $2", JobRow.CellOf(work), job.Id);
            await AppendAsync(session, job.Id, events);
            return true;
        });

    /// <summary>Lets another node, or this one after its restart, take the job at once.</summary>
    public Task ReleaseAsync(Job job) =>
        database.WriteAsync(session =>
            session.ExecuteAsync($"UPDATE quoin_jobs SET lease_until = $3 WHERE {IsHeld}", job.Id, job.Attempt, DateTime.UnixEpoch)
        );

    public Task<TimeSpan?> UntilLeaseEndsAsync() =>
        Pause.UntilEarliestAsync(database, "SELECT lease_until AS moment FROM quoin_jobs WHERE lease_until IS NOT NULL");

    /// <summary>Takes a job whose node has gone silent; null if there is none.</summary>
    public async Task<Job?> TakeOverAsync()
    {
        var dialect = database.Dialect;
        var abandoned = $"SELECT id FROM quoin_jobs WHERE lease_until < {dialect.Now()} ORDER BY lease_until LIMIT 1";
        if (await database.ReadAsync(session => session.FirstAsync(rows => rows.Text(0), abandoned)) is null)
            return null;

        var take =
            $"UPDATE quoin_jobs SET run = $1, lease_until = {dialect.Now(Lease)} WHERE id IN ({abandoned}{dialect.SkipLocked}) RETURNING {Columns}";
        return await database.WriteAsync(session => session.FirstAsync(JobRow.Read, take, Ids.New()));
    }

    /// <param name="admit">May refuse it, in the same transaction.</param>
    public Task<Job> RetryAsync(Job job, Func<Session, Task> admit) =>
        database.WriteAsync(async session =>
        {
            await admit(session);
            var sql = $"""
                UPDATE quoin_jobs SET state = '{JobState.Running}', run = $2, lease_until = {session.Dialect.Now(
                    Lease
                )}, updated_at = $3, outcome = $4
                WHERE id = $1 AND state IN ('{JobState.Failed}', '{JobState.Cancelled}') RETURNING {Columns}
                """;
            return await session.FirstAsync(
                JobRow.Read,
                sql,
                job.Id,
                Ids.New(),
                Timestamps.Now,
                JobRow.CellOf(job.Outcome with { Error = null })
            ) ?? throw new QuoinException(Failure.Conflict, "job_not_failed", "Only a job that failed or was cancelled can be retried.");
        });

    public Task<Job> CancelAsync(string id) =>
        database.WriteAsync(async session =>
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

            job = job with
            {
                State = JobState.Cancelled,
                Outcome = job.Outcome with { Usage = job.Work.Usage, Error = JobFailure.Cancelled },
            };
            await EndAsync(session, job, [JobFailure.Cancelled.ToEvent()]);
            return job;
        });

    /// <summary>Whether this attempt still has the job. If so, it keeps it until the transaction ends.</summary>
    public static async Task<bool> HoldAsync(Session session, Job job) =>
        await session.ExecuteAsync($"UPDATE quoin_jobs SET lease_until = {session.Dialect.Now(Lease)} WHERE {IsHeld}", job.Id, job.Attempt)
        == 1;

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

    public static ValueTask<long> CountRunningAsync(Session session, string owner) =>
        session.NumberAsync("SELECT count(*) FROM quoin_jobs WHERE owner = $1 AND lease_until IS NOT NULL", owner);

    public static async Task AppendAsync(Session session, string id, IReadOnlyList<ComposeEvent> events)
    {
        var number = events.Count == 0 ? 0 : await LastEventAsync(session, id);
        foreach (var (name, data) in events)
            await session.EnqueueAsync(JobTables.Events.Insert, id, ++number, name, Cell.Json(data));
    }

    private static ValueTask<long> LastEventAsync(Session session, string id) =>
        session.NumberAsync("SELECT number FROM quoin_job_events WHERE job_id = $1 ORDER BY number DESC LIMIT 1", id);
}
