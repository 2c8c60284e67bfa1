using System.Text.Json.Nodes;
using Quoin.Application.Access;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <param name="Key">The secret in its link; null while the result is not shared.</param>
internal sealed record Share(string Model, string? Key);

/// <summary>Read-only links to results. Each holds a copy, so it shows the same after edits, migrations and the job's own expiry.</summary>
internal sealed class Shares(Database database, ComposeJobs jobs, EntryStore entries)
{
    /// <summary>A job that has a link keeps it.</summary>
    public async Task<Share> CreateAsync(Caller caller, string jobId)
    {
        var job = await jobs.ReadAsync(caller, jobId);
        if (job.State != JobState.Done)
            throw new QuoinException(Failure.Conflict, "job_not_done", "Only a finished result can be shared.");

        var page = AppDescription.Of((await entries.SchemaAsync()).Schema.Require(job.Model), job.Outcome.Llm);
        page["value"] = job.Outcome.Value?.DeepClone();
        return new Share(job.Model, await database.WriteAsync(session => AddAsync(session, job.Id, page)));
    }

    public async Task<Share> OfJobAsync(Caller caller, string jobId)
    {
        var job = await jobs.RequireAsync(caller, jobId);
        return new Share(job.Model, await database.ReadAsync(session => KeyOfAsync(session, job.Id)));
    }

    public async Task RemoveAsync(Caller caller, string jobId)
    {
        var job = await jobs.RequireAsync(caller, jobId);
        await database.WriteAsync(session => session.ExecuteAsync("DELETE FROM quoin_shares WHERE job_id = $1", job.Id));
    }

    /// <summary>For anyone who has the key.</summary>
    public async Task<JsonNode> OpenAsync(string key) =>
        await database.ReadAsync(session =>
            session.FirstAsync(
                rows => JsonText.Read(rows.Text(0)),
                "SELECT page FROM quoin_shares WHERE secret = $1",
                Ids.IsUsable(key) ? key : null
            )
        ) ?? throw new QuoinException(Failure.NotFound, "share_not_found", "This link does not exist, or is no longer shared.");

    private static async ValueTask<string> AddAsync(Session session, string jobId, JsonObject page)
    {
        await session.Dialect.TakeTurnAsync(session, $"share:{jobId}");
        if (await KeyOfAsync(session, jobId) is { } existing)
            return existing;

        var key = Secrets.New("s");
        await session.ExecuteAsync(JobTables.Shares.Insert, key, jobId, Cell.Json(page));
        return key;
    }

    private static ValueTask<string?> KeyOfAsync(Session session, string jobId) =>
        session.FirstAsync(rows => rows.Text(0), "SELECT secret FROM quoin_shares WHERE job_id = $1", jobId);
}
