using System.IO.Compression;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Migrations;

public sealed class SyncCommandTests
{
    private const string Before = "model Post { title: String  size: String }";
    private const string After = "model Post { size: Int }";

    [Theory]
    [InlineData(Engine.Sqlite, false)]
    [InlineData(Engine.Postgres, false)]
    [InlineData(Engine.Sqlite, true)]
    [InlineData(Engine.Postgres, true)]
    public async Task Sync_asks_applies_undoes_and_purges_here_or_on_a_server(Engine engine, bool isRemote)
    {
        await using var project = await Sandbox.CreateAsync(Before, engine);
        var (_, api) = await project.ServeAsync();
        var id = (await api.CreateAsync("Post", """{"title":"Hi","size":"big"}""")).Id();
        if (isRemote)
            (project.Environment["QUOIN_URL"], project.Environment["QUOIN_TOKEN"], project.Environment["QUOIN_DATABASE"]) = (
                api.Url,
                api.Token!,
                "unused.db"
            );
        async Task ReadsAsync(string fields) => (await api.GetAsync($"/api/content/Post/{id}")).Fields().Is(fields);
        project.WriteSchema(After);

        Assert.Equal(
            new Outcome(
                1,
                $"""
                Operation     Model  Impact       Affected  Lost  Description
                change_type   Post   warning      1         1     Convert size from String to Int
                                                                    loses {id}: "big"
                remove_field  Post   destructive  1         1     Remove title
                                                                    loses {id}: "Hi"


                """,
                "error: Nothing was applied. The plan has destructive changes; accept them at the prompt, or with --force.\n"
            ),
            await project.RunAsync("sync")
        );
        (await project.RunAsync("sync", "--dry-run", "--force", "--json"))
            .Succeeded()
            .Json.Without("operations")
            .Is("""{"blocked":[],"applied":false,"baseVersion":1,"notes":[]}""");
        await ReadsAsync("""{"title":"Hi","size":"big"}""");

        (await project.RunAsync("sync", "--force", "--json")).Succeeded().Json["applied"].Is("true");
        await ReadsAsync("""{"size":0}""");
        Assert.Equal(new Outcome(0, "", "The database is up to date.\n"), await project.RunAsync("sync"));

        (await project.RunAsync("sync", "--undo")).Exited(1);
        (await project.RunAsync("sync", "--undo", "--force")).Succeeded();
        await ReadsAsync("""{"title":"Hi","size":"big"}""");

        project.WriteSchema(Before.Replace("size: String", "size: String { maxLength: 1 }"));
        Assert.Contains(
            $"Blocked: Post.size would be invalid in 1 entry. Takes at most 1 character, has 3.\n  {id}: \"big\"",
            (await project.RunAsync("sync", "--force")).Exited(1).Out
        );
        (await project.RunAsync("sync", "--purge")).Exited(1);
        (await project.RunAsync("sync", "--purge", "--force")).Succeeded();
        (await project.RunAsync("sync", "--history", "--json")).Json.Pluck("kind").Is("""["sync","sync","undo","purge"]""");
        await ReadsAsync("""{"title":"Hi","size":"big"}""");
        Assert.False(File.Exists(project.PathOf("unused.db")));
    }

    [Theory]
    [InlineData("n", 1)]
    [InlineData("y", 2)]
    public async Task In_a_terminal_it_asks(string answer, int syncs)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The terminal is made by util-linux's script.");
        await using var project = await Sandbox.CreateAsync(Before);
        project.WriteSchema(After);

        var terminal = project.StartProgram("script", "-qec", $"'{Repository.Executable}' sync", "/dev/null");
        await terminal.WaitForAsync(@"\[y/N\]");
        await terminal.Input.WriteAsync(answer + "\n");

