using System.Text.Json.Nodes;
using Quoin.Application.Access;
using Quoin.Compose;
using Quoin.Content.Callers;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class SessionRoutes
{
    public const string LinkPath = "/studio/enter/";

    public static readonly Route[] All =
    [
        new("GET", "/api/session", null, DescribeAsync),
        new("POST", "/api/session", null, SignInAsync),
        new("DELETE", "/api/session", null, SignOutAsync),
        new("POST", "/api/session/password", Scopes.ReadSchema, ChangePasswordAsync),
        new("GET", LinkPath + "{code}", null, EnterAsync),
    ];

    private static async Task DescribeAsync(Call call)
    {
        call.Response.Headers.CacheControl = "no-store";
        var signIn = Cookies.Read(call.Http, Cookies.Session) is { } secret ? await call.Store.Sessions.FindAsync(secret) : null;
        await call.ReplyAsync(
            new JsonObject
            {
                ["user"] = signIn is null
                    ? null
                    : new JsonObject
                    {
                        ["id"] = signIn.Account?.Id,
                        ["email"] = signIn.Account?.Email,
                        ["role"] = signIn.Account?.Role ?? Account.Admin,
                    },
                ["dev"] = call.Options.Dev is not null,
                ["llm"] = signIn is null ? null : call.Backend.Tools.LlmName,
                ["site"] = signIn is not null && call.Options.SiteUrl is { } url ? new JsonObject { ["url"] = url } : null,
                ["placeholder"] = call.Backend.Tools.LlmName == ProviderSettings.Sample,
            }
        );
    }

    private static async Task SignInAsync(Call call)
    {
        Cookies.RefuseForgery(call.Http);
        var body = new JsonFields(await call.BodyAsync(), "The sign-in", ["email", "password"]);
        await StartAsync(call, await VerifyAsync(call, body.RequiredText("email"), body.RequiredText("password")));
        call.NoContent();
    }

    private static async Task SignOutAsync(Call call)
    {
        Cookies.RefuseForgery(call.Http);
        if (Cookies.Read(call.Http, Cookies.Session) is { } secret)
            await call.Store.Sessions.EndAsync(secret);
        Cookies.Write(call.Http, Cookies.Session, "", TimeSpan.Zero);
        call.NoContent();
    }

    private static async Task ChangePasswordAsync(Call call)
    {
        var body = new JsonFields(await call.BodyAsync(), "The request", ["current", "password"]);
        var (current, hash) = (body.RequiredText("current"), Passwords.Hash(body.RequiredText("password")));
        var account = await VerifyAsync(
            call,
            call.Caller.Email ?? throw body.Bad(null, "no_account", "The caller has no account, and so no password."),
            current
        );
        await StartAsync(call, await call.Store.Accounts.UpdateAsync(account.Id, null, hash));
        call.NoContent();
    }

    private static async Task EnterAsync(Call call)
    {
        call.Response.Headers.CacheControl = "no-store";
        var isGood = call.Http.Request.Method == "GET" && await call.Store.Sessions.RedeemAsync(call.Part("code"));
        if (isGood)
            await StartAsync(call, null);
        call.Response.Redirect(call.LinkTo(isGood ? "/studio" : "/studio?link=used"));
    }

    private static Task<Account> VerifyAsync(Call call, string email, string password) =>
        call.Store.PasswordCheck.VerifyAsync(email, password, ClientAddress.Of(call.Http));

    private static async Task StartAsync(Call call, Account? account) =>
        Cookies.Write(call.Http, Cookies.Session, await call.Store.Sessions.StartAsync(account), Sessions.Lifetime);
}
