using System.Text;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Schema.Text;
using Quoin.Tests.Support;

namespace Quoin.Tests.Commands;

public sealed class ProjectTests
{
    [Fact]
    public async Task Check_reports_to_people_and_to_programs()
    {
        await using var project = await Sandbox.CreateAsync("model Post {\r\n\ttitle: Strng { required }\r\n}", syncs: false);

        Assert.Equal(
            new Outcome(
                1,
                "",
                """
                error QN0204: unknown type "Strng"
                  ┌─ laizy/schema.laizy:2:9
                2 │  title: Strng { required }
                  │         ^^^^^ did you mean "String"?

                Found 1 error.

                """
            ),
            await project.RunAsync("check")
        );
        (await project.RunAsync("check", "--json"))
            .Exited(1)
            .Json.Is(
                """
                [{"file":"laizy/schema.laizy","line":2,"column":9,"severity":"error","code":"QN0204","message":"unknown type \"Strng\": did you mean \"String\"?"}]
                """
            );
        foreach (var command in (string[])["generate", "sync", "dev"])
            Assert.EndsWith(
                "error: The schema has 1 error. Nothing was changed.\n",
                (await project.RunAsync(command == "dev" ? [command, "--port", "0"] : [command])).Exited(1).Error
            );
        Assert.Equal([Sandbox.Laizy], project.Files());
    }

    [Fact]
    public async Task The_schema_is_the_first_of_the_flag_the_config_laizyrc_and_the_usual_folders()
    {
        await using var project = new Sandbox();
        async Task<string> FoundAsync(params string[] more) =>
            string.Join(
                ' ',
                (await project.RunAsync(["check", "--json", .. more])).Json.Items().Select(problem => problem.Text("file")).Distinct()
            );
        Assert.Contains("Start one with \"quoin init\"", (await project.RunAsync("check")).Exited(1).Error);
        foreach (
            var path in (string[])
                [
                    "laizy/b.laizy",
                    "laizy/a.laizy",
                    "laizy/._a.laizy",
                    "src/c.flowform",
                    "content/rc.laizy",
                    "models/deep/d.laizy",
                    "flag.laizy",
                ]
        )
            project.Write(path, "broken");

        project.Write("../home/.laizyrc", """{ "schemaPath": "elsewhere/schema.laizy" }""");
        Assert.Equal("laizy/a.laizy laizy/b.laizy src/c.flowform", await FoundAsync());
        project.Write("../home/.laizyrc", """{ "apiToken": "x", "schemaPath": "content/rc.laizy" }""");
        Assert.Equal("content/rc.laizy", await FoundAsync());
        project.Write("quoin.json", """{ "schema": "models" }""");
        Assert.Equal("models/deep/d.laizy", await FoundAsync());
        Assert.Equal("flag.laizy", await FoundAsync("--schema", "flag.laizy"));
    }

    [Fact]
    public async Task A_flag_beats_the_environment_which_beats_dotenv_which_beats_the_config()
    {
        await using var project = await Sandbox.CreateAsync("model A @entry { a String }", syncs: false);
        async Task UsesAsync(string llm, params string[] more) =>
            Assert.StartsWith($"error: openai/{llm} needs", (await project.RunAsync(["compose", "x", .. more])).Error);

        project.Write("quoin.json", Encoding.Unicode.GetBytes("\uFEFF{\r\n\u00A0\u00A0\"llm\":\u00A0\"openai/config\", // “why”\r\n}"));
        await UsesAsync("config");
        project.Write(
            ".env",
            "\uFEFFnot for us\r\nKEY=\"two\r\nQUOIN_LLM=lines\"\r\nexport\u00A0QUOIN_LLM = 'openai/dot$env' # note\r\nOPENAI_API_KEY= # none\r\n"
        );
        await UsesAsync("dot$env");
        project.Environment["QUOIN_LLM"] = "openai/environment";
        await UsesAsync("environment");
        await UsesAsync("flag", "--llm", "openai/flag");
    }

    [Theory]
    [InlineData(
        "quoin.json",
        "{\n“database”: “a.db”}",
        "quoin.json has the curly quote “ on line 2. Replace the curly quotes with straight ones: \""
    )]
    [InlineData(
        "quoin.json",
        "{\"database\": \"a.db”}",
        "quoin.json has the curly quote ” on line 1. Replace the curly quotes with straight ones: \""
    )]
    [InlineData("quoin.json", "{\"ouput\": \"gen\"}", "quoin.json is not valid: ouput: There is no such key. Did you mean \"output\"?")]
    [InlineData("quoin.json", "{\"database\": 1}", "quoin.json is not valid: database: Expected a string.")]
    [InlineData(
        ".env",
        "A=1\nQUOIN_DATABASE=“a.db”",
        ".env has the curly quote “ on line 2. Replace the curly quotes with straight ones: \""
    )]
    [InlineData(
        ".env",
        "QUOIN_DATABASE=mysql://user:secret@host/db",
        "QUOIN_DATABASE starts with \"mysql://\". Give a file's path for SQLite, or a postgres:// URL."
    )]
    public async Task A_bad_setting_is_named(string file, string text, string message)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        project.Write(file, text);

