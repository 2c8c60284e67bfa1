using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Revisions;

/// <summary>An entry as one write left it, in the terms of the schema in force.</summary>
internal sealed record Revision(Entry Entry, string Action, string Actor)
{
    /// <inheritdoc cref="ConvertedValues.Retired"/>
    public JsonObject Retired { get; init; } = [];

    /// <summary>Whether readers could see these values when they were written.</summary>
    public bool WasLive => Action != WriteAction.Draft && !WriteAction.IsIncompleteSave(Action) && Entry.Status == EntryStatus.Published;

    /// <summary>Its values may break the schema.</summary>
    public bool IsIncomplete => Action is WriteAction.Incomplete or WriteAction.Replaced || Entry.IsPlaceholder;

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["rev"] = Entry.Revision,
            ["action"] = Action,
            ["actor"] = Actor,
            ["at"] = Timestamps.Format(Entry.UpdatedAt),
            ["entry"] = Entry.ToJson(),
        };
        if (IsIncomplete)
            json["incomplete"] = true;
        if (Retired.Count > 0)
            json["retired"] = Retired.DeepClone();
        return json;
    }
}

/// <summary>Reads revisions, of deleted entries too.</summary>
internal sealed class History(StoreView view)
{
    private const string Select =
        "SELECT entry_id, rev, version, action, actor, written_at, created_at, status, data FROM quoin_revisions AS revision";

    private readonly RevisionConverter converter = new(view);

    /// <summary>Newest first.</summary>
    public async Task<Page<Revision>> ListAsync(Collection collection, string id, int limit, string? cursor)
    {
        var before = long.MaxValue;
        if (cursor is not null && !long.TryParse(cursor, out before))
            throw BadQuery.BadCursor();
        var (found, isCut) = await ReadAsync(
            collection,
            $"entry_id = $2 AND rev < $3 AND action <> '{WriteAction.Replaced}' ORDER BY rev DESC LIMIT {limit + 1}",
            Ids.IsUsable(id) ? id : null,
            before
        );
        return found.Count == 0 && cursor is null
            ? throw Entry.NotFound(collection.Name, id)
            : Page.Of(found, limit, last => $"{last.Entry.Revision}", isCut);
    }

    /// <summary>The last revision of each entry that is deleted now, most recently deleted first.</summary>
    public async Task<Page<Revision>> ListDeletedAsync(Collection collection, int limit, string? cursor)
    {
        var parts = (cursor ?? "9999-01-01 ").Split(' ', 2);
        var (found, isCut) = await ReadAsync(
            collection,
            $"""
            action = '{WriteAction.Delete}' AND (written_at, entry_id) < ($2, $3)
            AND NOT EXISTS (SELECT 1 FROM quoin_revisions AS later WHERE later.entry_id = revision.entry_id AND later.rev > revision.rev)
            ORDER BY written_at DESC, entry_id DESC LIMIT {limit + 1}
            """,
            Timestamps.Parse(parts[0]) ?? throw BadQuery.BadCursor(),
            Ids.IsUsable(parts[^1]) ? parts[^1] : ""
        );
        return Page.Of(found, limit, last => $"{Timestamps.Format(last.Entry.UpdatedAt)} {last.Entry.Id}", isCut);
    }

    public async Task<Revision?> FindAsync(Collection collection, string id, long number) =>
        (await ReadAsync(collection, "entry_id = $2 AND rev = $3", Ids.IsUsable(id) ? id : null, number)).Revisions.FirstOrDefault();

    /// <summary>The same, by way of another schema version, and so with whatever that one cannot hold lost.</summary>
    public async Task<Entry?> FindThroughAsync(Collection collection, string id, long number, long through)
    {
        if (await FindAsync(collection, id, number) is not { Entry: var entry })
            return null;

        var (version, data) = await StoredAsync(view.Session, id, number);
        if (version == through || through == view.Schema.Version)
            return entry;

        var written = data is null ? await ValuesInRowAsync(entry, version) : Parse(data);
        var (between, _) = await converter.ConvertAsync(written, collection.TableId, version, through);
        return entry with { Values = (await converter.ConvertAsync(between, collection.TableId, through)).Values };
    }

