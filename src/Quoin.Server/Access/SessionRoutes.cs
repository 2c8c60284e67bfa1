using System.Text.Json.Nodes;
using Quoin.Compose;
using Quoin.Content.Credentials;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Access;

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
        var signIn = Cookies.Read(call.Http, Cookies.Session) is { } secret ? await new Sessions(call.Store).FindAsync(secret) : null;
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
                ["llm"] = signIn is null ? null : call.Backend.LlmName,
                ["placeholder"] = call.Backend.LlmName == ProviderSettings.Sample,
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
            await new Sessions(call.Store).EndAsync(secret);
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
        await StartAsync(call, await new Accounts(call.Store).UpdateAsync(account.Id, null, hash));
        call.NoContent();
    }

    private static async Task EnterAsync(Call call)
    {
        call.Response.Headers.CacheControl = "no-store";
        var isGood = call.Http.Request.Method == "GET" && await new Sessions(call.Store).RedeemAsync(call.Part("code"));
        if (isGood)
            await StartAsync(call, null);
        call.Response.Redirect(isGood ? "/studio" : "/studio?link=used");
    }

    /// <summary>Guesses are limited for each address signed in to, and more loosely for each address that they come from.</summary>
    private static async Task<Account> VerifyAsync(Call call, string email, string password)
    {
        var throttle = new Throttle(call.Store);
        (string Key, int Most)[] limits =
        [
            ($"from:{call.ClientAddress}", Limits.SignInsPerAddress),
            ($"as:{Accounts.Normalize(email)}", Limits.SignInsPerAccount),
        ];
        foreach (var (key, most) in limits)
            await throttle.AdmitAsync(
                key,
                most,
                Limits.SignInWindow,
                $"There were too many attempts. Try again in {Limits.SignInWindow.TotalMinutes} minutes."
            );

        var (account, hash) = await new Accounts(call.Store).FindAsync(email);
        if (!Passwords.Match(hash, password) || account is null)
            throw new QuoinException(Failure.Unauthenticated, "wrong_password", "The email or the password is wrong.");
        foreach (var (key, _) in limits)
            await throttle.ForgiveAsync(key);
        return account;
    }

    private static async Task StartAsync(Call call, Account? account) =>
        Cookies.Write(call.Http, Cookies.Session, await new Sessions(call.Store).StartAsync(account), Sessions.Lifetime);
}
