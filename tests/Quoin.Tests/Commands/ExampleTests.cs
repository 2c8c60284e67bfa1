using System.Text.RegularExpressions;
using Quoin.Tests.Support;

namespace Quoin.Tests.Commands;

public sealed class ExampleTests
{
    [Theory]
    [InlineData("blog", "Post", 2)]
    [InlineData("presentation", "Deck", 0)]
    public async Task Each_template_works_as_written_and_init_never_overwrites(string template, string model, int seeded)
    {
        await using var project = new Sandbox();
        project.Write("README.md", "mine");

        (await project.RunAsync("init", "--template", template)).Succeeded();
        Assert.Contains("init never overwrites", (await project.RunAsync("init", "--template", template)).Exited(1).Error);

        Assert.Equal("mine", project.Read("README.md"));
        (await project.RunAsync("check", "--json")).Succeeded().Json.Is("[]");
        var (dev, api) = await project.DevAsync();
        await dev.WaitForAsync("sample: placeholder content");
        (await api.SendAsync("POST", $"/api/compose/{model}", """{"prompt":"Tides"}""")).Expect(201);
        (await api.GetAsync($"/api/content/{model}/count"))["count"].Is($"{seeded + 1}");
    }

    [Theory, BothEngines]
    public async Task The_example_site_renders_through_the_generated_client(Engine engine)
    {
        await using var project = new Sandbox();
        if (engine == Engine.Postgres)
            project.Environment["QUOIN_DATABASE"] = await SharedPostgres.NewDatabaseAsync();
        project.Copy("examples/site");
        var (_, api) = await project.DevAsync();
        (await project.TscAsync()).Succeeded();
        (project.Environment["CONTENT_URL"], project.Environment["CONTENT_TOKEN"], project.Environment["PORT"]) = (
            api.Url,
            await project.TokenAsync("content:read"),
            "0"
        );
        var site = new ApiClient(
            (await project.StartProgram("node", "dist/site/server.js").WaitForAsync(@"(http://\S+)\n")).Groups[1].Value,
            null
        );
        async Task<string> TextAsync(string path) =>
            Regex.Replace(Regex.Match((await site.SendAsync("GET", path)).Body, "<main>(.*)</main>").Groups[1].Value, "(<[^>]*>)+", "|");

        Assert.Equal(
            "|Tidelines|Notes from the edge of the land.|Short pieces about |shores|, birds, boats and weather.|From the journal|Reading a tide table|Two highs, two lows, and why they come later every day."
                + "|The harbour café opens at five|Where the forecast is discussed before anyone casts off.|Time and tide wait for no one. |Proverb|",
            await TextAsync("/")
        );
        Assert.Equal(
            "|Results for “CAFE &#60;”|The harbour café opens at five|Where the forecast is discussed before anyone casts off.|",
            await TextAsync("/search?q=CAFE+<")
        );
        Assert.Equal(404, (await site.SendAsync("GET", "/posts/sea-fog")).Status);
        var picture = Regex.Match((await site.SendAsync("GET", "/posts/waders-in-winter")).Body, "<img src=\"([^\"]+)").Groups[1].Value;
        Assert.Equal(project.Read("pictures/headland.svg"), (await new ApiClient(picture, null).SendAsync("GET", "")).Body);

        var published = await api.UpdateAsync(
            "Post",
            "sea-fog",
            $$"""{"body":"{{string.Join(' ', Enumerable.Repeat("fog", 500))}}","_status":"published"}"""
        );
        Assert.StartsWith(
            $"|Why sea fog arrives on warm days|The harbour desk · {published.Text("updatedAt")[..10]} · 3 min|fog",
            await TextAsync("/posts/sea-fog")
        );
        (await api.SendAsync("POST", "/api/compose/Walk", """{"prompt":"A short loop"}""")).Expect(201);
    }
}