    public async Task<Revision> RequireAsync(Collection collection, string id, long number) =>
        await FindAsync(collection, id, number)
        ?? throw new QuoinException(Failure.NotFound, "revision_not_found", $"That {collection.Name} has no revision {number}.");

    /// <summary>The number of the last revision that readers could see; 0 for none.</summary>
    public static ValueTask<long> LastLiveAsync(Session session, string id) =>
        session.NumberAsync(
            $"""
            SELECT rev FROM quoin_revisions WHERE entry_id = $1 AND status = '{EntryStatus.Published}'
            AND action NOT IN ('{WriteAction.Draft}', '{WriteAction.Autosave}', '{WriteAction.Incomplete}', '{WriteAction.Replaced}')
            ORDER BY rev DESC LIMIT 1
            """,
            id
        );

    /// <summary>A revision's values as they were written, and the schema version that names them.</summary>
    public static ValueTask<(long Version, string? Data)> StoredAsync(Session session, string id, long number) =>
        session.FirstAsync(
            rows => (rows.Integer(0), rows.TextOrNull(1)),
            "SELECT version, data FROM quoin_revisions WHERE entry_id = $1 AND rev = $2",
            id,
            number
        );

    /// <summary>The table and number of an id's latest revision; zeros for an id that was never used.</summary>
    public static ValueTask<(long TableId, long Revision)> LatestAsync(Session session, string id) =>
        session.FirstAsync(
            rows => (rows.Integer(0), rows.Integer(1)),
            "SELECT table_id, rev FROM quoin_revisions WHERE entry_id = $1 ORDER BY rev DESC LIMIT 1",
            Ids.IsUsable(id) ? id : null
        );

    /// <summary>Those of the ids that have a revision. The subquery makes it one seek each, whatever the statistics say.</summary>
    public static async Task<HashSet<string>> UsedAsync(Session session, IEnumerable<string> ids) =>
        [
            .. await session.ListAsync(
                rows => rows.Text(0),
                $"""
                SELECT value FROM ({session.Dialect.Items("$1")}) AS given
                WHERE (SELECT rev FROM quoin_revisions WHERE entry_id = value ORDER BY rev LIMIT 1) IS NOT NULL
                """,
                CellList.OfText(ids)
            ),
        ];

    private async Task<(List<Revision> Revisions, bool IsCut)> ReadAsync(
        Collection collection,
        string condition,
        params object?[] arguments
    )
    {
        var (stored, isCut) = await view.Session.ListSomeAsync(
            rows => (Version: rows.Integer(2), Data: rows.TextOrNull(8), Revision: ReadWithoutValues(rows, collection)),
            row => row.Data?.Length ?? 0,
            $"{Select} WHERE table_id = $1 AND {condition}",
            [collection.TableId, .. arguments]
        );
        var revisions = new List<Revision>();
        foreach (var (version, data, revision) in stored)
        {
            var values = data is null ? await ValuesInRowAsync(revision.Entry, version) : Parse(data);
            var (converted, retired) = await converter.ConvertAsync(values, collection.TableId, version);
            revisions.Add(revision with { Entry = revision.Entry with { Values = converted }, Retired = retired });
        }
        return (revisions, isCut);
    }

    /// <summary>A write that came in between has copied them into the revision.</summary>
    private async Task<JsonObject> ValuesInRowAsync(Entry entry, long version) =>
        await RowRevisions.ValuesAsync(view, entry.Collection.TableId, version, entry.Id, entry.Revision)
        ?? await view.Session.FirstAsync(
            rows => Parse(rows.Text(0)),
            "SELECT data FROM quoin_revisions WHERE entry_id = $1 AND rev = $2",
            entry.Id,
            entry.Revision
        )
        ?? [];

    private static Revision ReadWithoutValues(Rows rows, Collection collection) =>
        new(
            new Entry(collection, rows.Text(0), rows.Timestamp(6), rows.Timestamp(5), rows.Text(7), rows.Integer(1), []),
            rows.Text(3),
            rows.Text(4)
        );

    private static JsonObject Parse(string data) => JsonText.Read(data) as JsonObject ?? [];
}
