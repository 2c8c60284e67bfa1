using System.Text.RegularExpressions;
using Quoin.Content.Callers;
using Quoin.Server;
using Quoin.Tests.Api;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

public sealed class AccessTests
{
    private const string Tokens = "read preview write compose admin";
    private const string Admins = "admin admin-account";
    private const string Known = "read preview preview-token write compose editor " + Admins;
    private const string Everyone = "nobody visitor " + Known;

    /// <summary>Who gets past the door of each route. It is written out, so that it can disagree with the code.</summary>
    private static readonly Dictionary<string, string> Admitted = new()
    {
        [Everyone] = """
            GET /, GET /healthz, GET /readyz, GET /assets/{name}, GET /api/shared/{key}, GET /api/apps/{model}, GET /api/session, POST /api/session,
            DELETE /api/session, GET /studio/enter/{code}, GET /studio/static/{name}, GET /studio/{**view}, GET /app/{**view}, GET /renderers,
            GET /renderers/{version}/{**file}
            """,
        [Known] = "POST /mcp",
        ["read preview preview-token write editor " + Admins] = """
            GET /api/content, GET /api/content/{model}, GET /api/content/{model}/count, GET /api/content/{model}/{id}, GET /api/entries/{id}, GET /api/openapi.json,
            POST /api/query/{model}, GET /api/singletons/{model}, GET /api/changes
            """,
        ["write editor " + Admins] = """
            POST /api/content/{model}, PATCH /api/content/{model}/{id}, DELETE /api/content/{model}/{id}, POST /api/content/{model}/{id}/publish,
            GET /api/content/{model}/{id}/revisions, POST /api/content/{model}/{id}/revisions/{rev}/restore, GET /api/content/{model}/deleted,
            GET /api/content/{model}/export, POST /api/content/{model}/import, POST /api/batch, GET /api/assets, POST /api/assets,
            GET /api/assets/{name}, PATCH /api/assets/{name}, DELETE /api/assets/{name}, POST /api/assets/{name}/replace, GET /api/content/{model}/{id}/uses,
            PATCH /api/singletons/{model}, POST /api/preview-tokens, POST /api/content/{model}/{id}/unpublish,
            GET /api/releases, POST /api/releases, GET /api/releases/{id}, PATCH /api/releases/{id}, DELETE /api/releases/{id},
            POST /api/releases/{id}/publish, POST /api/releases/{id}/revert
            """,
        ["visitor compose editor " + Admins] = """
            POST /api/compose/{model}, GET /api/jobs, GET /api/jobs/{id}, GET /api/jobs/{id}/events, POST /api/jobs/{id}/retry, POST /api/jobs/{id}/cancel,
            GET /api/jobs/{id}/share, POST /api/jobs/{id}/share, DELETE /api/jobs/{id}/share, GET /api/shares, DELETE /api/shares/{key}
            """,
        ["editor " + Admins] =
            "GET /api/schema, GET /api/schema/history, GET /api/schema/generated, GET /api/dev, POST /api/session/password",
        [Admins] = """
            POST /api/schema/plan, POST /api/schema/apply, GET /api/webhooks/deliveries, POST /api/webhooks/deliveries/{id}/retry, GET /api/tokens,
            GET /api/webhooks, POST /api/webhooks/enable,
            POST /api/tokens, DELETE /api/tokens/{id}, GET /api/users, POST /api/users, PATCH /api/users/{id}, DELETE /api/users/{id}
            """,
    };

    private static readonly Dictionary<string, string> Tools = new()
    {
        ["read"] = "count get list",
        ["preview"] = "count get list",
        ["preview-token"] = "count get list",
        ["write"] = "count create delete get list publish update",
        ["compose"] = "compose",
        ["admin"] = "compose count create delete get list publish update",
    };

