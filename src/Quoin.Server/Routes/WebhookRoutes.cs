using Quoin.Application.Webhooks;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class WebhookRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/api/webhooks", Scopes.Admin, ListAsync),
        new("POST", "/api/webhooks/enable", Scopes.Admin, EnableAsync),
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

    private static async Task ListAsync(Call call) =>
        await call.ReplyAsync(
            new Page<Receiver>(await call.Store.Receivers.ListAsync(call.Caller), null).ToJson(receiver => receiver.ToJson())
        );

    private static async Task EnableAsync(Call call)
    {
        var url = new JsonFields(await call.BodyAsync(), "The request", ["url"]).RequiredText("url");
        await call.ReplyAsync((await call.Store.Receivers.EnableAsync(call.Caller, url)).ToJson());
    }
}
