using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Webhooks;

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
internal sealed class Outbox(Store store)
{
    private const int LoggedAttempts = 20;

    private static readonly string Columns = SystemTables.Deliveries.ColumnList;
    private static readonly string Insert = SystemTables.Deliveries.Insert;

    public static ValueTask AddAsync(Session session, Webhook webhook, string[] events, Entry entry)
    {
        if (webhook.Pick(events, entry.Collection.Name) is not { } name)
            return ValueTask.CompletedTask;

        var (id, now) = Ids.Next();
        var payload = new JsonObject
        {
            ["type"] = name,
            ["timestamp"] = Timestamps.Format(now),
            ["data"] = new JsonObject
            {
                ["model"] = entry.Collection.Name,
                ["id"] = entry.Id,
                ["entry"] = entry.ToJson(),
            },
        };
        return session.EnqueueAsync(Insert, id, webhook.Url, name, Cell.Json(payload), "pending", 0, now, now, Cell.Json(new JsonArray()));
    }

    /// <summary>Takes deliveries that are due. They fall due again after the lease, which is what a crash in between needs.</summary>
    public async Task<List<Delivery>> ClaimAsync(string url, int most, TimeSpan lease)
    {
        var due = $"SELECT id FROM quoin_deliveries WHERE due_at <= $1 AND url = $2 ORDER BY due_at, id LIMIT {most}";
        var now = DateTime.UtcNow;
        if (
            await store.Database.RunAsync(Access.Read, async session => await session.FirstAsync(rows => rows.Text(0), due, now, url))
            is null
        )
            return [];

        var claimed = await store.Database.RunAsync(Access.Write, async session =>
            await session.ListAsync(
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
        return store.Database.RunAsync(Access.Write, async session => await session.ExecuteAsync(
                "UPDATE quoin_deliveries SET state = $1, attempts = attempts + 1, due_at = $2, log = $3 WHERE id = $4",
                error is null ? "delivered"
                    : retryIn is null ? "failed"
                    : "pending",
                new Cell(ColumnType.Timestamp, now + retryIn),
                Cell.Json(log),
                delivery.Id
            ));
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<Delivery>> ListAsync(int limit, string? cursor) =>
        Page.Of(
            await store.Database.RunAsync(Access.Read, async session =>
                await session.ListAsync(
                    Read,
                    $"SELECT {Columns} FROM quoin_deliveries WHERE id < $1 ORDER BY id DESC LIMIT {limit + 1}",
                    Page.Before(cursor)
                )
            ),
            limit,
            last => last.Id
        );

    public async Task<Delivery> RetryAsync(string id) =>
        await store.Database.RunAsync(Access.Write, async session =>
            await session.FirstAsync(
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
