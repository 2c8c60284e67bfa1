using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Credentials;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Jobs;

/// <summary>Read-only links to results. Each holds a copy, so it shows the same after edits, migrations and the job's own expiry.</summary>
internal sealed class Shares(Store store)
{
    /// <summary>Returns the link's key; a job that has one keeps it.</summary>
    public Task<string> CreateAsync(string jobId, JsonObject page) => store.Database.RunAsync(Access.Write, async session =>
        {
            await session.Dialect.TakeTurnAsync(session, $"share:{jobId}");
            if (await KeyOfAsync(session, jobId) is { } existing)
                return existing;
            var key = Secrets.New("s");
            await session.ExecuteAsync(SystemTables.Shares.Insert, key, jobId, Cell.Json(page));
            return key;
        });

    public Task<string?> KeyOfAsync(string jobId) =>
        store.Database.RunAsync(Access.Read, async session => await KeyOfAsync(session, jobId));

    public Task<JsonNode?> FindAsync(string key) =>
        store.Database.RunAsync(Access.Read, async session =>
            await session.FirstAsync(
                rows => JsonText.Read(rows.Text(0)),
                "SELECT page FROM quoin_shares WHERE secret = $1",
                Ids.IsUsable(key) ? key : null
            )
        );

    public Task RemoveAsync(string jobId) =>
        store.Database.RunAsync(Access.Write, async session =>
            await session.ExecuteAsync("DELETE FROM quoin_shares WHERE job_id = $1", jobId)
        );

    private static ValueTask<string?> KeyOfAsync(Session session, string jobId) =>
        session.FirstAsync(rows => rows.Text(0), "SELECT secret FROM quoin_shares WHERE job_id = $1", jobId);
}
