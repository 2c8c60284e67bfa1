using Quoin.Content.Migrations;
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

    public static readonly Annex Annex = new(Jobs, Events, Shares) { Rename = RenameAsync };

    public static Task SweepAsync(Sweep sweep, int days)
    {
        // A shared result's job stays, since it says whose link that is, and a purge needs it to make the page anew.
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

    /// <summary>In one statement, since two collections can swap their names.</summary>
    private static async Task RenameAsync(Session session, Dictionary<string, string> renames)
    {
        var arguments = new Arguments();
        var cases = string.Concat(renames.Select(rename => $" WHEN {arguments.Add(rename.Key)} THEN {arguments.Add(rename.Value)}"));
        var isRenamed = session.Dialect.InList("model", arguments.Add(CellList.OfText(renames.Keys)));
        await session.ExecuteAsync($"UPDATE quoin_jobs SET model = CASE model{cases} END WHERE {isRenamed}", arguments.ToArray());
    }
}
