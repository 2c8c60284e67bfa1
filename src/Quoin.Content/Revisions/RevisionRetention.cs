using Quoin.Content.Storage;

namespace Quoin.Content.Revisions;

internal static class RevisionRetention
{
    /// <summary>The last revision numbers the next and restores a deleted entry, and unpublished changes live in revisions.</summary>
    private const string IsOld = $"""
        written_at < $2
        AND EXISTS (SELECT 1 FROM quoin_revisions AS later WHERE later.entry_id = quoin_revisions.entry_id AND later.rev > quoin_revisions.rev)
        AND NOT EXISTS (SELECT 1 FROM quoin_drafts WHERE quoin_drafts.entry_id = quoin_revisions.entry_id)
        AND NOT EXISTS (SELECT 1 FROM quoin_autosaves WHERE quoin_autosaves.entry_id = quoin_revisions.entry_id)
        AND NOT {Pin.HoldsRevision}
        """;

    public static Task SweepAsync(Sweep sweep, int days) =>
        sweep.EraseAsync(
            days,
            $"SELECT DISTINCT entry_id FROM quoin_revisions WHERE entry_id > $1 AND {IsOld}",
            async (session, ids, cutoff) =>
                await session.ExecuteAsync(
                    $"DELETE FROM quoin_revisions WHERE {session.Dialect.InList("entry_id", "$1")} AND {IsOld}",
                    ids,
                    cutoff
                )
        );
}
