using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>The pages are walked behind a real proxy in studio/tests/basePath.test.js.</summary>
public sealed class BasePathTests
{
    [Fact]
    public async Task Links_and_cookies_carry_the_base_path_and_stored_paths_do_not()
    {
        await using var project = await Sandbox.CreateAsync("model Post { cover: Image }");
        project.Environment["QUOIN_BASE_PATH"] = "site/cms/";
        var (token, server) = (await project.TokenAsync(), project.Start("serve", "--port", "0"));
        var link = await server.WaitForAsync(@"((http://[\d.:]+)/site/cms)(/studio/enter/\S+)\s");
        var (api, withoutPath) = (new ApiClient(link.Groups[1].Value, token), new ApiClient(link.Groups[2].Value, token));

        var upload = await api.SendAsync("POST", "/api/assets?filename=a.png", new ByteArrayContent(FakeLlm.Png));
        var stored = upload.Json.Text("url");
        var post = await api.SendAsync("POST", "/api/content/Post", $$"""{"cover":"{{stored}}"}""");
        var entered = await (api with { Token = null }).SendAsync("GET", link.Groups[3].Value);

        Assert.StartsWith("/assets/", stored);
        Assert.Equal(($"/site/cms{stored}", stored), (upload.Header("Location"), post.Json.Text("cover")));
        Assert.Equal($"/site/cms/api/content/Post/{post.Json.Id()}", post.Header("Location"));
        Assert.Equal(
            ("/site/cms/studio", "/site/cms/studio"),
            (entered.Header("Location"), (await api.SendAsync("GET", "")).Header("Location"))
        );
        Assert.Contains("path=/site/cms;", entered.Header("Set-Cookie"));
        (await api.GetAsync("/api/openapi.json"))["servers"].Is("""[{"url":"/site/cms"}]""");
        Assert.Equal((200, 200), ((await api.SendAsync("GET", stored)).Status, (await withoutPath.SendAsync("GET", stored)).Status));

        (project.Environment["QUOIN_URL"], project.Environment["QUOIN_TOKEN"]) = (api.Url, token);
        project.WriteSchema("model Post { cover: Image  title: String }");
        (await project.RunAsync("sync")).Succeeded();
        await api.CreateAsync("Post", """{"title":"Tea"}""");
    }

    [Theory]
    [InlineData("https://example.com/cms")]
    [InlineData("/a/../b")]
    [InlineData("/a\"b")]
    public async Task What_is_not_a_plain_path_is_refused(string path)
    {
        await using var project = await Sandbox.CreateAsync("model A { a: Int }", syncs: false);
        project.Environment["QUOIN_BASE_PATH"] = path;

        Assert.Contains("It is a path such as /cms", (await project.RunAsync("serve", "--port", "0")).Exited(1).Error);
    }
}
