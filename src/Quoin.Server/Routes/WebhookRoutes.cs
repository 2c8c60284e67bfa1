using Quoin.Content.Callers;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class WebhookRoutes
{
    public static readonly Route[] All =
    [
        new(
            "GET",
            "/api/webhooks/deliveries",
            Scopes.Admin,
            async call =>
                await call.ReplyAsync(
                    (await call.Store.Outbox.ListAsync(call.Caller, call.Limit, call.Cursor)).ToJson(delivery => delivery.ToJson())
                ),
            "limit",
            "cursor"
        ),
        new("POST", "/api/webhooks/deliveries/{id}/retry", Scopes.Admin, async call =>
            await call.ReplyAsync((await call.Store.Outbox.RetryAsync(call.Caller, call.Id)).ToJson())
        ),
    ];
}
