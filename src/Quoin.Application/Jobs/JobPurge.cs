using Quoin.Compose;
using Quoin.Compose.Streaming;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Application.Jobs;

/// <summary>Jobs quote entries as they were. A purge erases them, except that a shared result stays, without what is retired.</summary>
internal static class JobPurge
{
    public static async Task RunAsync(Session session, EntryReader reader)
    {
        var kept = new List<string>();
        foreach (var id in await session.ListAsync(rows => rows.Text(0), "SELECT job_id FROM quoin_shares"))
        {
            if (await RewriteSharedAsync(session, reader, id))
                kept.Add(id);
        }

        foreach (var job in await session.ListAsync(JobRow.Read, $"SELECT {JobRow.Columns} FROM quoin_jobs WHERE lease_until IS NOT NULL"))
        {
            // A job that began under the schema in force has never seen a retired value.
            if (job.CreatedAt < reader.Schema.AppliedAt)
                await InterruptAsync(session, job);
            kept.Add(job.Id);
        }

        (string Table, string Column)[] jobKeys = [("quoin_jobs", "id"), ("quoin_job_events", "job_id"), ("quoin_shares", "job_id")];
        foreach (var (table, column) in jobKeys)
            await session.ExecuteAsync($"DELETE FROM {table} WHERE NOT ({session.Dialect.InList(column, "$1")})", CellList.OfText(kept));
    }

    /// <summary>It keeps its prompt, and its followers hear why it ended.</summary>
    private static async Task InterruptAsync(Session session, Job job)
    {
        var failure = new JobFailure(Failure.Conflict, "schema_changed", "A purge erased what this job had read. Try it again.", []);
        var ended = job with { State = JobState.Failed, Work = PaidWork.None, Outcome = JobOutcome.None with { Error = failure } };
        await JobStore.EndAsync(session, ended, [failure.ToEvent()]);
        await session.ExecuteAsync(
            "UPDATE quoin_jobs SET request = $1 WHERE id = $2",
            JobRow.CellOf(job.Order with { Value = null }, job.Owner),
            job.Id
        );
        await session.ExecuteAsync(
            "DELETE FROM quoin_job_events WHERE job_id = $1 AND number > 1 AND number < (SELECT max(number) FROM quoin_job_events WHERE job_id = $1)",
            job.Id
        );
    }

    /// <summary>False where nothing of it can stay: its collection is gone, or no job says which schema its page is of.</summary>
    private static async Task<bool> RewriteSharedAsync(Session session, EntryReader reader, string id)
    {
        var job = await session.FirstAsync(JobRow.Read, $"SELECT {JobRow.Columns} FROM quoin_jobs WHERE id = $1", id);
        if (
            job is null
            || reader.Schema.Find(job.Model) is not { } collection
            || await JobResults.ConvertAsync(reader, job) is not { } value
        )
            return false;

        var outcome = job.Outcome with { Value = value, SchemaVersion = reader.Schema.Version };
        await session.ExecuteAsync(
            "UPDATE quoin_jobs SET request = $1, work = $2, outcome = $3 WHERE id = $4",
            JobRow.CellOf(job.Order with { Value = null }, job.Owner),
            JobRow.CellOf(PaidWork.None),
            JobRow.CellOf(outcome),
            id
        );
        await session.ExecuteAsync(
            "UPDATE quoin_shares SET page = $1 WHERE job_id = $2",
            Cell.Json(Shares.PageOf(collection.Model, outcome)),
            id
        );

        var finished = ComposeEvent.Finished(value, outcome.Usage ?? default, outcome.Llm == ProviderSettings.Sample);
        await session.ExecuteAsync("DELETE FROM quoin_job_events WHERE job_id = $1", id);
        await JobStore.AppendAsync(session, id, [ComposeEvent.Job(id), ComposeEvent.Set("", value.DeepClone()), finished]);
        return true;
    }
}
