using Quoin.Content.Storage;

namespace Quoin.Content;

/// <summary>How many days finished work is kept; 0 is for good.</summary>
internal sealed record Retention(int JobDays = 90, int DeliveryDays = 30, int RevisionDays = 0)
{
    private const int RowsPerStep = 500;

    /// <summary>Erases what is older. It reads beside the writes and deletes in small transactions, so that it holds up none for long.</summary>
    public async Task SweepAsync(Database database, DateTime now, CancellationToken cancellation)
    {
        async Task EraseAsync(int days, string select, Func<Session, CellList, DateTime, Task> erase)
        {
            var cutoff = now.AddDays(-days);
            var after = "";
            while (days > 0 && !cancellation.IsCancellationRequested)
            {
                var ids = await database.RunAsync(Access.Read, async session =>
                    await session.ListAsync(rows => rows.Text(0), $"{select} ORDER BY 1 LIMIT {RowsPerStep}", after, cutoff)
                );
                if (ids.Count == 0)
                    return;
                await database.RunAsync(Access.Write, session => erase(session, CellList.OfText(ids), cutoff));
                after = ids[^1];
            }
        }

        var dialect = database.Dialect;
        // A shared result's job stays, since only through it can the link be withdrawn.
        const string OldJob =
            "lease_until IS NULL AND updated_at < $2 AND NOT EXISTS (SELECT 1 FROM quoin_shares WHERE job_id = quoin_jobs.id)";
        await EraseAsync(JobDays, $"SELECT id FROM quoin_jobs WHERE id > $1 AND {OldJob}", async (session, ids, cutoff) =>
        {
            var erased = await session.ListAsync(
                rows => rows.Text(0),
                $"DELETE FROM quoin_jobs WHERE {dialect.InList("id", "$1")} AND {OldJob} RETURNING id",
                ids,
                cutoff
            );
            await session.ExecuteAsync($"DELETE FROM quoin_job_events WHERE {dialect.InList("job_id", "$1")}", CellList.OfText(erased));
        });

        const string OldDelivery = "due_at IS NULL AND created_at < $2";
        await EraseAsync(DeliveryDays, $"SELECT id FROM quoin_deliveries WHERE id > $1 AND {OldDelivery}", async (session, ids, cutoff) =>
            await session.ExecuteAsync($"DELETE FROM quoin_deliveries WHERE {dialect.InList("id", "$1")} AND {OldDelivery}", ids, cutoff)
        );

        // The last revision numbers the next and restores a deleted entry, and unpublished changes live in revisions.
        const string OldRevision = """
            written_at < $2 AND EXISTS (SELECT 1 FROM quoin_revisions AS later WHERE later.entry_id = quoin_revisions.entry_id AND later.rev > quoin_revisions.rev)
            AND NOT EXISTS (SELECT 1 FROM quoin_drafts WHERE quoin_drafts.entry_id = quoin_revisions.entry_id)
            """;
        await EraseAsync(
            RevisionDays,
            $"SELECT DISTINCT entry_id FROM quoin_revisions WHERE entry_id > $1 AND {OldRevision}",
            async (session, ids, cutoff) =>
                await session.ExecuteAsync(
                    $"DELETE FROM quoin_revisions WHERE {dialect.InList("entry_id", "$1")} AND {OldRevision}",
                    ids,
                    cutoff
                )
        );
    }
}
