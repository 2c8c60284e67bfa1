using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Releases;

/// <summary>Releases as they are stored. They name unpublished entries, so they are for those who may write.</summary>
internal sealed class ReleaseRows
{
    /// <summary>A query for the times of those that wait, in the column <c>moment</c>.</summary>
    public const string ScheduledTimes = $"SELECT due_at AS moment FROM quoin_releases WHERE state = '{ReleaseState.Scheduled}'";

    private static readonly string Select = $"SELECT {SystemTables.Releases.ColumnList} FROM quoin_releases";

    private readonly Session session;

    public ReleaseRows(Session session, Rights rights)
    {
        rights.Require(Scopes.ContentWrite);
        this.session = session;
    }

    public static QuoinException NotFound(string id) =>
        new(Failure.NotFound, "release_not_found", $"There is no release with the id {Wording.Quote(id)}.");

    /// <summary>Why a release failed can quote retired values.</summary>
    public static async Task ForgetErrorsAsync(Session session)
    {
        var erased = new JsonObject
        {
            ["code"] = "release_failed",
            ["message"] = "A purge erased the reason.",
            ["errors"] = new JsonArray(),
        };
        await session.ExecuteAsync("UPDATE quoin_releases SET error = $1 WHERE error IS NOT NULL", Cell.Json(erased));
    }

    /// <summary>Comes before any change. Releases go one at a time, so that each goes once, and those that are due go in order.</summary>
    public ValueTask TakeTurnAsync() => session.Dialect.TakeTurnAsync(session, "releases");

    public async Task<Release> RequireAsync(string id) =>
        await WithPinsAsync(await session.FirstAsync(Read, $"{Select} WHERE id = $1", Ids.IsUsable(id) ? id : null)) ?? throw NotFound(id);

    /// <summary>The earliest whose time has come, by the database's clock.</summary>
    public async Task<Release?> NextDueAsync() =>
        await WithPinsAsync(
            await session.FirstAsync(
                Read,
                $"{Select} WHERE state = '{ReleaseState.Scheduled}' AND due_at <= {session.Dialect.Now()} ORDER BY due_at, id LIMIT 1"
            )
        );

    /// <summary>Newest first. A page ends early where its releases have many entries.</summary>
    /// <param name="entry">The id of one that they must hold.</param>
    public async Task<Page<Release>> ListAsync(string? state, string? entry, int limit, string? cursor)
    {
        const int MostPins = 10 * Limits.ReleaseEntries;
        var arguments = new Arguments();
        List<string> conditions = [$"id < {arguments.Add(Page.Before(cursor))}"];
        if (state is not null)
            conditions.Add($"state = {arguments.Add(state)}");
        if (entry is not null)
            conditions.Add($"id IN (SELECT release_id FROM quoin_pins WHERE entry_id = {arguments.Add(entry)})");

        var sql = $"{Select} WHERE {string.Join(" AND ", conditions)} ORDER BY id DESC LIMIT {limit + 1}";
        var (found, isCut) = await session.ListSomeAsync(Read, release => JsonSize.Of(release.Error).Bytes, sql, arguments.ToArray());
        var (releases, pins) = (new List<Release>(), 0);
        foreach (var release in found.TakeWhile(_ => pins < MostPins))
        {
            releases.Add(release with { Pins = await Pin.OfReleaseAsync(session, release.Id) });
            pins += releases[^1].Pins.Count;
        }

        return Page.Of(releases, limit, last => last.Id, isCut || releases.Count < found.Count);
    }

    /// <summary>Without its pins.</summary>
    public async Task SaveAsync(Release release)
    {
        await DeleteAsync(release.Id);
        await session.EnqueueAsync(
            SystemTables.Releases.Insert,
            release.Id,
            release.Name,
            release.State,
            new Cell(ColumnType.Timestamp, release.At),
            release.Owner.Id,
            release.Owner.Actor,
            Cell.Json(release.Owner.ToJson()),
            release.CreatedAt,
            new Cell(ColumnType.Timestamp, release.PublishedAt),
            Cell.Json(release.Error)
        );
    }

    /// <summary>Without its pins.</summary>
    public ValueTask DeleteAsync(string id) => session.EnqueueAsync("DELETE FROM quoin_releases WHERE id = $1", id);

    private static Release Read(Rows rows)
    {
        DateTime? TimeAt(int column) => rows.IsNull(column) ? null : rows.Timestamp(column);
        JsonObject? ObjectAt(int column) => rows.TextOrNull(column) is { } json ? JsonText.Read(json) as JsonObject : null;
        return new Release(
            rows.Text(0),
            rows.Text(1),
            rows.Text(2),
            TimeAt(3),
            Caller.FromJson(rows.Text(4), rows.Text(5), ObjectAt(6) ?? []),
            rows.Timestamp(7)
        )
        {
            PublishedAt = TimeAt(8),
            Error = ObjectAt(9),
        };
    }

    private async Task<Release?> WithPinsAsync(Release? release) =>
        release is null ? null : release with { Pins = await Pin.OfReleaseAsync(session, release.Id) };
}
