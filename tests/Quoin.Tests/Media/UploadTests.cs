using System.Net.Http.Headers;
using Quoin.Tests.Support;

namespace Quoin.Tests.Media;

public sealed class UploadTests
{
    /// <summary>Starts an S3 emulator that checks credentials, and points the project at it.</summary>
    internal static async Task UseS3Async(Sandbox project)
    {
        var port = PostgresServer.FreePort();
        var folder = Directory.CreateDirectory(project.PathOf("../s3")).FullName;
        await project
            .StartProgram(
                "node",
                "--openssl-legacy-provider",
                Repository.PathOf("node_modules/s3rver/bin/s3rver.js"),
                "-d",
                folder,
                "-a",
                "127.0.0.1",
                "-p",
                $"{port}",
                "--configure-bucket",
                "media"
            )
            .WaitForAsync("listening");
        (project.Environment["QUOIN_ASSETS"], project.Environment["AWS_ENDPOINT_URL"]) = ("s3://media/site", $"http://127.0.0.1:{port}");
        (
            project.Environment["AWS_ACCESS_KEY_ID"],
            project.Environment["AWS_SECRET_ACCESS_KEY"],
            project.Environment["AWS_EC2_METADATA_DISABLED"]
        ) = ("S3RVER", "S3RVER", "true");
    }

