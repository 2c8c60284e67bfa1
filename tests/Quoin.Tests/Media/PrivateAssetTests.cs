using Quoin.Content.Assets;
using Quoin.Content.Callers;
using Quoin.Tests.Support;
using static Quoin.Tests.Media.Pictures;

namespace Quoin.Tests.Media;

public sealed class PrivateAssetTests
{
    private const string Schema = "model Post { scan: Image  body: Markdown }";

    [Theory, BothEngines]
    public async Task Only_the_signed_address_from_a_read_serves_one_and_only_until_it_runs_out(Engine engine)
    {
        await using var site = await Site.StartAsync(engine, Schema);
        var (asset, twin) = (
            await site.Admin.UploadAsync(Png(), "a.png", "&private=true"),
            await site.Admin.UploadAsync(Png(), "a.png", "&private=true")
        );
        var url = asset.Text("url");
        var id = (await site.Admin.CreateAsync("Post", $$"""{"scan":"{{url}}","body":"![]({{url}}?w=20)","_status":"published"}""")).Id();
        var reader = await site.ClientAsync(Scopes.ContentRead);

        var read = await reader.GetAsync($"/api/content/Post/{id}?include=scan&links=true");

        var signed = read["scan"].Text("url");
        Assert.Equal(Png(), (await reader.FetchAsync(signed)).Bytes);
        Assert.Equal(
            20,
            NetVips.Image.NewFromBuffer((await reader.FetchAsync(new Uri(read.Text("body")[4..^1]).PathAndQuery)).Bytes).Width
        );
        Assert.InRange(
            int.Parse((await reader.SendAsync("GET", $"{signed}&w=20")).Header("Cache-Control")!.Split('=')[1].Split(',')[0], null),
            44 * 60,
            3600
        );
        Assert.Contains("private", (await reader.SendAsync("GET", signed)).Header("Cache-Control"));
        string[] useless =
        [
            url,
            $"{url}?w=20",
            signed.Replace("expires=1", "expires=2"),
            signed[..^1],
            signed.Replace(url, twin.Text("url")),
        ];
        foreach (var address in useless)
            (await site.Admin.SendAsync("GET", address)).Refused(404, "asset_not_found");
        var secret = (await site.Backend.Media.FindAsync(asset.Text("name")))!.Secret!;
        var old = Signatures.Add(url, asset.Text("name"), secret, DateTime.UtcNow.AddMinutes(-61));
        (await reader.SendAsync("GET", $"{old}&w=20")).Refused(403, "address_expired");

        (await site.Admin.UpdateAsync("Post", id, read)).Fields().Is($$"""{"scan":"{{url}}","body":"![]({{url}}?w=20)"}""");
        Assert.Equal($"![]({url})", (await site.Admin.UpdateAsync("Post", id, $$"""{"body":"![]({{reader.Url}}{{url}})"}""")).Text("body"));
        var reordered = signed.Replace("?", "?w=3&") + "&h=4#top";
        Assert.Equal($"{url}?w=3&h=4#top", (await site.Admin.UpdateAsync("Post", id, $$"""{"scan":"{{reordered}}"}""")).Text("scan"));
        Assert.Equal(url, (await site.Admin.UpdateAsync("Post", id, $$"""{"scan":"{{asset["signedUrl"]}}"}""")).Text("scan"));
    }

    [Theory, BothEngines]
    public async Task A_backup_keeps_it_private_with_all_that_was_said_of_it(Engine engine)
    {
        await using var site = await Site.StartAsync(Engine.Sqlite, Schema);
        var asset = await site.Admin.UploadAsync(Png(), "a.png", "&private=true");
        var path = $"/api/assets/{asset.Text("name")}";
        await site.Admin.CreateAsync("Post", $$"""{"scan":"{{asset["url"]}}"}""");
        var before = (await site.Admin.SendAsync("PATCH", path, """{"alt":"Mine","tags":["a"],"focus":{"x":0.1,"y":0.9}}""")).Expect(200);
        await site.Store.BackUpAsync(Site.Operator, site.Backend.Media.Files, site.Project.PathOf("all.zip"));

        await using var copy = await Site.StartAsync(engine, "");
        await copy.Store.RestoreAsync(Site.Operator, copy.Backend.Media.Files, site.Project.PathOf("all.zip"));

        (await copy.Admin.GetAsync(path)).Without("signedUrl").Is(before.Without("signedUrl"));
        Assert.Equal(Png(), (await copy.Admin.FetchAsync(before.Text("signedUrl"))).Bytes);
        (await copy.Admin.SendAsync("GET", asset.Text("url"))).Refused(404, "asset_not_found");
    }
}