        (await project.RunAsync("sync")).FailedWith(message);
    }

    [Fact]
    public async Task A_config_in_Windows_1252_is_read_with_a_warning()
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        project.Write("quoin.json", TextDecoder.Windows1252.GetBytes("""{ "output": "généré\\ts" }"""));

        Assert.Equal(
            new Outcome(
                0,
                "généré/ts/types.ts\ngénéré/ts/client.ts\ngénéré/ts/index.ts\n",
                "warning: quoin.json is not UTF-8 and was read as Windows-1252. Save it as UTF-8.\n"
            ),
            await project.RunAsync("generate")
        );
    }

    [Theory]
    [InlineData("snyc", "quoin does not take \"snyc\". Did you mean \"sync\"? See \"quoin --help\".")]
    [InlineData("compose --svae", "compose does not take \"--svae\". Did you mean \"--save\"? See \"quoin compose --help\".")]
    [InlineData("serve --port many", "--port takes a number from 0 to 65535. See \"quoin serve --help\".")]
    [InlineData("token", "Name a command: create, list or revoke. See \"quoin token --help\".")]
    [InlineData(
        "token create --scope content:red",
        "There is no scope \"content:red\". Did you mean \"content:read\"? See \"quoin token create --help\"."
    )]
    public async Task Wrong_usage_exits_with_2(string command, string message)
    {
        await using var project = new Sandbox();

        (await project.RunAsync(command.Split(' '))).FailedWith(message, code: 2);

        Assert.Empty(project.Files());
    }

    [Fact]
    public async Task A_port_in_use_or_a_database_that_is_down_is_one_message_and_changes_nothing()
    {
        await using var other = await LoopbackServer.StartAsync(_ => Task.CompletedTask);
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        var (taken, free) = (new Uri(other.Url).Port, PostgresServer.FreePort());

        foreach (var command in (string[])["serve", "dev"])
            (await project.RunAsync(command, "--port", $"{taken}")).FailedWith(
                $"Port {taken} is in use. Stop the program that has it, or choose another with --port."
            );
        (await project.RunAsync("sync", "--dry-run")).Succeeded();
        project.Environment["QUOIN_DATABASE"] = $"postgres://user:secret@127.0.0.1:{free}/db";
        (await project.RunAsync("sync")).FailedWith(
            $"The database postgres://127.0.0.1:{free}/db cannot be reached: Connection refused. Check that it is running, and QUOIN_DATABASE."
        );

        Assert.Equal([Sandbox.Laizy], project.Files());
    }

    [Theory, BothEngines]
    public async Task Tokens_are_stored_hashed_and_end_at_once_when_revoked(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", engine, syncs: false);
        var created = (await project.RunAsync("token", "create", "--scope", "content:read,compose", "--name", "site")).Succeeded();
        Assert.Matches("^quoin_[A-Za-z0-9]{40}\n$", created.Out + created.Error);
        var (_, api) = await project.ServeAsync(created.Out.Trim());
        await project.RunAsync("sync");
        await api.ListAsync("A");

        var listed = (await project.RunAsync("token", "list", "--json")).Json;
        listed.Stable().Is("""[{"name":"site","scopes":["content:read","compose"]}]""");
        await using (var database = DatabaseLocation.Open(project.Database))
        {
            var row = await database.RunAsync(SessionMode.Read, async session =>
                await session.FirstAsync(rows => rows.Text(0), "SELECT hash || id || name || scopes FROM quoin_tokens")
            );
            Assert.DoesNotContain(api.Token![6..], row);
        }
        (await project.RunAsync("token", "revoke", listed[0].Id())).Succeeded();

        (await api.SendAsync("GET", "/api/content/A")).Refused(401, "invalid_token");
        (await (api with { Token = null }).SendAsync("GET", "/api/content/A")).Refused(401, "missing_token");
    }

    [Fact]
    public async Task Browsers_on_other_origins_may_call_with_a_token_but_never_with_cookies()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "model A { a: Int }");
        var anonymous = site.Admin with { Token = null };

        var preflight = await anonymous.SendAsync(
            "OPTIONS",
            "/api/content/A/1",
            null,
            ("Origin", "https://site.example"),
            ("Access-Control-Request-Method", "PATCH")
        );
        var refusal = await anonymous.SendAsync("GET", "/api/content/A", null, ("Origin", "https://site.example"));

        Assert.Equal(
            (204, "*", "GET, POST, PATCH, DELETE"),
            (preflight.Status, preflight.Header("Access-Control-Allow-Origin"), preflight.Header("Access-Control-Allow-Methods"))
        );
        Assert.Contains("Authorization, Content-Type, If-Match", preflight.Header("Access-Control-Allow-Headers"));
        Assert.Equal(
            (401, "*", null),
            (refusal.Status, refusal.Header("Access-Control-Allow-Origin"), refusal.Header("Access-Control-Allow-Credentials"))
        );
    }
}
