using System.Globalization;
using System.Text.Json.Nodes;
using ModelContextProtocol.Client;
using Quoin.Application.Access;
using Quoin.Content.Callers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class PreviewTokenTests
{
    private const string Schema = "model A { a: String }";
    private const string Route = "/api/preview-tokens";
    private const string Account = """{"email":"editor@example.com","password":"long enough"}""";

    [Theory, BothEngines]
    public async Task It_reads_for_an_hour_writes_nothing_and_is_kept_only_as_a_hash(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await site.Admin.CreateAsync("A", """{"a":"live","_status":"published"}""");
        await site.Admin.CreateAsync("A", """{"a":"draft"}""");
        var writer = await site.ClientAsync(Scopes.ContentWrite, "writer");

        var before = DateTime.UtcNow;
        var made = (await writer.SendAsync("POST", Route)).Expect(201);

        Assert.Equal(["token", "expiresAt"], made.AsObject().Select(pair => pair.Key));
        Assert.Matches("^quoin_preview_[A-Za-z0-9]{40}$", made.Text("token"));
        Assert.InRange(ExpiryOf(made), before.AddSeconds(3599), DateTime.UtcNow.AddSeconds(3600));
        var preview = writer with { Token = made.Text("token") };
        (await preview.ListAsync("A")).Pluck("a").Is("""["live"]""");
        Assert.True((await site.Store.Tokens.AuthenticateAsync(made.Text("token"))).Rights.Has(Scopes.ContentPreview));
        (await preview.SendAsync("POST", "/api/content/A", "{}")).Refused(403, "forbidden");
        (await preview.SendAsync("POST", Route)).Refused(403, "forbidden");

        var tokens = await site.Admin.GetAsync("/api/tokens");
        tokens.Pluck("name").Is("""["admin","writer"]""");
        Assert.Equal(
            [$"{Secrets.Hash(made.Text("token"))} preview {tokens.Items()[1].Id()}"],
            await site.SqlAsync("SELECT hash || ' ' || kind || ' ' || account_id FROM quoin_sessions")
        );
    }

    [Theory, BothEngines]
    public async Task It_runs_out_when_it_was_asked_to(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        foreach (var seconds in (string[])["0", "-1", "3601", "1.5", "\"60\""])
            (await site.Admin.SendAsync("POST", Route, $$"""{"expiresIn":{{seconds}}}""")).Refused(
                422,
                "invalid_values",
                "expiresIn wrong_type"
            );
        (await site.Admin.SendAsync("POST", Route, """{"expires":60}""")).Refused(422, "invalid_values", "expires unknown_field");

        var before = DateTime.UtcNow;
        var brief = (await site.Admin.SendAsync("POST", Route, """{"expiresIn":1}""")).Expect(201);
        var longest = (await site.Admin.SendAsync("POST", Route, """{"expiresIn":3600}""")).Expect(201);

        Assert.InRange(ExpiryOf(brief), before.AddSeconds(0.99), DateTime.UtcNow.AddSeconds(1));
        await Task.Delay(1100, TestContext.Current.CancellationToken);
        Assert.Equal("401 200", await StatusesAsync(site.Admin, brief.Text("token"), longest.Text("token")));
    }

    [Theory, BothEngines]
    public async Task It_is_no_sign_in_and_a_sign_in_is_no_token(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var nobody = site.Admin with { Token = null };
        var link = await site.Store.Sessions.CreateLinkAsync(outlivesAccounts: true);
        var cookie = CookieOf(await nobody.SendAsync("GET", $"/studio/enter/{link}"));
        var token = await MintAsync(nobody, cookie);
        var asCookie = ("Cookie", $"{cookie.Split('=')[0]}={token}");

        (await nobody.SendAsync("GET", "/api/content/A", null, asCookie)).Refused(401, "missing_token");
        (await nobody.SendAsync("DELETE", "/api/session", null, asCookie, ("X-Quoin-Csrf", "1"))).Expect(204);
        var entered = await nobody.SendAsync("GET", $"/studio/enter/{token}");

        Assert.Equal(("/studio?link=used", null), (entered.Header("Location"), entered.Header("Set-Cookie")));
        Assert.Equal("200 401", await StatusesAsync(nobody, token, cookie.Split('=')[1]));
    }

    [Theory, BothEngines]
    public async Task It_holds_on_every_node_and_ends_with_its_own_maker(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Schema, engine);
        var (_, one) = await project.ServeAsync();
        var (_, two) = await project.ServeAsync(one.Token);
        var nobody = one with { Token = null };
        async Task<(string Path, string Token)> ByAccountAsync(string account)
        {
            var id = (await one.SendAsync("POST", "/api/users", account)).Expect(201).Id();
            var cookie = CookieOf(await nobody.SendAsync("POST", "/api/session", account, ("X-Quoin-Csrf", "1")));
            return ($"/api/users/{id}", await MintAsync(nobody, cookie));
        }
        var (changed, removed) = (await ByAccountAsync(Account), await ByAccountAsync(Account.Replace("editor", "other")));
        var writer = (await one.SendAsync("POST", "/api/tokens", """{"scopes":["content:write"]}""")).Expect(201);
        string[] tokens = [changed.Token, removed.Token, await MintAsync(one with { Token = writer.Text("token") }), await MintAsync(one)];

        Assert.Equal("200 200 200 200", await StatusesAsync(two, tokens));
        (await one.SendAsync("PATCH", changed.Path, """{"password":"another password"}""")).Expect(200);
        Assert.Equal("401 200 200 200", await StatusesAsync(two, tokens));
        (await one.SendAsync("DELETE", removed.Path)).Expect(204);
        Assert.Equal("401 401 200 200", await StatusesAsync(two, tokens));
        (await project.RunAsync("token", "revoke", writer.Id())).Succeeded();
        Assert.Equal("401 401 401 200", await StatusesAsync(two, tokens));
    }

    [Theory, BothEngines]
    public async Task The_dev_token_makes_one(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Schema, engine, syncs: false);
        var (_, dev) = await project.DevAsync();

        Assert.Equal("200", await StatusesAsync(dev, await MintAsync(dev)));
    }

    [Fact]
    public void Writing_implies_previewing_and_previewing_implies_reading() =>
        Assert.Equal(
            [
                "content:read",
                "content:read content:preview",
                "content:read content:preview content:write",
                "compose",
                "content:read content:preview content:write compose admin",
            ],
            ScopeNames
                .All.Select(name => new Caller("a", "a", ScopeNames.Parse([name])))
                .Select(caller => string.Join(' ', ScopeNames.All.Where(name => caller.Rights.Has(ScopeNames.Parse([name])))))
        );

    [Fact]
    public async Task The_commands_take_the_scope()
    {
        await using var project = await Sandbox.CreateAsync(Schema);
        await project.TokenAsync("content:preview");
        var options = new StdioClientTransportOptions
        {
            Command = Repository.Executable,
            Arguments = ["mcp", "--project", project.Root, "--scope", "content:preview"],
            EnvironmentVariables = project.Environment.ToDictionary(pair => pair.Key, string? (pair) => pair.Value),
        };
        var cancellation = TestContext.Current.CancellationToken;

        await using var agent = await McpClient.CreateAsync(new StdioClientTransport(options), cancellationToken: cancellation);

        var tools = await agent.ListToolsAsync(cancellationToken: cancellation);
        Assert.Equal(["count_A", "get_A", "list_A"], tools.Select(tool => tool.Name).Order());
        (await project.RunAsync("token", "list", "--json")).Succeeded().Json.Pluck("scopes").Is("""[["content:preview"]]""");
    }

    private static string CookieOf(Answer answer) => answer.Header("Set-Cookie")!.Split(';')[0];

    private static DateTime ExpiryOf(JsonNode made) =>
        DateTimeOffset.Parse(made.Text("expiresAt"), CultureInfo.InvariantCulture).UtcDateTime;

    private static async Task<string> MintAsync(ApiClient maker, string cookie = "") =>
        (await maker.SendAsync("POST", Route, null, ("Cookie", cookie), ("X-Quoin-Csrf", "1"))).Expect(201).Text("token");

    /// <summary>What a read with each token is answered.</summary>
    private static async Task<string> StatusesAsync(ApiClient node, params string[] tokens)
    {
        var answers = await Task.WhenAll(tokens.Select(token => (node with { Token = token }).SendAsync("GET", "/api/content/A")));
        return string.Join(' ', answers.Select(answer => answer.Status));
    }
}