    [Theory]
    [InlineData(Engine.Sqlite, false)]
    [InlineData(Engine.Postgres, true)]
    public async Task An_upload_is_named_by_its_content_and_served_in_ranges_for_good(Engine engine, bool usesS3)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Image }", engine);
        if (usesS3)
            await UseS3Async(project);
        var (_, api) = await project.ServeAsync();
        var visitor = api with { Token = null };
        const string Name = "84d89877f0d4041efb6bf91a16f0248f2fd573e6.txt";

        var asset = (
            await api.SendAsync(
                "POST",
                "/api/assets",
                new MultipartFormDataContent
                {
                    { new StringContent("x"), "alt" },
                    { new StringContent("0123456789"), "file", "../../Digits.TXT" },
                }
            )
        ).Expect(201);
        var again = (await api.SendAsync("POST", "/api/assets", new StringContent("0123456789"))).Expect(201);
        var large = (await api.SendAsync("POST", "/api/assets?filename=large.bin", new ByteArrayContent(new byte[40 << 20]))).Expect(201);

        asset
            .Stable()
            .Is(
                $$"""
                {"url":"/assets/{{Name}}","name":"{{Name}}","filename":"Digits.TXT","contentType":"text/plain","size":10,"width":null,"height":null,
                 "alt":"","focus":{"x":0.5,"y":0.5},"placeholder":null,"tags":[],"private":false,"problem":null}
                """
            );
        Assert.Equal(Name, again.Text("name"));
        (await api.GetAsync("/api/assets")).Pluck("size").Is($"[{40 << 20},10]");
        var whole = await visitor.SendAsync("GET", asset.Text("url"));
        Assert.Equal((200, "0123456789", "public, max-age=31536000, immutable"), (whole.Status, whole.Body, whole.Header("Cache-Control")));
        var part = await visitor.SendAsync("GET", asset.Text("url"), null, ("Range", "bytes=2-4"));
        Assert.Equal((206, "234", "bytes 2-4/10"), (part.Status, part.Body, part.Header("Content-Range")));
        Assert.Equal("\0\0", (await visitor.SendAsync("GET", large.Text("url"), null, ("Range", "bytes=-2"))).Body);
        Assert.Equal(304, (await visitor.SendAsync("GET", asset.Text("url"), null, ("If-None-Match", whole.Header("ETag")!))).Status);
        foreach (var name in (string[])[Name.Replace("84", "00"), "..%2Fcontent.db", ".gitignore"])
            (await visitor.SendAsync("GET", $"/assets/{name}")).Refused(404, "asset_not_found");

        Assert.Equal(!usesS3, File.Exists(project.PathOf($".quoin/assets/{Name}")));
        Assert.Contains("and 2 assets", (await project.RunAsync("backup", "backup.zip")).Succeeded().Error);
    }

    [Theory]
    [InlineData("image/svg+xml", "image/svg+xml", null)]
    [InlineData("text/html", "text/html; charset=utf-8", "attachment")]
    [InlineData("text/javascript", "application/octet-stream", "attachment")]
    public async Task Uploaded_markup_is_sandboxed(string sent, string served, string? disposition)
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var asset = (
            await site.Admin.SendAsync(
                "POST",
                "/api/assets",
                new StringContent("<script>alert(1)</script>", new MediaTypeHeaderValue(sent))
            )
        ).Expect(201);

        var download = await site.Admin.SendAsync("GET", asset.Text("url"));

        Assert.Equal(
            (served, disposition, "nosniff"),
            (download.Header("Content-Type"), download.Header("Content-Disposition"), download.Header("X-Content-Type-Options"))
        );
        Assert.StartsWith("sandbox; default-src 'none'", download.Header("Content-Security-Policy"));
    }

    [Theory]
    [InlineData(
        "prices.docx",
        null,
        "504B",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "attachment",
        "prices.docx"
    )]
    [InlineData("a \"b\";\r\nX: é.pdf", null, "00", "application/pdf", "inline", "a \"b\";  X: é.pdf")]
    [InlineData("film.vtt", null, "C3A9", "text/vtt; charset=utf-8", "inline", "film.vtt")]
    [InlineData("old.txt", "text/plain; charset=\"ISO-8859-1\"", "E9", "text/plain; charset=iso-8859-1", "inline", "old.txt")]
    [InlineData("wide.csv", null, "FFFEE900", "text/csv; charset=utf-16le", "attachment", "wide.csv")]
    [InlineData("unknown.txt", "text/plain; charset=\"a; b\"", "E920", "text/plain", "inline", "unknown.txt")]
    [InlineData("song", "audio/flac", "00", "audio/flac", "inline", "song.flac")]
    [InlineData("map.geojson", null, "7B7D", "application/geo+json", "attachment", "map.geojson")]
    public async Task A_download_keeps_its_name_its_type_and_its_charset(
        string filename,
        string? sent,
        string hex,
        string served,
        string disposition,
        string saved
    )
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var content = new ByteArrayContent(Convert.FromHexString(hex))
        {
            Headers = { ContentType = sent is null ? null : MediaTypeHeaderValue.Parse(sent) },
        };
        var asset = (await site.Admin.SendAsync("POST", $"/api/assets?filename={Uri.EscapeDataString(filename)}", content)).Expect(201);

        using var download = await site.Admin.OpenAsync("GET", asset.Text("url"), null, []);

        var headers = download.Content.Headers;
        Assert.Equal(
            (served, disposition, saved),
            ($"{headers.ContentType}", headers.ContentDisposition!.DispositionType, headers.ContentDisposition.FileNameStar)
        );
    }

    [Fact]
    public async Task A_broken_upload_stores_nothing()
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, "");
        var cut = new StringContent(
            "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.png\"\r\n\r\nhalf",
            MediaTypeHeaderValue.Parse("multipart/form-data; boundary=b")
        );

        static MultipartFormDataContent Form(params string[] parts)
        {
            var form = new MultipartFormDataContent();
            foreach (var part in parts)
            {
                if (part == "file")
                    form.Add(new StringContent("x"), part, "a.txt");
                else
                    form.Add(new StringContent("true"), part);
            }
            return form;
        }

        HttpContent[] bodies =
        [
            cut,
            new StringContent(""),
            Form("alt"),
            Form("private", "file"),
            Form("file", "private"),
            Form("file", "file"),
        ];
        foreach (var body in bodies)
            (await site.Admin.SendAsync("POST", "/api/assets", body)).Refused(400, "bad_upload");

        Assert.DoesNotContain(site.Project.Files(), file => file.Contains("assets"));
    }
}
