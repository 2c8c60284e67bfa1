using System.Text.Json.Nodes;
using Quoin.Content;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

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

    /// <summary>The outbox, and its log. <c>due_at</c> is null once there is nothing more to try.</summary>
    private static readonly TableDefinition Table = new(
        "quoin_deliveries",
        "id",
        new("id", ColumnType.Text),
        new("url", ColumnType.Text),
        new("event", ColumnType.Text),
        new("payload", ColumnType.Json),
        new("state", ColumnType.Text),
        new("attempts", ColumnType.Integer),
        new("due_at", ColumnType.Timestamp),
        new("created_at", ColumnType.Timestamp),
        new("log", ColumnType.Json)
    )
    {
        Indexes = ["(due_at) WHERE due_at IS NOT NULL"],
    };

    private static readonly string Columns = Table.ColumnList;

    public static readonly Annex Annex = new(Table)
    {
        Purge = async session => await session.ExecuteAsync("DELETE FROM quoin_deliveries WHERE due_at IS NULL"),
    };

    public static async ValueTask AddAsync(Session session, IReadOnlyList<Webhook> webhooks, EntryChange change)
    {
        foreach (var webhook in webhooks)
        {
            if (webhook.Pick(change) is not { } name || change.ShowTo(Webhook.Receiver) is not { } entry)
                continue;

            var (id, now) = Ids.Next();
            var payload = new JsonObject
            {
                ["type"] = name,
                ["timestamp"] = Timestamps.Format(now),
                ["data"] = new JsonObject
                {
                    ["model"] = change.Model,
                    ["id"] = change.Id,
                    ["entry"] = entry,
                },
            };
            await session.EnqueueAsync(
                Table.Insert,
                id,
                webhook.Url,
                name,
                Cell.Json(payload),
                "pending",
                0,
                now,
                now,
                Cell.Json(new JsonArray())
            );
        }
    }

    public static Task SweepAsync(Sweep sweep, int days)
    {
        const string IsOld = "due_at IS NULL AND created_at < $2";
        return sweep.EraseAsync(days, $"SELECT id FROM quoin_deliveries WHERE id > $1 AND {IsOld}", async (session, ids, cutoff) =>
            await session.ExecuteAsync($"DELETE FROM quoin_deliveries WHERE {session.Dialect.InList("id", "$1")} AND {IsOld}", ids, cutoff)
        );
    }

    /// <summary>Takes deliveries that are due. They fall due again after the lease, which is what a crash in between needs.</summary>
    public async Task<List<Delivery>> ClaimAsync(string url, int most, TimeSpan lease)
    {
        var due = $"SELECT id FROM quoin_deliveries WHERE due_at <= $1 AND url = $2 ORDER BY due_at, id LIMIT {most}";
        var now = DateTime.UtcNow;
        if (await database.ReadAsync(session => session.FirstAsync(rows => rows.Text(0), due, now, url)) is null)
            return [];

        var claimed = await database.WriteAsync(session =>
            session.ListAsync(
                Read,
                $"UPDATE quoin_deliveries SET due_at = $3 WHERE id IN ({due}{session.Dialect.SkipLocked}) RETURNING {Columns}",
                now,
                url,
                now + lease
            )
        );
        return [.. claimed.OrderBy(delivery => delivery.Id, StringComparer.Ordinal)];
    }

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
                "UPDATE quoin_deliveries SET state = $1, attempts = attempts + 1, due_at = $2, log = $3 WHERE id = $4",
                state,
                new Cell(ColumnType.Timestamp, now + retryIn),
                Cell.Json(log),
                delivery.Id
            )
        );
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<Delivery>> ListAsync(int limit, string? cursor) =>
        Page.Of(
            await database.ReadAsync(session =>
                session.ListAsync(
                    Read,
                    $"SELECT {Columns} FROM quoin_deliveries WHERE id < $1 ORDER BY id DESC LIMIT {limit + 1}",
                    Page.Before(cursor)
                )
            ),
            limit,
            last => last.Id
        );

    public async Task<Delivery> RetryAsync(string id) =>
        await database.WriteAsync(session =>
            session.FirstAsync(
                Read,
                $"UPDATE quoin_deliveries SET state = 'pending', due_at = $1 WHERE id = $2 RETURNING {Columns}",
                Timestamps.Now,
                Ids.IsUsable(id) ? id : null
            )
        ) ?? throw new QuoinException(Failure.NotFound, "delivery_not_found", "There is no delivery with that id.");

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
