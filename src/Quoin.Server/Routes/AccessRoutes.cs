using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Application.Access;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>Managing tokens and accounts.</summary>
internal static class AccessRoutes
{
    public static readonly Route[] All =
    [
        new("GET", "/api/tokens", Scopes.Admin, async call =>
            await call.ReplyAsync(new Page<Token>(await call.Store.Tokens.ListAsync(), null).ToJson(token => token.ToJson()))
        ),
        new("POST", "/api/tokens", Scopes.Admin, CreateTokenAsync),
        new("DELETE", "/api/tokens/{id}", Scopes.Admin, call => call.NoContentAsync(call.Store.Tokens.RevokeAsync(call.Id))),
        new("POST", "/api/preview-tokens", Scopes.ContentWrite, CreatePreviewTokenAsync),
        new("GET", "/api/users", Scopes.Admin, async call =>
            await call.ReplyAsync(new Page<Account>(await call.Store.Accounts.ListAsync(), null).ToJson(account => account.ToJson()))
        ),
        new("POST", "/api/users", Scopes.Admin, AddAccountAsync),
        new("PATCH", "/api/users/{id}", Scopes.Admin, UpdateAccountAsync),
        new("DELETE", "/api/users/{id}", Scopes.Admin, call => call.NoContentAsync(call.Store.Accounts.RemoveAsync(call.Id))),
    ];

    private static async Task CreateTokenAsync(Call call)
    {
        var body = new JsonFields(await call.BodyAsync(), "The token", ["name", "scopes"]);
        var (token, secret) = await call.Store.Tokens.CreateAsync(ScopeNames.Parse(body.Texts("scopes") ?? []), body.Text("name") ?? "");
        JsonObject json = [.. token.ToJson().Drain(), new("token", secret)];
        await call.ReplyAsync(json, StatusCodes.Status201Created);
    }

    private static async Task CreatePreviewTokenAsync(Call call)
    {
        var body = new JsonFields(await RequestBody.ReadOptionalJsonAsync(call.Http.Request, call.Turn), "The request", ["expiresIn"]);
        var seconds = body.Count("expiresIn", Limits.PreviewTokenSeconds, least: 1) ?? Limits.PreviewTokenSeconds;
        var token = await call.Store.PreviewTokens.CreateAsync(call.Caller, TimeSpan.FromSeconds(seconds));
        await call.ReplyAsync(token.ToJson(), StatusCodes.Status201Created);
    }

    private static async Task AddAccountAsync(Call call)
    {
        var body = new JsonFields(await call.BodyAsync(), "The account", ["email", "role", "password"]);
        var account = await call.Store.Accounts.AddAsync(
            body.RequiredText("email"),
            RoleIn(body) ?? Account.Editor,
            Passwords.Hash(body.RequiredText("password"))
        );
        await call.ReplyAsync(account.ToJson(), StatusCodes.Status201Created);
    }

    private static async Task UpdateAccountAsync(Call call)
    {
        var body = new JsonFields(await call.BodyAsync(), "The account", ["role", "password"]);
        await call.ReplyAsync(
            (
                await call.Store.Accounts.UpdateAsync(
                    call.Id,
                    RoleIn(body),
                    body.Text("password") is { } password ? Passwords.Hash(password) : null
                )
            ).ToJson()
        );
    }

    private static string? RoleIn(JsonFields body) =>
        body.Text("role") is var role && role is null or Account.Admin or Account.Editor
            ? role
            : throw body.Bad("role", "wrong_type", "Expected \"admin\" or \"editor\".");
}
