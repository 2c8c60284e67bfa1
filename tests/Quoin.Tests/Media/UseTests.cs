using System.Text.Json.Nodes;
using Quoin.Tests.Publishing;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class UseTests
{
    private const string Schema = """
        model Post { title: String { minLength: 2 }  cover: Image { maxSize: 600 }  body: Markdown  blocks: Block[]  data: Json }
        model Block @embedded { picture: Image }
        """;

    private static async Task<(string Name, string Url)> NewAsync(ApiClient api, int seed) =>
        await api.UploadAsync(Png(seed), $"{seed}.png") is var asset ? (asset.Text("name"), asset.Text("url")) : default;

    private static async Task<string> UsesAsync(ApiClient api, string name) =>
        string.Join(
            ", ",
            (await api.GetAsync($"/api/assets/{name}"))
                .Items("usedBy")
                .Select(use =>
                    $"{use["field"]}{((bool)use["unpublished"]! ? " unpublished" : "")}{(use["release"] is null ? "" : " in a release")}"
                )
        );

    private static Task<Answer> ReplaceAsync(ApiClient api, string name, string with) =>
        api.SendAsync("POST", $"/api/assets/{name}/replace", new JsonObject { ["with"] = with });

    [Theory, BothEngines]
    public async Task Every_layer_of_an_entry_counts_and_holds_up_a_delete(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (api, posts) = (site.Admin, new Editor(site.Admin));
        var ((name, url), (pinnedName, pinned), (draftedName, drafted), (typedName, typed)) = (
            await NewAsync(api, 0),
            await NewAsync(api, 1),
            await NewAsync(api, 2),
            await NewAsync(api, 3)
        );
        var id = await posts.CreateLiveAsync(
            $$"""{"cover":"{{url}}","body":"![a]({{url}}?w=5).","blocks":[{"picture":"{{url}}"}],"data":[{"a":"https://cms.example.com{{url}}"}]}"""
        );
        await posts.DraftAsync(id, $$"""{"cover":"{{pinned}}"}""");
        var release = await posts.PinAsync(id);
        await posts.DraftAsync(id, $$"""{"cover":"{{drafted}}"}""");
        await posts.TypeAsync(id, $$"""{"title":"x","cover":"{{typed}}"}""");

        Assert.Equal("cover, body, blocks, data", await UsesAsync(api, name));
        Assert.Equal("cover unpublished in a release", await UsesAsync(api, pinnedName));
        Assert.Equal("cover unpublished|cover unpublished", $"{await UsesAsync(api, draftedName)}|{await UsesAsync(api, typedName)}");
        foreach (var used in (string[])[pinnedName, draftedName, typedName])
            (await api.SendAsync("DELETE", $"/api/assets/{used}")).Refused(409, "asset_in_use", "Post.cover asset_in_use");

        (await posts.SendAsync("DELETE", $"/{id}?draft=true")).Expect(204);
        await api.UpdateAsync("Post", id, """{"body":"gone","data":null}""");
        (await posts.ReleaseAsync(release)).Expect(200);
        Assert.Equal(
            "blocks|cover||",
            string.Join(
                '|',
                await Task.WhenAll(((string[])[name, pinnedName, draftedName, typedName]).Select(each => UsesAsync(api, each)))
            )
        );
        (await api.SendAsync("DELETE", $"/api/assets/{typedName}")).Expect(204);

        (await api.SendAsync("DELETE", $"/api/assets/{pinnedName}?force=true")).Expect(204);
        (await posts.ReadAsync($"/{id}?include=cover"))["cover"].Is($$"""{"url":"{{pinned}}"}""");
        await NewAsync(api, 1);
        Assert.Equal("cover", await UsesAsync(api, pinnedName));
    }

    [Theory, BothEngines]
    public async Task Uses_follow_an_import_a_delete_a_sync_and_its_undo(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "model Post { cover: String  logo: Image }");
        var (api, posts) = (site.Admin, new Editor(site.Admin));
        var (name, url) = await NewAsync(api, 0);
        var rows = new JsonArray([
            .. Enumerable.Range(0, 600).Select(i => Json.Of($$"""{"id":"p{{i:000}}","cover":"{{url}}","logo":"{{url}}"}""")),
        ]);
        (await posts.SendAsync("POST", "/import?format=json", rows)).Expect(200);
        async Task<string> StateAsync() =>
            await api.GetAsync($"/api/assets/{name}") is var asset
                ? $"{asset["uses"]} {asset.Items("usedBy").Count} {asset["usedBy"]![0]!["field"]}"
                : "";
        Assert.Equal("1200 100 cover", await StateAsync());

        await site.SyncAsync("""model Post { pictures: Image[] { renamedFrom: "cover" } }""");
        Assert.Equal("600 100 pictures", await StateAsync());
        (await posts.SendAsync("DELETE", "/p000")).Expect(204);
        Assert.Equal("599 100 pictures", await StateAsync());
        (await posts.SendAsync("POST", "/p000/revisions/1/restore")).Expect(200);

        await site.UndoAsync();
        Assert.Equal("1200 100 cover", await StateAsync());
    }

    [Theory, BothEngines]
    public async Task Replacing_reaches_every_layer_and_publishes_nothing(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (api, posts) = (site.Admin, new Editor(site.Admin));
        var ((oldName, old), (middleName, _), (nextName, next)) = (await NewAsync(api, 0), await NewAsync(api, 1), await NewAsync(api, 2));
        (await api.SendAsync("PATCH", $"/api/assets/{oldName}", """{"alt":"Sea"}""")).Expect(200);
        var live = await posts.CreateLiveAsync($$"""{"title":"Live","cover":"{{old}}"}""");
        await posts.DraftAsync(live, $$"""{"title":"Pinned","body":"![]({{old}}?w=9)"}""");
        var draft = await posts.CreateAsync($$"""{"title":"Draft","cover":"{{old}}"}""");
        var release = await posts.PinAsync(live, draft);
        await posts.DraftAsync(live, $$"""{"blocks":[{"picture":"{{old}}"}]}""");
        await posts.TypeAsync(live, $$"""{"title":"x","data":{"a":"{{old}}"} }""");
        var begun = (await posts.BeginAsync($$"""{"title":"y","cover":"{{old}}"}""")).Id();
        string[] reads =
        [
            $"/{live}",
            $"/{live}?draft=true",
            $"/{live}?incomplete=true",
            $"/{live}?preview={release.Id()}",
            $"/{draft}",
            $"/{draft}?preview={release.Id()}",
            $"/{begun}?incomplete=true",
        ];
        async Task<string> ReadAllAsync() =>
            string.Join(
                '\n',
                (await Task.WhenAll(reads.Select(posts.ReadAsync))).Select(read => read.Without("updatedAt", "_rev").ToJsonString())
            );
        var before = await ReadAllAsync();

        (await ReplaceAsync(api, oldName, middleName)).Expect(200).Is("""{"entries":3}""");
        (await ReplaceAsync(api, middleName, next)).Expect(200).Is("""{"entries":3}""");

        Assert.Equal(before.Replace(old, next), await ReadAllAsync());
        Assert.Equal("Sea", (await api.GetAsync($"/api/assets/{nextName}")).Text("alt"));
        Assert.Contains(old, (await posts.ReadAsync($"/{live}/revisions")).ToJsonString());
        (await api.SendAsync("DELETE", $"/api/assets/{oldName}")).Expect(204);
        (await posts.SendAsync("POST", $"/{draft}/revisions/1/restore")).Expect(200);

        (await posts.ReleaseAsync(release)).Expect(200);
        (await posts.ReadAsync($"/{live}"))
            .Fields()
            .Is($$"""{"title":"Pinned","cover":"{{next}}","body":"![]({{next}}?w=9)","blocks":[],"data":null}""");
        Assert.Equal(next, await posts.TextAsync(draft, "cover"));
        var waiting = await posts.ReadAsync($"/{live}?incomplete=true");
        Assert.Equal(("x", next, next), (waiting.Text("title"), waiting["blocks"]![0].Text("picture"), waiting["data"].Text("a")));
    }

    [Fact]
    public async Task A_release_that_goes_out_during_a_replacement_has_the_new_asset()
    {
        await using var site = await Site.StartAsync(Engine.Postgres, Schema);
        var (api, posts) = (site.Admin, new Editor(site.Admin));
        var ((oldName, old), (_, next)) = (await NewAsync(api, 0), await NewAsync(api, 1));
        var (pinned, busy) = (await posts.CreateAsync($$"""{"cover":"{{old}}"}"""), await posts.CreateAsync($$"""{"cover":"{{old}}"}"""));
        var release = await posts.PinAsync(pinned);
        Task WaitersAsync(int count) =>
            Eventually.TrueAsync(async () =>
                (
                    await site.SqlAsync(
                        "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
                    )
                ).Count == count
            );

        var answers = await site.Store.Entries.WriteAsync(Site.Operator, async writer =>
        {
            await writer.LockForEditAsync("Post", busy, isDraft: false);
            var replacing = ReplaceAsync(api, oldName, next);
            await WaitersAsync(1);
            var releasing = posts.ReleaseAsync(release);
            await WaitersAsync(2);
            return new[] { replacing, releasing };
        });

        Assert.All(await Task.WhenAll(answers), answer => answer.Expect(200));
        Assert.Equal(next, await posts.TextAsync(pinned, "cover"));
    }

    [Theory, BothEngines]
    public async Task A_replacement_that_one_field_refuses_changes_nothing(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (api, posts) = (site.Admin, new Editor(site.Admin));
        var (name, url) = await NewAsync(api, 0);
        var large = (await api.UploadAsync(Quarters().JpegsaveBuffer(), "large.jpg")).Text("name");
        var first = await posts.CreateAsync($$"""{"body":"{{url}}"}""");
        var second = await posts.CreateLiveAsync("""{"title":"Live"}""");
        await posts.DraftAsync(second, $$"""{"cover":"{{url}}"}""");

        Assert.Contains(
            second,
            (await ReplaceAsync(api, name, large)).Refused(422, "invalid_values", "cover file_too_large").Text("detail")
        );
        (await ReplaceAsync(api, name, "nothing")).Refused(422, "invalid_values", "with asset_not_found");
        (await ReplaceAsync(api, "nothing", name)).Refused(404, "asset_not_found");

        Assert.Equal((url, "1 create"), (await posts.TextAsync(first, "body"), await posts.HistoryAsync(first)));
    }

    [Theory, BothEngines]
    public async Task Prune_erases_only_what_no_text_in_the_database_names(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync(
            "model Post { cover: Image  note: String  data: Json }  model Gone { logo: Image }",
            engine
        );
        project.Environment["QUOIN_LLM"] = "sample";
        var (_, api) = await project.ServeAsync();
        var assets = new List<(string Name, string Url)>();
        foreach (var seed in Enumerable.Range(0, 9))
            assets.Add(await NewAsync(api, seed));
        var posts = new Editor(api);
        var id = await posts.CreateAsync(
            $$"""{"cover":"{{assets[0].Url}}","note":"see %2f{{assets[1].Name}}","data":{"{{assets[2].Name[..40]}}":1} }"""
        );
        await api.UpdateAsync("Post", id, """{"cover":""}""");
        await api.CreateAsync("Gone", $$"""{"logo":"{{assets[3].Url}}"}""");
        (await api.SendAsync("POST", "/api/compose/Post", $$"""{"prompt":"Like {{assets[4].Url}}"}""")).Expect(201);
        project.WriteSchema($$"""model Post { cover: Image { default: "{{assets[5].Url}}" }  note: String  data: Json }""");
        (await project.RunAsync("sync", "--force")).Succeeded();
        await api.FetchAsync($"{assets[6].Url}?w=10");
        async Task<int> CountAsync() => (await api.GetAsync("/api/assets")).Items().Count;

        var listed = (await project.RunAsync("assets", "prune", "--dry-run")).Succeeded().Out;
        Assert.Equal(["6.png", "7.png", "8.png"], listed.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(' ')[^1]));
        Assert.Contains("add --force", (await project.RunAsync("assets", "prune")).Exited(1).Error);
        Assert.Contains("nothing to erase", (await project.RunAsync("assets", "prune", "--force", "--keep-days", "1")).Succeeded().Error);
        Assert.Equal(9, await CountAsync());

        var terminal = project.StartProgram("script", "-qec", $"'{Repository.Executable}' assets prune", "/dev/null");
        await terminal.WaitForAsync(@"Erase 3 assets .*\[y/N\]");
        await api.UpdateAsync("Post", id, $$"""{"note":"{{assets[7].Name}}"}""");
        await NewAsync(api, 8);
        await terminal.Input.WriteAsync("y\n");
        (await terminal.WaitAsync()).Succeeded();

        Assert.Equal(8, await CountAsync());
        Assert.DoesNotContain(project.Files(), file => file.Contains(assets[6].Name));
    }
}
