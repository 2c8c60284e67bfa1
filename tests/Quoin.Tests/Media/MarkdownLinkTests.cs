using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.Publishing;
using Quoin.Tests.Support;

namespace Quoin.Tests.Media;

public sealed class MarkdownLinkTests
{
    private const string Picture = "/assets/0123456789012345678901234567890123456789.png";

    private const string Schema = """
        model Post @preview("/{topic.name}/{slug}") { slug: String  topic: Topic?  body: Markdown  note: String  blocks: Prose[]  next: Post? }
        model Prose @embedded { text: Markdown }
        model Topic { name: String }
        """;

    [Theory, BothEngines]
    public async Task Links_and_pictures_are_resolved_and_nothing_else_is_touched(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var posts = new Editor(site.Admin);
        var topic = (await site.Admin.CreateAsync("Topic", """{"name":"sea","_status":"published"}""")).Id();
        var target = await posts.CreateLiveAsync($$"""{"slug":"a (b)/é","topic":"{{topic}}"}""");
        var (link, path) = ($"entry:{target}", "/sea/a%20%28b%29%2F%C3%A9");
        var full = site.Admin.Url + Picture;
        (string Written, string? Read)[] cases =
        [
            ($"😀 [a]({link}) and [b](<{link}#top> \"title\")", $"😀 [a]({path}) and [b](<{path}#top> \"title\")"),
            (
                $"[a][ref] ![b][pic]\r\n\r\n[ref]: {link}\r\n[pic]: {Picture}?w=3",
                $"[a][ref] ![b][pic]\r\n\r\n[ref]: {path}\r\n[pic]: {full}?w=3"
            ),
            ($"> - one\n>\n>     [![a]({Picture})]({link})", $"> - one\n>\n>     [![a]({full})]({path})"),
            (
                $"| a |\n|---|\n| [a]({link}) |\n\nb[^1]\n\n[^1]: [c]({link})",
                $"| a |\n|---|\n| [a]({path}) |\n\nb[^1]\n\n[^1]: [c]({path})"
            ),
            (
                $"<p><img src=\"{Picture}\"></p>\n\n\tcode\n\nx <a href='{link}'>a</a>",
                $"<p><img src=\"{full}\"></p>\n\n\tcode\n\nx <a href='{path}'>a</a>"
            ),
            ($"`[a]({link})`\n\n```\n![a]({Picture})\n```\n\n    [a]({link})", null),
            ($"![]({link}) [gone](entry:nobody) [no path](entry:{topic}) {link} ![](https://example.com{Picture})", null),
            (string.Concat(Enumerable.Repeat("> ", 5000)) + $"[a]({link})", null),
            (string.Concat(Enumerable.Repeat("[a](", 100_000)) + link, null),
            (string.Concat(Enumerable.Repeat("- a\n", 1_000_000)) + $"[a]({link})", null),
        ];
        foreach (var (written, read) in cases)
        {
            var id = await posts.CreateAsync(new JsonObject { ["body"] = written, ["note"] = written }.ToJsonString());
            var resolved = await posts.ReadAsync($"/{id}?links=true");
            Assert.Equal(read ?? written, resolved.Text("body"));
            Assert.Equal((written, written), (resolved.Text("note"), await posts.TextAsync(id, "body")));
        }
    }

    [Theory, BothEngines]
    public async Task A_link_shows_only_what_its_reader_may_see_and_restricts_no_delete(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (posts, reader) = (new Editor(site.Admin), await site.ClientAsync(Scopes.ContentRead));
        var open = (await site.Admin.CreateAsync("Topic", """{"name":"sea","_status":"published"}""")).Id();
        var hidden = (await site.Admin.CreateAsync("Topic", """{"name":"secret"}""")).Id();
        var renamed = await posts.CreateLiveAsync($$"""{"slug":"old","topic":"{{open}}"}""");
        await posts.DraftAsync(renamed, """{"slug":"new"}""");
        var (draft, underHidden) = (
            await posts.CreateAsync($$"""{"slug":"draft","topic":"{{open}}"}"""),
            await posts.CreateLiveAsync($$"""{"slug":"b","topic":"{{hidden}}"}""")
        );
        var linking = await posts.CreateLiveAsync(
            $$"""{"blocks":[{"text":"[](entry:{{renamed}}) [](entry:{{draft}}) [](entry:{{underHidden}})"}]}"""
        );
        var outer = await posts.CreateLiveAsync($$"""{"next":"{{linking}}"}""");
        async Task<string> TextAsync(ApiClient api, string preview)
        {
            var query = $$"""{"where":{"id":"{{outer}}"},"select":"next.blocks","links":true,"preview":{{preview}} }""";
            return (await api.SendAsync("POST", "/api/query/Post", query)).Expect(200).Items()[0]["next"]!["blocks"]![0].Text("text");
        }

        Assert.Equal($"[](/sea/old) [](entry:{draft}) [](entry:{underHidden})", await TextAsync(reader, "false"));
        Assert.Equal("[](/sea/new) [](/sea/draft) [](/secret/b)", await TextAsync(await site.ClientAsync(Scopes.ContentPreview), "true"));

        var address = $"/api/content/Post/{linking}?links=true";
        Assert.Equal(
            200,
            (
                await reader.SendAsync("GET", address, null, ("If-None-Match", (await reader.SendAsync("GET", address)).Header("ETag")!))
            ).Status
        );
        (await posts.ReadAsync($"/{draft}/uses")).Is(
            $$"""{"usedBy":[{"model":"Post","id":"{{linking}}","field":"blocks","unpublished":false,"release":null}],"uses":1}"""
        );
        Assert.Equal("next", (await posts.ReadAsync($"/{linking}/uses"))["usedBy"]![0].Text("field"));
        (await posts.SendAsync("DELETE", $"/{draft}")).Expect(204);
    }
}
