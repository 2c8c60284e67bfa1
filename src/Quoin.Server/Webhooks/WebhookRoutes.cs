using Quoin.Content.Credentials;
using Quoin.Content.Webhooks;
using Quoin.Server.Http;

namespace Quoin.Server.Webhooks;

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
                    (await new Outbox(call.Store).ListAsync(call.Limit, call.Cursor)).ToJson(delivery => delivery.ToJson())
                ),
            "limit",
            "cursor"
        ),
        new("POST", "/api/webhooks/deliveries/{id}/retry", Scopes.Admin, async call =>
            await call.ReplyAsync((await new Outbox(call.Store).RetryAsync(call.Id)).ToJson())
        ),
    ];
}