    [Fact]
    public async Task Every_route_and_tool_admits_exactly_those_whom_the_table_names()
    {
        var table = Admitted
            .SelectMany(row => row.Value.Split(',', StringSplitOptions.TrimEntries).Select(route => (route, row.Key)))
            .ToDictionary();
        Assert.Equal(table.Keys.Order(), RouteTable.All.Select(route => $"{route.Method} {route.Pattern}").Order());

        await using var project = await Sandbox.CreateAsync("---\nmodel A @entry { a String }");
        project.Write("quoin.json", """{"app":{"public":true},"llm":"sample"}""");
        var (_, admin) = await project.ServeAsync();
        var nobody = admin with { Token = null };
        var callers = new Dictionary<string, (ApiClient Api, string Cookie)>
        {
            ["nobody"] = (nobody, ""),
            ["visitor"] = (nobody, CookieOf(await nobody.SendAsync("GET", "/api/apps/A"))),
        };
        foreach (var (name, scope) in Tokens.Split(' ').Zip(ScopeNames.All))
            callers[name] = (
                admin with
                {
                    Token = (await admin.SendAsync("POST", "/api/tokens", $$"""{"scopes":["{{scope}}"]}""")).Expect(201).Text("token"),
                },
                ""
            );
        callers["preview-token"] = (
            admin with
            {
                Token = (await admin.SendAsync("POST", "/api/preview-tokens")).Expect(201).Text("token"),
            },
            ""
        );
        foreach (var (name, role) in ((string, string)[])[("editor", "editor"), ("admin-account", "admin")])
        {
            var account = $$"""{"email":"{{name}}@example.com","password":"long enough"}""";
            (await admin.SendAsync("POST", "/api/users", account.Replace("{", $$"""{"role":"{{role}}","""))).Expect(201);
            callers[name] = (nobody, CookieOf(await nobody.SendAsync("POST", "/api/session", account, ("X-Quoin-Csrf", "1"))));
        }

        // Signing out goes last, since it ends the accounts' sessions.
        foreach (var (route, expected) in table.OrderBy(row => row.Key == "DELETE /api/session"))
        {
            var (method, path) = (route.Split(' ')[0], Regex.Replace(route.Split(' ')[1].Replace("{model}", "A"), "{.*?}", "1"));
            var admitted = new List<string>();
            foreach (var (name, (api, cookie)) in callers)
            {
                var answer = await api.SendAsync(
                    method,
                    path,
                    method is "GET" or "DELETE" ? null : "[]",
                    ("Cookie", cookie),
                    ("X-Quoin-Csrf", "1")
                );
                Assert.True(answer.Status < 500, $"{route} as {name}: {answer.Body}");
                if (answer.Status is not (401 or 403))
                    admitted.Add(name);
            }
            Assert.Equal($"{route}: {string.Join(' ', expected.Split(' ').Order())}", $"{route}: {string.Join(' ', admitted.Order())}");
        }

        foreach (var (name, expected) in Tools)
        {
            await using var agent = await McpTests.ConnectAsync(callers[name].Api);
            Assert.Equal(expected, string.Join(' ', (await agent.ListToolsAsync()).Select(tool => tool.Name[..^2]).Order()));
            foreach (var verb in Tools["admin"].Split(' ').Except(expected.Split(' ')))
                Assert.Equal("forbidden", (await McpTests.CallAsync(agent, $"{verb}_A", "{}", fails: true)).Text("code"));
        }
    }

    [Fact]
    public async Task No_name_leads_out_of_its_folder()
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }");
        project.Write("secret.ts", "export default 'hushhush';");
        project.Write("renderers/Card.tsx", "export default () => null;");
        File.CreateSymbolicLink(project.PathOf("renderers/Linked.ts"), project.PathOf("secret.ts"));
        var (_, api) = await project.ServeAsync();

        (await api.SendAsync("GET", "/renderers")).Expect(200)["names"].Is("""["Card"]""");
        foreach (var folder in (string[])["/assets/", "/renderers/1/", "/studio/static/"])
        {
            foreach (
                var name in (string[])
                    [
                        "..%2Fsecret.ts",
                        "..%2F..%2Fsecret.ts",
                        "..%5Csecret.ts",
                        "%252e%252e%252fsecret.ts",
                        Uri.EscapeDataString(project.PathOf("secret.ts")),
                        "Linked",
                    ]
            )
                Assert.Equal((folder + name, 404), (folder + name, (await api.SendAsync("GET", folder + name)).Status));
        }
        Assert.Matches(
            @"^\w+\.ts$",
            (await api.SendAsync("POST", "/api/assets?filename=../../secret.ts", "replaced")).Expect(201).Text("name")
        );
        Assert.Contains("hushhush", project.Read("secret.ts"));
        Assert.Null(Schemas.Compile("""model A @renderer("../secret") { a: Int }""").Schema);
        Assert.Null(Schemas.Compile("""fn "../secret"(a: Int) => Int""").Schema);
    }

    private static string CookieOf(Answer answer) => answer.Header("Set-Cookie")!.Split(';')[0];
}
