using System.Text.Json.Nodes;
using Quoin.Application.Access;
using Quoin.Application.Jobs;
using Quoin.Content.Callers;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>What the app page needs besides compose: its model, a visitor's cookie, and read-only links.</summary>
internal static class AppRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/api/apps/{model}", null, DescribeAsync),
        ShareRoute("GET", async call => await ReplyAsync(call, await call.Node.Shares.OfJobAsync(call.Caller, call.Id))),
        ShareRoute("POST", async call => await ReplyAsync(call, await call.Node.Shares.CreateAsync(call.Caller, call.Id))),
        ShareRoute("DELETE", call => call.NoContentAsync(call.Node.Shares.RemoveAsync(call.Caller, call.Id))),
        new("GET", "/api/shares", Scopes.Compose, ListAsync, "limit", "cursor") { AdmitsVisitors = true },
        new("DELETE", "/api/shares/{key}", Scopes.Compose, call =>
            call.NoContentAsync(call.Node.Shares.WithdrawAsync(call.Caller, call.Part("key")))
        )
        {
            AdmitsVisitors = true,
        },
        new("GET", "/api/shared/{key}", null, async call => await call.ReplyAsync(await call.Node.Shares.OpenAsync(call.Part("key")))),
    ];

    private static readonly TimeSpan VisitorLifetime = TimeSpan.FromDays(365);

    private static Route ShareRoute(string method, Func<Call, Task> handle) =>
        new(method, "/api/jobs/{id}/share", Scopes.Compose, handle) { AdmitsVisitors = true };

    private static string? UrlOf(Call call, Share share) =>
        share.Key is null ? null : call.LinkTo($"/app/{Uri.EscapeDataString(share.Model)}/shared/{share.Key}");

    private static Task ReplyAsync(Call call, Share share) => call.ReplyAsync(new JsonObject { ["url"] = UrlOf(call, share) });

    private static async Task ListAsync(Call call) =>
        await call.ReplyAsync(
            (await call.Node.Shares.ListAsync(call.Caller, call.Limit, call.Cursor)).ToJson(listed => ToJson(call, listed))
        );

    private static JsonObject ToJson(Call call, ListedShare listed) =>
        new()
        {
            ["key"] = listed.Share.Key,
            ["url"] = UrlOf(call, listed.Share),
            ["model"] = listed.Share.Model,
            ["job"] = listed.Job?.Id,
            ["prompt"] = listed.Job?.Order.Prompt,
            ["actor"] = listed.Job?.Owner.Actor,
        };

    private static async Task DescribeAsync(Call call)
    {
        var schema = (await call.Store.SchemaAsync()).Schema;
        var isPublic = schema.Find(call.Model) is { } found && call.Options.App.IsPublic(found);
        if (!isPublic)
        {
            var caller = await call.Service<Authenticator>().AuthenticateAsync(call.Http, admitsVisitors: false)
                ?? throw Credentials.Missing();
            caller.Rights.Require(Scopes.Compose);
        }
        else if (Cookies.Read(call.Http, Cookies.Visitor) is not { Length: > 0 })
        {
            Cookies.Write(call.Http, Cookies.Visitor, Secrets.New("visitor"), VisitorLifetime);
        }

        call.Response.Headers.CacheControl = "no-store";
        await call.ReplyAsync(AppDescription.Of(schema.Require(call.Model), call.Backend.Tools.LlmName));
    }
}
