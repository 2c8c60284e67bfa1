using System.Text.Json.Nodes;
using Quoin.Content.Migrations;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Application.Webhooks;

internal static class WebhookTables
{
    /// <summary>The outbox, and its log. <c>due_at</c> is null once there is nothing more to try.</summary>
    public static readonly TableDefinition Deliveries = new(
        "quoin_deliveries",
        "id",
        new("id", Text),
        new("url", Text),
        new("event", Text),
        new("payload", Json),
        new("state", Text),
        new("attempts", Integer),
        new("due_at", Timestamp),
        new("created_at", Timestamp),
        new("log", Json)
    )
    {
        Indexes = ["(url, due_at) WHERE due_at IS NOT NULL"],
        IndexesSinceFormat = 3,
    };

    /// <summary>The receivers that answered 410 and are sent nothing until an admin says so.</summary>
    public static readonly TableDefinition Disabled = new("quoin_disabled_webhooks", "url", new("url", Text), new("disabled_at", Timestamp))
    {
        SinceFormat = 3,
    };

    public static Annex AnnexWith(IReadOnlyList<Webhook> webhooks) =>
        new(Deliveries, Disabled)
        {
            Purge = PurgeAsync,
            Warn = webhooks.Any(webhook => webhook.NamesModels)
                ? (before, after) => webhooks.SelectMany(webhook => webhook.Warnings(before, after))
                : null,
        };

    public static Task SweepAsync(Sweep sweep, int days)
    {
        const string IsOld = "(due_at IS NULL OR url IN (SELECT url FROM quoin_disabled_webhooks)) AND created_at < $2";
        return sweep.EraseAsync(days, $"SELECT id FROM quoin_deliveries WHERE id > $1 AND {IsOld}", async (session, ids, cutoff) =>
            await session.ExecuteAsync($"DELETE FROM quoin_deliveries WHERE {session.Dialect.InList("id", "$1")} AND {IsOld}", ids, cutoff)
        );
    }

    /// <summary>A delivery that is still to be sent stays, with its entry as that revision reads now, or else with its system fields alone.</summary>
    private static async Task PurgeAsync(Session session, EntryReader reader)
    {
        await session.ExecuteAsync("DELETE FROM quoin_deliveries WHERE due_at IS NULL");
        foreach (var id in await session.ListAsync(rows => rows.Text(0), "SELECT id FROM quoin_deliveries"))
        {
            var payload = await session.FirstAsync(
                rows => JsonText.Read(rows.Text(0)),
                "SELECT payload FROM quoin_deliveries WHERE id = $1",
                id
            );
            if (payload?["data"] is not JsonObject data)
                continue;

            // A former value, and the reason why a release failed, belong to no revision that could be read anew.
            data.Remove("previous");
            if (data["error"] is not null)
                data["error"] = null;
            if (data["entry"] is JsonObject copy)
            {
                var entry = await reader.History.FindAsync(data["id"].AsText() ?? "", (long)(copy[SystemFields.Revision].AsNumber() ?? 0));
                data["model"] = entry?.Collection.Name ?? data["model"].AsText();
                data["entry"] = entry?.ToJson() ?? SystemFields.TakeFrom(copy);
            }
            await session.ExecuteAsync("UPDATE quoin_deliveries SET payload = $1 WHERE id = $2", Cell.Json(payload), id);
        }
    }
}
