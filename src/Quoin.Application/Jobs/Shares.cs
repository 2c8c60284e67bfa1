using System.Text.Json.Nodes;
using Quoin.Application.Access;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Jobs;

/// <param name="Key">The secret in its link; null while the result is not shared.</param>
internal sealed record Share(string Model, string? Key);

/// <param name="Job">Null where an earlier release purged the job and kept the link.</param>
internal sealed record ListedShare(Share Share, string JobId, Job? Job);

/// <summary>Read-only links to results. Each holds a copy, so it shows the same after edits and migrations, until a purge.</summary>
internal sealed class Shares(Database database, ComposeJobs jobs, EntryStore entries)
{
    /// <summary><c>$2</c> is <see cref="Rights.VisibleOwner"/>.</summary>
    private const string IsVisible = "($2 IS NULL OR job_id IN (SELECT id FROM quoin_jobs WHERE owner = $2))";

    public static JsonObject PageOf(Model model, JobOutcome outcome)
    {
        var page = AppDescription.Of(model, outcome.Llm);
        page["value"] = outcome.Value?.DeepClone();
        return page;
    }

    /// <summary>A job that has a link keeps it.</summary>
    public async Task<Share> CreateAsync(Caller caller, string jobId)
    {
        var job = await jobs.ReadAsync(caller, jobId);
        if (job.State != JobState.Done)
            throw new QuoinException(Failure.Conflict, "job_not_done", "Only a finished result can be shared.");

        var page = PageOf((await entries.SchemaAsync()).Schema.Require(job.Model), job.Outcome);
        return new Share(job.Model, await database.WriteAsync(session => AddAsync(session, job.Id, page)));
    }

    public async Task<Share> OfJobAsync(Caller caller, string jobId)
    {
        var job = await jobs.ReadAsync(caller, jobId);
        return new Share(job.Model, await database.ReadAsync(session => KeyOfAsync(session, job.Id)));
    }

    public async Task RemoveAsync(Caller caller, string jobId)
    {
        var job = await jobs.ReadAsync(caller, jobId);
        await database.WriteAsync(session => session.ExecuteAsync("DELETE FROM quoin_shares WHERE job_id = $1", job.Id));
    }

    /// <summary>Newest job first.</summary>
    public async Task<Page<ListedShare>> ListAsync(Caller caller, int limit, string? cursor)
    {
        static ListedShare Read(Rows rows)
        {
            var job = rows.IsNull(0) ? null : JobRow.Read(rows);
            return new ListedShare(new Share(job?.Model ?? rows.Text(13), rows.Text(11)), rows.Text(12), job);
        }

        // The results themselves are not needed, and can be large.
        var sql = $"""
            SELECT id, owner, model, state, entry_id, run, created_at, updated_at, request, 'null', 'null', secret, job_id, page ->> 'model'
            FROM quoin_shares LEFT JOIN quoin_jobs ON id = job_id WHERE job_id < $1 AND {IsVisible} ORDER BY job_id DESC LIMIT {limit + 1}
            """;
        var (found, isCut) = await database.ReadAsync(session =>
            session.ListSomeAsync(Read, share => share.Job?.Order.Prompt.Length ?? 0, sql, Page.Before(cursor), caller.Rights.VisibleOwner)
        );
        return Page.Of(found, limit, last => last.JobId, isCut);
    }

    public async Task WithdrawAsync(Caller caller, string key)
    {
        var sql = $"DELETE FROM quoin_shares WHERE secret = $1 AND {IsVisible}";
        if (
            await database.WriteAsync(session => session.ExecuteAsync(sql, Ids.IsUsable(key) ? key : null, caller.Rights.VisibleOwner)) == 0
        )
            throw new QuoinException(
                Failure.NotFound,
                "share_not_found",
                "You share no such link. Only an admin can withdraw someone else's."
            );
    }

    /// <summary>For anyone who has the key.</summary>
    public async Task<JsonNode> OpenAsync(string key) =>
        await database.ReadAsync(session =>
            session.FirstAsync(
                rows => JsonText.Read(rows.Text(0)),
                "SELECT page FROM quoin_shares WHERE secret = $1",
                Ids.IsUsable(key) ? key : null
            )
        ) ?? throw NotFound();

    private static QuoinException NotFound() =>
        new(Failure.NotFound, "share_not_found", "This link does not exist, or is no longer shared.");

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
