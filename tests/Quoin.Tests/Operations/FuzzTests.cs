using System.Text;
using Quoin.Compose.Parsing;
using Quoin.Compose.Replies;
using Quoin.Compose.Streaming;
using Quoin.Schema;
using Quoin.Tests.Media;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>Seeded mutations of good input, which may be refused but must never crash. ParserPropertyTests does this for schemas.</summary>
public sealed class FuzzTests
{
    private const string Schema = """
        union Block = Text | Rule | "gap" | Int
        model Item { name: String { unique, searchable, pattern: "^[^!]*$" }  n: Int?  price: Float  at: DateTime?  on: Boolean  tags: String[]  blocks: Block[]  extra: Json  parent: Item }
        model Text @embedded { text: String  more: Block[] }
        model Rule @embedded { width: Float }
        """;

    private const string MediaSchema = """
        model Page @preview("/{parent.slug}/{slug}?id={id}") { slug: String  parent: Page  cover: Image { accept: "image/*", maxSize: 9000 }  papers: File[]  body: Markdown  parts: Part[] }
        model Part @embedded { picture: Image  text: Markdown }
        """;

    private const string Entry =
        """{"name":"Café","n":7,"price":1.5,"at":"2026-04-03T10:00:00Z","on":true,"tags":["a"],"blocks":[{"text":"t","more":["gap",3]},{"width":2}],"extra":{"a":[null]}}""";

