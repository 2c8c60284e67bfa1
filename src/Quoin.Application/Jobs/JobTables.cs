using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Application.Jobs;

internal static class JobTables
{
    /// <summary><c>run</c> names the process that holds the job until <c>lease_until</c>; <c>work</c> is what it has paid for.</summary>
    public static readonly TableDefinition Jobs = new(
        "quoin_jobs",
        "id",
        new("id", Text),
        new("owner", Text),
        new("model", Text),
        new("state", Text),
        new("entry_id", Text),
        new("run", Text),
        new("lease_until", Timestamp),
        new("created_at", Timestamp),
        new("updated_at", Timestamp),
        new("request", Json),
        new("work", Json),
        new("outcome", Json)
    )
    {
        Indexes = ["(owner, id)", "(lease_until) WHERE lease_until IS NOT NULL"],
    };

    public static readonly TableDefinition Events = new(
        "quoin_job_events",
        "job_id, number",
        new("job_id", Text),
        new("number", Integer),
        new("name", Text),
        new("data", Json)
    );

    public static readonly TableDefinition Shares = new(
        "quoin_shares",
        "secret",
        new("secret", Text),
        new("job_id", Text),
        new("page", Json)
    )
    {
        Indexes = ["(job_id)"],
    };

    public static readonly Annex Annex = new(Jobs, Events, Shares) { Purge = EraseEndedAsync };

    public static Task SweepAsync(Sweep sweep, int days)
    {
        // A shared result's job stays, since only through it can the link be withdrawn.
        const string IsOld =
            "lease_until IS NULL AND updated_at < $2 AND NOT EXISTS (SELECT 1 FROM quoin_shares WHERE job_id = quoin_jobs.id)";
        return sweep.EraseAsync(days, $"SELECT id FROM quoin_jobs WHERE id > $1 AND {IsOld}", async (session, ids, cutoff) =>
        {
            var sql = $"DELETE FROM quoin_jobs WHERE {session.Dialect.InList("id", "$1")} AND {IsOld} RETURNING id";
            var erased = await session.ListAsync(rows => rows.Text(0), sql, ids, cutoff);
            await session.ExecuteAsync(
                $"DELETE FROM quoin_job_events WHERE {session.Dialect.InList("job_id", "$1")}",
                CellList.OfText(erased)
            );
        });
    }

    private static async Task EraseEndedAsync(Session session)
    {
        await session.ExecuteAsync("DELETE FROM quoin_job_events WHERE job_id IN (SELECT id FROM quoin_jobs WHERE lease_until IS NULL)");
        await session.ExecuteAsync("DELETE FROM quoin_jobs WHERE lease_until IS NULL");
    }
}