        (await terminal.WaitAsync()).Exited(2 - syncs);
        Assert.Equal(syncs, (await project.RunAsync("sync", "--history", "--json")).Json.Items().Count);
    }

    [Theory, BothEngines]
    public async Task Serve_never_migrates_and_a_newer_store_is_refused(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Before, engine);
        project.WriteSchema("model OldCheckout { this is broken");
        var (_, api) = await project.ServeAsync();
        await api.CreateAsync("Post", """{"title":"Hi"}""");

        await using (var database = DatabaseLocation.Open(project.Database))
            await database.RunAsync(SessionMode.Write, async session => await session.ExecuteAsync("UPDATE quoin_state SET format = 99"));

        Assert.Contains("was written by a newer Quoin (format 99", (await project.RunAsync("serve", "--port", "0")).Exited(1).Error);
        Assert.Equal("newer_format", (await api.SendAsync("POST", "/api/content/Post", Json.Of("{}"))).Expect(503).Text("code"));
        (await api.SendAsync("GET", "/readyz")).Expect(503);
    }

    [Theory, BothEngines]
    public async Task The_upgrade_from_format_1_keeps_the_entries_and_shuts_out_its_running_nodes(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Before, engine);
        project.Write("posts.json", """[{"title":"Hi"}]""");
        (await project.RunAsync("import", "Post", "posts.json")).Succeeded();
        await using var database = DatabaseLocation.Open(project.Database);
        Task<long> ReadAsOldNode() =>
            database.RunAsync(SessionMode.Read, async session => await session.NumberAsync("SELECT version FROM quoin_state"));
        foreach (var sql in (string[])["ALTER TABLE quoin_state RENAME schema_version TO version", "UPDATE quoin_state SET format = 1"])
            await database.RunAsync(SessionMode.Write, async session => await session.ExecuteAsync(sql));
        Assert.Equal(1, await ReadAsOldNode());

        Assert.Contains("\"Hi\"", (await project.RunAsync("export", "Post")).Succeeded().Out);
        Assert.Contains("version", (await Assert.ThrowsAnyAsync<Exception>(ReadAsOldNode)).Message);
    }

    [Theory, BothEngines]
    public async Task Dev_applies_a_save_only_when_all_of_it_is_safe(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(Before, engine, syncs: false);
        var (dev, api) = await project.DevAsync();
        var path = $"/api/content/Post/{(await api.CreateAsync("Post", """{"title":"Hi"}""")).Id()}";

        project.WriteSchema(Before.Replace("}", "views: Int }"));
        await dev.WaitForAsync(@"Applied to Post: Add views \(Int\)\.\nGenerated");
        Assert.Contains("views: number", project.Read("generated/laizy/types.ts"));
        project.WriteSchema("model Post { title: Strng }");
        await dev.WaitForAsync("QN0204");
        project.WriteSchema("model Post { size: String  views: Int  safe: Int }");
        await dev.WaitForAsync("not all safe");

        (await api.GetAsync(path)).Fields().Is("""{"title":"Hi","size":"","views":0}""");
    }

    [Theory]
    [InlineData(Engine.Sqlite, Engine.Postgres)]
    [InlineData(Engine.Postgres, Engine.Sqlite)]
    public async Task A_backup_of_a_live_project_restores_whole_on_the_other_engine(Engine from, Engine to)
    {
        const string Schema =
            "model Post { title: String { searchable, unique }  real: Float  ok: Boolean  at: DateTime?  extra: Json  parent: Post }";
        await using var source = await Sandbox.CreateAsync(Schema.Replace("parent:", "retired: String  parent:"), from);
        var (_, api) = await source.ServeAsync();
        var first = (
            await api.CreateAsync(
                "Post",
                """{"title":"Tide 🍵","real":0.1,"ok":true,"at":"0001-01-01","extra":{"b":1.50,"a":"\u0000"},"retired":"kept","_status":"published"}"""
            )
        ).Id();
        await api.CreateAsync("Post", $$"""{"parent":"{{first}}"}""");
        await api.SendAsync("PATCH", $"/api/content/Post/{first}?draft=true", """{"title":"Unpublished"}""");
        var asset = (await api.SendAsync("POST", "/api/assets?filename=a.txt", "bytes")).Json.Text("url");
        source.WriteSchema(Schema);
        (await source.RunAsync("sync", "--force")).Succeeded();

        (await source.RunAsync("backup", "../backup.zip")).Succeeded();
        await using var target = await Sandbox.CreateAsync(Schema, to, syncs: false);
        (await target.RunAsync("restore", source.PathOf("../backup.zip"))).Succeeded();

        var (_, copy) = await target.ServeAsync(api.Token);
        foreach (
            var path in (string[])
                [
                    "/api/content/Post",
                    "/api/content/Post?draft=true",
                    "/api/content/Post?search=tide",
                    $"/api/content/Post/{first}/revisions",
                    "/api/schema",
                    "/api/assets",
                    asset,
                ]
        )
            Assert.Equal(
                (200, (await api.SendAsync("GET", path)).Body),
                await copy.SendAsync("GET", path) is var answer ? (answer.Status, answer.Body) : default
            );
        (await copy.SendAsync("POST", "/api/content/Post", """{"title":"Tide 🍵"}""")).Expect(409);
        (await copy.SendAsync("DELETE", $"/api/content/Post/{first}")).Expect(409);
        (await target.RunAsync("sync", "--undo", "--force")).Succeeded();
        Assert.Equal("kept", (await copy.GetAsync($"/api/content/Post/{first}")).Text("retired"));
        Assert.Contains("restore never overwrites", (await target.RunAsync("restore", source.PathOf("../backup.zip"))).Exited(1).Error);
    }

    [Theory]
    [InlineData("tables/quoin_revisions.jsonl", "the checksum of quoin_revisions is wrong")]
    [InlineData("assets/../../escaped.txt", "the asset \"../../escaped.txt\" is not what its name says")]
    [InlineData("manifest.json", "is an invalid start of a value")]
    public async Task A_damaged_backup_restores_nothing(string member, string cause)
    {
        await using var project = await Sandbox.CreateAsync(Before);
        (await project.RunAsync("backup", "backup.zip")).Succeeded();
        (await project.RunAsync("backup", Sandbox.Laizy)).FailedWith(
            "laizy/schema.laizy exists and is not a Quoin backup. Choose another name."
        );
        using (var archive = ZipFile.Open(project.PathOf("backup.zip"), ZipArchiveMode.Update))
        {
            archive.GetEntry(member)?.Delete();
            using var writer = new StreamWriter(archive.CreateEntry(member).Open());
            writer.Write("damaged");
        }
        project.Environment["QUOIN_DATABASE"] = "new.db";

        Assert.Contains(cause, (await project.RunAsync("restore", "backup.zip")).Exited(1).Error);

        Assert.Empty((await project.RunAsync("sync", "--history", "--json")).Json.Items());
        Assert.False(File.Exists(project.PathOf("escaped.txt")));
    }
}
