using System.IO.Compression;
using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class LibraryTests
{
    [Theory, BothEngines]
    public async Task An_asset_is_described_and_found_by_its_words_tags_and_type(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, "");
        var path = $"/api/assets/{(await site.Admin.UploadAsync(Png(), "IMG_2041.png")).Text("name")}";
        await site.Admin.UploadAsync("%PDF-"u8.ToArray(), "100% prices.pdf");
        async Task<JsonNode> PatchAsync(string body) => (await site.Admin.SendAsync("PATCH", path, body)).Expect(200);
        async Task<string> FoundAsync(string query) =>
            string.Join(',', (await site.Admin.GetAsync($"/api/assets?{query}")).Pluck("filename"));

        await PatchAsync("""{"alt":" The Café at dusk ","tags":["Old Town"," old town","","sea"]}""");
        var edited = await PatchAsync("""{"focus":{"x":0.25,"y":1}}""");

        Assert.Equal(
            """The Café at dusk ["Old Town","sea"] {"x":0.25,"y":1}""",
            $"{edited["alt"]} {edited["tags"]!.ToJsonString()} {edited["focus"]!.ToJsonString()}"
        );
        Assert.Equal("The Café at dusk", (await site.Admin.UploadAsync(Png(), "again.png")).Text("alt"));
        foreach (
            var query in (string[])
                [
                    "search=CAFE+dus",
                    "search=img_204",
                    "search=town",
                    "tag=OLD+TOWN",
                    "accept=image/*",
                    "accept=.png,.gif",
                    "accept=image/jpg,image/png",
                ]
        )
            Assert.Equal($"{query} IMG_2041.png", $"{query} {await FoundAsync(query)}");
        foreach (var query in (string[])["search=cafe+prices", "search=%25", "tag=old", "tag=dusk", "accept=video/*"])
            Assert.Equal(query, query + await FoundAsync(query));

        var reset = await PatchAsync("""{"alt":null,"focus":null,"tags":null,"filename":"Harbour.png"}""");
        Assert.Equal(("", 0.5, 0), (reset.Text("alt"), (double)reset["focus"]!["y"]!, reset.Items("tags").Count));
        Assert.Equal("|Harbour.png", $"{await FoundAsync("search=cafe")}|{await FoundAsync("search=harbour")}");

        (string Body, string Error)[] refused =
        [
            ("""{"focus":{"x":2,"y":0}}""", "focus.x out_of_range"),
            ("""{"focus":{"x":1}}""", "focus.y out_of_range"),
            ("""{"filename":"../a"}""", "filename invalid_text"),
            ("""{"tags":["a\nb"]}""", "tags invalid_text"),
            ("""{"width":1}""", "width unknown_field"),
            ($$"""{"alt":"{{new string('a', 2001)}}"}""", "alt too_long"),
        ];
        foreach (var (body, error) in refused)
            (await site.Admin.SendAsync("PATCH", path, body)).Refused(422, "invalid_values", error);
        (await site.Admin.SendAsync("PATCH", "/api/assets/nothing", "{}")).Refused(404, "asset_not_found");
    }

    [Theory, BothEngines]
    public async Task Include_expands_files_at_any_depth_and_a_write_takes_them_back(Engine engine)
    {
        const string Schema = """
            model Post { cover: Image  empty: Image  files: File[]  hero: Hero?  author: Author? }
            model Hero @embedded { picture: Image }
            model Author { photo: Image }
            """;
        await using var site = await Site.StartAsync(engine, Schema);
        var asset = await site.Admin.UploadAsync(Png(), "a.png");
        var (url, foreign) = (asset.Text("url"), $"https://example.com{asset.Text("url")}");
        var author = await site.Admin.CreateAsync("Author", $$"""{"photo":"{{url}}","_status":"published"}""");
        var post = await site.Admin.CreateAsync(
            "Post",
            $$"""{"cover":"{{url}}","files":["{{foreign}}","{{url}}"],"hero":{"picture":"{{url}}"},"author":"{{author.Id()}}","_status":"published"}"""
        );
        var reader = await site.ClientAsync(Scopes.ContentRead);
        var position = (await reader.GetAsync("/api/changes"))["position"];
        var described = (
            await site.Admin.SendAsync("PATCH", $"/api/assets/{asset.Text("name")}", """{"alt":"Sea","tags":["staff only"]}""")
        ).Expect(200);
        var included = described.Without("tags", "private", "problem", "createdAt", "usedBy", "uses");

        var read = (await reader.ListAsync("Post", "include=cover,empty,files,hero.picture,author.photo")).Items()[0];

        foreach (var place in (JsonNode?[])[read["cover"], read["files"]![1], read["hero"]!["picture"], read["author"]!["photo"]])
            place.Is(included);
        read["files"]![0].Is($$"""{"url":"{{foreign}}"}""");
        Assert.Null(read["empty"]);
        var full = await site.Admin.CreateAsync("Author", $$"""{"photo":"{{reader.Url}}{{url}}"}""");
        Assert.Equal("Sea", (await site.Admin.GetAsync($"/api/content/Author/{full.Id()}?include=photo"))["photo"].Text("alt"));
        (await reader.GetAsync($"/api/content/Post/{post.Id()}?select=cover.width"))["cover"].Is($$"""{"url":"{{url}}","width":40}""");
        Assert.Equivalent(
            (string[])[post.Id(), author.Id()],
            (await reader.GetAsync($"/api/changes?after={position}")).Items().Select(Json.Id),
            strict: true
        );
        read["cover"] = Json.Of($$"""{"url":"{{url}}","width":40}""");
        (await site.Admin.UpdateAsync("Post", post.Id(), read)).Fields().Is(post.Fields());
    }

    [Theory, BothEngines]
    public async Task A_field_refuses_the_files_that_it_does_not_take_on_every_way_in(Engine engine)
    {
        const string Before = "model Post { title: String  cover: Image  papers: File[]  any: File }";
        const string After =
            """model Post { title: String  cover: Image { accept: "image/*", maxSize: 400 }  papers: File[] { accept: "application/pdf, .DOCX" }  any: File }""";
        await using var site = await Site.StartAsync(engine, Before);
        async Task<string> UrlAsync(byte[] content, string filename) => (await site.Admin.UploadAsync(content, filename)).Text("url");
        var (small, large) = (await UrlAsync(Png(), "small.png"), await UrlAsync(Quarters().JpegsaveBuffer(), "large.jpg"));
        var (heic, text) = (await UrlAsync([0, 0, 0, 24, .. "ftypheic"u8], "phone.jpg"), await UrlAsync("text"u8.ToArray(), "text.png"));
        var docx = await UrlAsync([1], "a.docx");
        var old = (await site.Admin.CreateAsync("Post", $$"""{"papers":["{{small}}"],"any":"{{heic}}"}""")).Id();
        var refusal = (await site.Admin.SendAsync("POST", "/api/content/Post", $$"""{"cover":"{{heic}}"}""")).Refused(
            422,
            "invalid_values",
            "cover unsupported_image"
        );
        Assert.Contains("cannot show HEIC", refusal.Text("detail"));

        Assert.Contains("Set accept of cover to \"image/*\"", (await site.SyncAsync(After)).Operations.Select(step => step.Description));

        var posts = new Publishing.Editor(site.Admin);
        (string Values, string Error)[] refused =
        [
            ($$"""{"cover":"{{large}}"}""", "cover file_too_large"),
            ($$"""{"cover":"https://cms.example.com{{large}}?w=1"}""", "cover file_too_large"),
            ($$"""{"cover":"{{text}}"}""", "cover wrong_file_type"),
            ($$"""{"papers":["{{docx}}","{{small}}"]}""", "papers[1] wrong_file_type"),
        ];
        foreach (var (values, error) in refused)
        {
            var live = await posts.CreateLiveAsync("""{"title":"Live"}""");
            (await posts.SendAsync("POST", "", values)).Refused(422, "invalid_values", error);
            (await posts.SendAsync("PATCH", $"/{live}?draft=true", values)).Refused(422, "invalid_values", error);
            Assert.Contains(
                error.Split(' ')[1],
                (await posts.SendAsync("POST", "/import?format=json", $"[{values}]")).Expect(422).ToJsonString()
            );
            Assert.Equal([error], Publishing.Editor.Problems(await posts.TypeAsync(live, values)));
            (await posts.SendAsync("POST", $"/{live}/publish")).Refused(422, "invalid_values", error);
        }

        await site.Admin.UpdateAsync(
            "Post",
            old,
            $$"""{"cover":"{{small}}","papers":["{{docx}}","{{small}}","https://example.com/a.zip"],"_status":"published"}"""
        );
        var exported = (await site.ExportAsync("Post")).AsArray().First(row => row.Id() == old)!.DeepClone();
        exported["id"] = "copy";
        (await posts.SendAsync("POST", "/import?format=json", new JsonArray(exported))).Expect(200);
    }

    [Theory, BothEngines]
    public async Task A_new_rule_lets_off_what_was_waiting_in_that_field_and_in_no_other(Engine engine)
    {
        const string Schema = "model Post { parts: Part[] }  model Part @embedded { picture: Image RULE  paper: File }";
        await using var site = await Site.StartAsync(engine, Schema.Replace("RULE", ""));
        var posts = new Publishing.Editor(site.Admin);
        var url = (await site.Admin.UploadAsync(Png(), "a.png")).Text("url");
        var asPicture = $$"""{"parts":[{"picture":"{{url}}"}]}""";
        var (byHand, pinned) = (await posts.CreateLiveAsync("""{"parts":[]}"""), await posts.CreateLiveAsync("""{"parts":[]}"""));
        await posts.DraftAsync(byHand, asPicture);
        await posts.DraftAsync(pinned, asPicture);
        var release = await posts.PinAsync(pinned);
        var other = await posts.CreateLiveAsync($$"""{"parts":[{"paper":"{{url}}"}]}""");

        await site.SyncAsync(Schema.Replace("RULE", "{ maxSize: 10 }"));

        await posts.PublishAsync(byHand);
        (await posts.ReleaseAsync(release)).Expect(200);
        (await posts.SendAsync("PATCH", $"/{other}", asPicture)).Refused(422, "invalid_values", "parts[0].picture file_too_large");
        await posts.TypeAsync(other, asPicture);
        Assert.Contains("file_too_large", (await posts.ReleaseAsync(await posts.PinAsync(other))).Expect(422).ToJsonString());
    }

    [Fact]
    public async Task A_file_that_is_not_listed_can_be_taken_down_too()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var url = await site.Backend.Media.Files.SaveUnlistedAsync(new MemoryStream(Png()), ".png", default);
        await site.Admin.FetchAsync($"{url}?w=10");

        (await site.Admin.SendAsync("DELETE", $"/api{url}")).Expect(204);

        (await site.Admin.SendAsync("GET", $"{url}?w=10")).Refused(404, "asset_not_found");
        (await site.Admin.SendAsync("DELETE", $"/api{url}")).Refused(404, "asset_not_found");
    }

    [Theory, MemberData(nameof(Promises.StoredDataTests.Fixtures), MemberType = typeof(Promises.StoredDataTests))]
    public async Task Assets_of_an_earlier_release_are_found_and_have_their_uses(string format, string source, Engine engine)
    {
        var folder = Repository.PathOf($"tests/Quoin.Tests/Promises/Fixtures/{format}");
        await using var project = await Sandbox.CreateAsync("model Unused { a: Int }", engine, syncs: false);
        if (source == "project.zip")
            ZipFile.ExtractToDirectory(Path.Combine(folder, source), project.Root);
        else
            (await project.RunAsync("restore", Path.Combine(folder, source))).Succeeded();
        var (_, api) = await project.ServeAsync();

        var listed = (await api.GetAsync("/api/assets?search=data")).Items().Single();
        (await api.SendAsync("DELETE", $"/api/assets/{listed.Text("name")}")).Refused(409, "asset_in_use", "Post.file asset_in_use");
    }

    [Theory, BothEngines]
    public async Task A_server_measures_what_was_stored_without_measures_or_without_a_database(Engine engine)
    {
        await using var project = await Sandbox.CreateAsync("model Post { files: Image[] }", engine);
        var (server, api) = await project.ServeAsync();
        var listed = (await api.UploadAsync(Quarters().Tagged(6).JpegsaveBuffer(), "old.jpg")).Text("url");
        using var files = new Application.Assets.FolderAssets(project.PathOf(".quoin/assets"));
        var unlisted = await files.SaveUnlistedAsync(new MemoryStream(Png()), ".png", default);
        var id = (await api.CreateAsync("Post", $$"""{"files":["{{listed}}","{{unlisted}}"]}""")).Id();
        await server.KillAsync();
        await using (var database = Content.Engines.DatabaseLocation.Open(project.Database))
        {
            await database.WriteAsync(async session =>
            {
                await session.ExecuteAsync("DROP TABLE quoin_asset_details");
                await session.ExecuteAsync("DELETE FROM quoin_links");
                return await session.ExecuteAsync("UPDATE quoin_state SET format = 2");
            });
        }

        (_, api) = await project.ServeAsync(api.Token);

        await Eventually.TrueAsync(async () =>
            string.Join(',', (await api.GetAsync($"/api/content/Post/{id}?include=files")).Items("files").Select(file => file["height"]))
            == "400,30"
        );
    }
}
