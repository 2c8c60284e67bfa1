using System.Text.Json.Nodes;
using Quoin.Application.Hosting;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Webhooks;

/// <param name="State">"pending", "delivered" or "failed".</param>
/// <param name="Log">The latest attempts, each <c>{at, status, error}</c>.</param>
internal sealed record Delivery(
    string Id,
    string Url,
    string Event,
    string Payload,
    string State,
    long Attempts,
    DateTime? DueAt,
    DateTime CreatedAt,
    JsonArray Log
)
{
    public JsonObject ToJson() =>
        new()
        {
            ["id"] = Id,
            ["url"] = Url,
            ["event"] = Event,
            ["state"] = State,
            ["attempts"] = Attempts,
            ["nextAttemptAt"] = DueAt is { } due ? Timestamps.Format(due) : null,
            ["createdAt"] = Timestamps.Format(CreatedAt),
            ["log"] = Log.DeepClone(),
            ["payload"] = JsonText.Read(Payload),
        };
}

/// <summary>Events wait here from the commit of their write until a receiver has taken them.</summary>
internal sealed class Outbox(Database database)
{
    private const int LoggedAttempts = 20;

    /// <summary>Of the receiver in <c>$1</c>. A disabled one's deliveries are kept, and wait.</summary>
    private const string IsForOpenReceiver = "url = $1 AND NOT EXISTS (SELECT 1 FROM quoin_disabled_webhooks WHERE url = $1)";

    private static readonly string Columns = WebhookTables.Deliveries.ColumnList;

    public static Listeners ListenersFor(IReadOnlyList<Webhook> webhooks) =>
        new((session, change) => AddAsync(session, webhooks, change), (session, announcement) => AddAsync(session, webhooks, announcement));

    private static async ValueTask AddAsync(Session session, IReadOnlyList<Webhook> webhooks, Announcement announcement)
    {
        foreach (var webhook in webhooks)
        {
            if (await webhook.WantsAsync(announcement) && announcement.ShowTo(Webhook.Receiver) is { } data)
                await QueueAsync(session, webhook, announcement.Name, data);
        }
    }

    private static async ValueTask AddAsync(Session session, IReadOnlyList<Webhook> webhooks, EntryChange change)
    {
        foreach (var webhook in webhooks)
        {
            if (await webhook.PickAsync(change) is not { } name || change.ShowTo(Webhook.Receiver) is not { } entry)
                continue;

            var data = new JsonObject
            {
                ["model"] = change.Model,
                ["id"] = change.Id,
                ["entry"] = entry,
            };
            if (change.ShowPreviousTo(Webhook.Receiver) is { } previous)
                data["previous"] = previous;
            await QueueAsync(session, webhook, name, data);
        }
    }

    /// <summary>Takes deliveries that are due. They fall due again after the lease, which is what a crash in between needs.</summary>
    public async Task<List<Delivery>> ClaimAsync(string url, int most, TimeSpan lease)
    {
        var dialect = database.Dialect;
        var isDue = $"due_at <= {dialect.Now()} AND {IsForOpenReceiver}";
        var sizes =
            $"SELECT id, CAST(octet_length(CAST(payload AS text)) AS bigint) FROM quoin_deliveries WHERE {isDue} ORDER BY due_at, id LIMIT {most}";
        var (due, _) = await database.ReadAsync(session =>
            session.ListSomeAsync(rows => (Id: rows.Text(0), Size: rows.Integer(1)), found => found.Size, sizes, url)
        );
        if (due.Count == 0)
            return [];

        var stillDue = $"SELECT id FROM quoin_deliveries WHERE {isDue} AND {dialect.InList("id", "$2")}{dialect.SkipLocked}";
        var claim = $"UPDATE quoin_deliveries SET due_at = {dialect.Now(lease)} WHERE id IN ({stillDue}) RETURNING {Columns}";
        var claimed = await database.WriteAsync(session =>
            session.ListAsync(Read, claim, url, CellList.OfText(due.Select(found => found.Id)))
        );
        return [.. claimed.OrderBy(delivery => delivery.Id, StringComparer.Ordinal)];
    }

    public Task<TimeSpan?> UntilDueAsync(string url) =>
        Pause.UntilEarliestAsync(
            database,
            $"SELECT due_at AS moment FROM quoin_deliveries WHERE due_at IS NOT NULL AND {IsForOpenReceiver}",
            url
        );

    /// <param name="retryIn">Null when it was delivered, or will not be tried again.</param>
    public Task RecordAsync(Delivery delivery, int? status, string? error, TimeSpan? retryIn)
    {
        var now = Timestamps.Now;
        var state = (error, retryIn) switch
        {
            (null, _) => "delivered",
            (_, null) => "failed",
            _ => "pending",
        };
        JsonArray log =
        [
            .. delivery.Log.TakeLast(LoggedAttempts - 1).Select(item => item?.DeepClone()),
            new JsonObject
            {
                ["at"] = Timestamps.Format(now),
                ["status"] = status,
                ["error"] = error,
            },
        ];
        return database.WriteAsync(session =>
            session.ExecuteAsync(
                $"UPDATE quoin_deliveries SET state = $1, attempts = attempts + 1, due_at = {(retryIn is { } wait ? session.Dialect.Now(wait) : "NULL")}, log = $2 WHERE id = $3",
                state,
                Cell.Json(log),
                delivery.Id
            )
        );
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<Delivery>> ListAsync(Caller caller, int limit, string? cursor)
    {
        caller.Rights.Require(Scopes.Admin);
        var sql = $"SELECT {Columns} FROM quoin_deliveries WHERE id < $1 ORDER BY id DESC LIMIT {limit + 1}";
        var (found, isCut) = await database.ReadAsync(session =>
            session.ListSomeAsync(Read, delivery => delivery.Payload.Length, sql, Page.Before(cursor))
        );
        return Page.Of(found, limit, last => last.Id, isCut);
    }

    public async Task<Delivery> RetryAsync(Caller caller, string id)
    {
        caller.Rights.Require(Scopes.Admin);
        var sql = $"UPDATE quoin_deliveries SET state = 'pending', due_at = {database.Dialect.Now()} WHERE id = $1 RETURNING {Columns}";
        return await database.WriteAsync(session => session.FirstAsync(Read, sql, Ids.IsUsable(id) ? id : null))
            ?? throw new QuoinException(Failure.NotFound, "delivery_not_found", "There is no delivery with that id.");
    }

    private static ValueTask QueueAsync(Session session, Webhook webhook, string name, JsonNode data)
    {
        var (id, now) = Ids.Next();
        var payload = new JsonObject
        {
            ["type"] = name,
            ["timestamp"] = Timestamps.Format(now),
            ["data"] = data,
        };
        return session.EnqueueAsync(
            $"INSERT INTO quoin_deliveries ({Columns}) VALUES ($1, $2, $3, $4, 'pending', 0, {session.Dialect.Now()}, $5, '[]')",
            id,
            webhook.Url,
            name,
            Cell.Json(payload),
            now
        );
    }

    private static Delivery Read(Rows rows) =>
        new(
            rows.Text(0),
            rows.Text(1),
            rows.Text(2),
            rows.Text(3),
            rows.Text(4),
            rows.Integer(5),
            rows.IsNull(6) ? null : rows.Timestamp(6),
            rows.Timestamp(7),
            JsonText.Read(rows.Text(8)) as JsonArray ?? []
        );
}
