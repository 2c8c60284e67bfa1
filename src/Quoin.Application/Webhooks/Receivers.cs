using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Webhooks;

internal sealed record Receiver(string Url, DateTime? DisabledAt)
{
    public JsonObject ToJson() => new() { ["url"] = Url, ["disabledAt"] = DisabledAt is { } since ? Timestamps.Format(since) : null };
}

/// <summary>Which of the project's webhooks are switched off. It is in the database, so it holds on every node.</summary>
internal sealed class Receivers(Database database, IReadOnlyList<Webhook> webhooks)
{
    public async Task<List<Receiver>> ListAsync(Caller caller)
    {
        caller.Rights.Require(Scopes.Admin);
        const string Sql = "SELECT url, disabled_at FROM quoin_disabled_webhooks";
        var disabled = await database.ReadAsync(session => session.ListAsync(rows => new Receiver(rows.Text(0), rows.Timestamp(1)), Sql));
        return [.. webhooks.Select(webhook => disabled.Find(found => found.Url == webhook.Url) ?? new Receiver(webhook.Url, null))];
    }

    public Task DisableAsync(string url) =>
        database.WriteAsync(session => session.ExecuteAsync(WebhookTables.Disabled.InsertUnlessTaken, url, Timestamps.Now));

    /// <summary>The deliveries that waited are sent.</summary>
    public async Task<Receiver> EnableAsync(Caller caller, string url)
    {
        caller.Rights.Require(Scopes.Admin);
        if (!webhooks.Any(webhook => webhook.Url == url))
            throw new QuoinException(Failure.NotFound, "webhook_not_found", "No webhook in quoin.json has that address.");

        await database.WriteAsync(session => session.ExecuteAsync("DELETE FROM quoin_disabled_webhooks WHERE url = $1", url));
        return new Receiver(url, null);
    }
}