    private static readonly string[] Pieces =
    [
        .. """{ } [ ] , : ; " ' \ null true -0 1e999 99999999999999999999 0.1 \u0000 \ud800 "" {} [] // /* ``` "$type" "Text" "AND" "NOT" "in" "has" "mode" "id" "_rev" "_status" 0000-00-00 9999-12-31T23:59:59-23:00 🍵 é % _""".Split(
            ' '
        ),
        "\n",
        "\r",
        "\t",
        "\0",
        " ",
        "\uFEFF",
    ];

    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out var rounds) ? rounds : 600;

    [Fact]
    public async Task The_reply_reader_reads_or_refuses()
    {
        var model = Schemas.Valid(Schema).Require("Item");
        foreach (var reply in Mutations(10 * Rounds, Entry, $"Here it is:\n```json\n{Entry}\n```"))
        {
            var chunks = reply.Chunk(7).Select(chunk => new string(chunk)).ToAsyncEnumerable().GetAsyncEnumerator();
            var crash = await Record.ExceptionAsync(() => new ReplyReader(model, new LiveValue(_ => { })).ReadAsync(new ReplyText(chunks)));
            Assert.True(crash is null or QuoinException, $"{reply}\n{crash}");
        }
    }

    [Theory, BothEngines]
    public async Task A_filter_is_answered_or_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        await site.Admin.CreateAsync("Item", Entry);
        foreach (
            var where in Mutations(
                Rounds,
                Entry,
                """{"OR":[{"name":{"contains":"a","mode":"insensitive"}},{"NOT":{"n":{"in":[1,null],"gt":0}}}],"at":{"lt":"2027-01-01"},"tags":{"has":"a"},"price":{"lte":2},"id":"x"}"""
            )
        )
            AssertNoCrash(where, await site.Admin.WhereAsync("Item", Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(where))));
    }

    [Theory, BothEngines]
    public async Task An_incomplete_save_is_refused_or_can_be_previewed_and_pinned(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var published = (await site.Admin.CreateAsync("Item", """{"name":"Live","_status":"published"}""")).Id();
        foreach (
            var (round, body) in Mutations(Rounds / 4, Entry, """{"name":"Live!","parent":"x1","blocks":[{"$type":"Rule"},null]}""").Index()
        )
        {
            var (method, path) = round % 3 == 0 ? ("POST", "/api/content/Item") : ("PATCH", $"/api/content/Item/{published}");
            var saved = await site.Admin.SendAsync(method, $"{path}?incomplete=true", body);
            AssertNoCrash(body, saved);
            if (saved.Status >= 400)
                continue;

            var id = saved.Json.Id();
            var release = $$"""{"name":"Fuzz","entries":[{"model":"Item","id":"{{id}}"}]}""";
            var pinned = (await site.Admin.SendAsync("POST", "/api/releases", release)).Expect(201).Id();
            foreach (var query in (string[])["incomplete=true", "preview=true&include=parent", $"preview={pinned}"])
                AssertNoCrash(body, await site.Admin.SendAsync("GET", $"/api/content/Item/{id}?{query}"));
            (await site.Admin.SendAsync("DELETE", $"/api/releases/{pinned}")).Expect(204);
        }
    }

    [Theory, BothEngines]
    public async Task A_release_is_saved_or_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var id = (await site.Admin.CreateAsync("Item", Entry)).Id();
        var kept = (await site.Admin.SendAsync("POST", "/api/releases", """{"name":"Kept"}""")).Expect(201).Id();
        var bodies = Mutations(
            Rounds / 2,
            $$"""{"name":"Café","at":"2999-04-03T10:00:00+01:00","entries":[{"model":"Item","id":"{{id}}","action":"publish","rev":1}]}""",
            $$"""{"id":"x","name":"a","at":null,"repin":true,"entries":[{"model":"Item","id":"{{id}}","action":"unpublish"}]}"""
        );
        foreach (var (round, body) in bodies.Index())
        {
            var (method, path) = round % 3 == 0 ? ("POST", "/api/releases") : ("PATCH", $"/api/releases/{kept}");
            var answer = await site.Admin.SendAsync(method, path, body);
            AssertNoCrash(body, answer);
            if (answer.Status == 201)
                (await site.Admin.SendAsync("DELETE", $"/api/releases/{answer.Json.Id()}")).Expect(204);
        }
    }

    [Theory, BothEngines]
    public async Task A_parameter_of_publishing_is_taken_or_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var entry = $"/api/content/Item/{(await site.Admin.CreateAsync("Item", Entry)).Id()}";
        var release = (await site.Admin.SendAsync("POST", "/api/releases", """{"name":"Kept"}""")).Expect(201).Id();
        (string Method, string Start, string Good)[] parameters =
        [
            ("POST", $"{entry}/publish?at=", "2999-04-03T10:00:00.5+01:00"),
            ("POST", $"{entry}/unpublish?at=", "0001-01-01T00:00:00Z"),
            ("GET", "/api/content/Item?preview=", release),
            ("GET", "/api/content/Item?preview=true&where=", """{"OR":[{"_changed":true},{"parent.name":"a"}],"_status":"draft"}"""),
            ("GET", $"{entry}?incomplete=", "true"),
            ("GET", "/api/releases?state=", "open"),
            ("GET", "/api/releases?entry=", release),
            ("GET", "/api/releases?cursor=", release),
            ("GET", "/api/changes?after=", "1798000000000123"),
            ("GET", "/api/changes?after=0&limit=", "1000"),
        ];
        await AssertNoParameterCrashesAsync(site.Admin, parameters);
    }

    [Theory, BothEngines]
    public async Task A_parameter_of_media_is_taken_or_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, MediaSchema);
        var picture = await site.Admin.UploadAsync(Media.Pictures.Png(), "a.png");
        var hidden = await site.Admin.UploadAsync(Media.Pictures.Png(), "b.png", "&private=true");
        var (name, url) = (picture.Text("name"), picture.Text("url"));
        var page = await site.Admin.CreateAsync("Page", $$"""{"cover":"{{url}}","parts":[{"picture":"{{hidden.Text("url")}}"}]}""");
        await AssertNoParameterCrashesAsync(
            site.Admin,
            ("GET", "/api/assets?search=", "a.png harbour"),
            ("GET", "/api/assets?tag=", "sea"),
            ("GET", "/api/assets?accept=", "image/*, application/pdf, .docx"),
            ("GET", "/api/assets?cursor=", page.Id()),
            ("GET", "/api/assets/", name),
            ("DELETE", "/api/assets/", $"0{name[2..]}0"),
            ("DELETE", $"/api/assets/{new string('0', 40)}?force=", "true"),
            ("GET", "/assets/", name),
            ("GET", $"{url}?w=", "20"),
            ("GET", $"{url}?fit=cover&w=4096&h=", "10"),
            ("GET", $"{url}?w=9&fit=", "cover"),
            ("GET", $"{url}?w=9&h=9&fit=cover&focus=", "0.3,1"),
            ("GET", $"{url}?format=", "auto"),
            ("GET", $"{url}?format=jpeg&q=", "80"),
            ("GET", $"{hidden.Text("url")}?signature=00&expires=", "1798000000"),
            ("GET", $"{hidden.Text("url")}?expires=1798000000&signature=", new string('a', 32)),
            ("GET", "/api/content/Page?links=", "true"),
            ("GET", "/api/content/Page?links=true&include=", "cover,papers,parts.picture,parent.cover"),
            ("GET", "/api/content/Page?links=true&select=", "cover.focus,parts.picture.alt,body")
        );
        foreach (var text in Pieces.Concat(Mutations(Rounds / 30, "a.txt", "true", page.Id())).Select(Uri.EscapeDataString))
        {
            AssertNoCrash(text, await site.Admin.SendAsync("POST", $"/api/assets?filename={text}", $"Of {text}"));
            AssertNoCrash(text, await site.Admin.SendAsync("POST", $"/api/assets?private={text}", "Text"));
            AssertNoCrash(text, await site.Admin.SendAsync("GET", $"/api/content/Page/{text}/uses"));
        }
    }

    [Theory, BothEngines]
    public async Task An_asset_is_described_and_replaced_or_that_is_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, MediaSchema);
        var (text, other) = (
            await site.Admin.UploadAsync("One"u8.ToArray(), "a.txt"),
            await site.Admin.UploadAsync("Two"u8.ToArray(), "b.txt")
        );
        await site.Admin.CreateAsync("Page", $$"""{"papers":["{{text.Text("url")}}"]}""");
        var path = $"/api/assets/{text.Text("name")}";

        foreach (var body in Mutations(Rounds / 2, """{"alt":"Café","focus":{"x":0.3,"y":1},"filename":"a b.txt","tags":["sea","Sea"]}"""))
        {
            var answer = await site.Admin.SendAsync("PATCH", path, body);
            AssertNoCrash(body, answer);

            // The file name goes into a header of the download.
            if (answer.Status == 200)
                (await site.Admin.OpenAsync("GET", text.Text("url"), null, [])).EnsureSuccessStatusCode().Dispose();
        }
        foreach (var body in Mutations(Rounds / 6, $$"""{"with":"{{other.Text("name")}}"}""", $$"""{"with":"{{other.Text("url")}}"}"""))
            AssertNoCrash(body, await site.Admin.SendAsync("POST", $"{path}/replace", body));
    }

    [Theory, BothEngines]
    public async Task Addresses_and_links_are_refused_or_can_be_resolved(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, MediaSchema);
        var picture = await site.Admin.UploadAsync(Media.Pictures.Png(), "a.png", "&private=true");
        var (url, signed) = (picture.Text("url"), picture.Text("signedUrl"));
        var parent = (await site.Admin.CreateAsync("Page", """{"slug":"top"}""")).Id();
        var id = (await site.Admin.CreateAsync("Page", $$"""{"slug":"a","parent":"{{parent}}","_status":"published"}""")).Id();
        var bodies = Mutations(
            Rounds / 3,
            $$"""{"slug":"a (b)","body":"[a](entry:{{id}}?x=1#top) ![b](<{{signed}}&w=8> 'c') `[d](entry:{{id}})`\n\n[e]: entry:{{parent}}"}""",
            $$"""{"cover":{"url":"{{signed}}","name":"a"},"papers":["{{url}}#p",""],"parts":[{"picture":"{{url}}?w=8","text":"<entry:{{id}}>"}]}"""
        );

        string[] halfPairs = ["""{"slug":"\ud800"}""", """{"cover":"\ud800"}""", """{"parts":[{"text":"\ud800"}],"_rev":1}"""];
        foreach (var (round, body) in halfPairs.Concat(halfPairs.Reverse()).Concat(bodies).Index())
        {
            var saved = await site.Admin.SendAsync(
                "PATCH",
                $"/api/content/Page/{id}?incomplete={(round % 3 == 0 ? "true" : "false")}",
                body
            );
            AssertNoCrash(body, saved);
            if (saved.Status >= 400)
                continue;

            var resolved = $"/api/content/Page/{id}?preview=true&links=true&include=cover,papers,parts.picture";
            foreach (var path in (string[])[resolved, $"/api/content/Page/{id}/uses", $"/api/assets/{picture.Text("name")}"])
                AssertNoCrash(body, await site.Admin.SendAsync("GET", path));
        }
    }

    [Theory, BothEngines]
    public async Task A_file_is_imported_or_refused(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        const string Csv =
            "id,name,n,price,at,on,tags,blocks,_rev\nx1,\"Café \"\"a\"\"\",1 000,\"1,5\",3.4.2026 10:00,ja,a|b,\"[\"\"gap\"\",3]\",2\n";
        foreach (
            var file in Mutations(
                Rounds,
                $"[{Entry}]",
                $$"""{"id":"x1","_rev":3,"createdAt":"2026-01-01","parent":"x1"}{{"\n"}}{{Entry}}""",
                Csv
            )
        )
            AssertNoCrash(
                file,
                await site.Admin.SendAsync(
                    "POST",
                    "/api/content/Item/import?dryRun=true&upsert=name",
                    new ByteArrayContent(Encoding.UTF8.GetBytes(file))
                )
            );
    }

    [Fact]
    public async Task Input_far_past_a_limit_is_refused_under_a_cap_on_memory()
    {
        await using var project = await Sandbox.CreateAsync(Schema);
        await using var fake = await FakeLlm.StartAsync();
        fake.Serve(project);
        project.Environment["DOTNET_GCHeapHardLimit"] = "0x10000000";
        var (_, api) = await project.ServeAsync();
        static string Nest(string open, string close, int depth) =>
            string.Concat(Enumerable.Repeat(open, depth)) + string.Concat(Enumerable.Repeat(close, depth));
        static string Many(string item, int count) => string.Join(',', Enumerable.Repeat(item, count));
        fake.Respond = _ => $$"""{"extra":{{Nest("[", "]", 5000)}}}""";

        (string Method, string Path, string? Body, int Status)[] cases =
        [
            ("POST", "/api/content/Item", $$"""{"extra":{{Nest("[", "]", 1_000_000)}}}""", 400),
            ("POST", "/api/content/Item", $$"""{"tags":[{{Many("1", 499_000)}}]}""", 422),
            ("POST", "/api/content/Item", $$"""{"tags":[{{Many("1", 500_000)}}]}""", 413),
            ("POST", "/api/content/Item/import", Nest("[", "]", 1_000_000), 400),
            ("POST", "/api/batch", $$"""{"operations":[{{Many("""{"op":"create","model":"Item"}""", 5000)}}]}""", 413),
            ("GET", $"/api/content/Item?where={Nest("[", "]", 5000)}", null, 400),
            ("GET", $$"""/api/content/Item?where={"OR":[{{Many("""{"n":1}""", 2000)}}]}""", null, 400),
            ("GET", $"/api/content/Item?include={Many("parent", 1000).Replace(',', '.')}", null, 400),
            (
                "POST",
                "/api/schema/plan",
                $$"""{"files":[{"path":"a.laizy","text":"model A { a: Json { default: {{Nest("[", "]", 100_000)}} } }"}]}""",
                422
            ),
            ("POST", "/api/compose/Item", """{"prompt":"Deep"}""", 502),
        ];
        foreach (var (i, (method, path, body, status)) in cases.Index())
            Assert.Equal((i, status), (i, (await api.SendAsync(method, path, body)).Status));
        await api.CreateAsync("Item", Entry);
    }

    [Fact]
    public async Task Sizes_and_times_past_a_limit_are_refused_under_a_cap_on_memory()
    {
        await using var project = await Sandbox.CreateAsync("""model A { a: String { pattern: "^(?=a)(a+)+\\1$" } }""");
        project.Environment["DOTNET_GCHeapHardLimit"] = "0x10000000";
        var (_, api) = await project.ServeAsync();

        (await api.SendAsync("POST", "/api/content/A", $$"""{"a":"{{new string('a', 60)}}!"}""")).Expect(422);
        foreach (var path in (string[])["/api/content/A", "/api/assets"])
        {
            using var socket = new System.Net.Sockets.TcpClient("127.0.0.1", new Uri(api.Url).Port);
            var head = $"POST {path} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {api.Token}\r\nContent-Length: 9000000000\r\n\r\n";
            socket.GetStream().Write(Encoding.ASCII.GetBytes(head));
            Assert.StartsWith("HTTP/1.1 413", await new StreamReader(socket.GetStream()).ReadLineAsync());
        }

        var doubling = Enumerable.Range(0, 60).Select(i => $"model M{i} {{ a M{i + 1}  b M{i + 1} }}");
        project.Write("doubling.flowform", $"model Top @entry {{ a M0 }} {string.Join('\n', doubling)} model M60 {{ a Int }}");
        Assert.Contains("100,000", (await project.RunAsync("generate", "--schema", "doubling.flowform")).Error);
        project.Write("huge.laizy", new string(' ', Limits.SchemaFileBytes + 1));
        Assert.Contains("16 MB", (await project.RunAsync("check", "--schema", "huge.laizy")).Exited(1).Error);
    }

    [Fact]
    public async Task A_reply_that_never_ends_is_refused()
    {
        var reader = new ReplyReader(Schemas.Valid(Schema).Require("Item"), new LiveValue(_ => { }));
        var endless = Enumerable.Repeat(new string('x', 1 << 16), int.MaxValue).Prepend("{\"name\":\"").ToAsyncEnumerable();

        var refusal = await Assert.ThrowsAsync<QuoinException>(() => reader.ReadAsync(new ReplyText(endless.GetAsyncEnumerator())));

        Assert.Contains($"{Limits.ReplyCharacters:N0}", refusal.Message);
    }

    private static async Task AssertNoParameterCrashesAsync(ApiClient api, params (string Method, string Start, string Good)[] parameters)
    {
        foreach (var (method, start, good) in parameters)
        {
            foreach (var value in Pieces.Concat(Mutations(Rounds / 30, good)))
            {
                var path = start + Uri.EscapeDataString(value);
                AssertNoCrash(path, await api.SendAsync(method, path));
            }
        }
    }

    private static void AssertNoCrash(string input, Answer answer) => Assert.True(answer.Status < 500, $"{input}\n{answer.Body}");

    /// <summary>Half of the edits replace a whole value, which gets past the syntax and into the meaning.</summary>
    private static IEnumerable<string> Mutations(int count, params string[] seeds) =>
        Enumerable
            .Range(0, count)
            .Select(round =>
            {
                var random = new Random(round);
                var text = seeds[round % seeds.Length];
                for (var edits = random.Next(1, 3); edits > 0; edits--)
                {
                    var values = System.Text.RegularExpressions.Regex.Matches(text, "\"[^\"]*\"|[\\w.]+");
                    if (values.Count == 0)
                        break;

                    var value = values[random.Next(values.Count)];
                    var (start, length) = random.Next(2) == 0 ? (value.Index, value.Length) : (random.Next(text.Length), random.Next(4));
                    var piece = Pieces[random.Next(Pieces.Length)];
                    text = text.Remove(start, Math.Min(length, text.Length - start))
                        .Insert(start, random.Next(3) == 0 ? $"\"{piece}\"" : piece);
                }
                return text;
            });
}
