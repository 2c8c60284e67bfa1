using System.Text;
using System.Text.Json.Nodes;
using Quoin.Tests.Media;
using Quoin.Tests.Support;
using static Quoin.Tests.Secrecy.Marks;

namespace Quoin.Tests.Secrecy;

/// <summary>The names of the planted assets.</summary>
/// <param name="Unused">A text that no entry holds.</param>
/// <param name="Published">A picture that a published entry holds.</param>
/// <param name="Drafted">A picture that nothing published holds. The same goes for the two private ones.</param>
/// <param name="OtherSignature">The query that opens another private file, which every reader may have.</param>
internal sealed record PlantedAssets(
    string Unused,
    string Published,
    string Drafted,
    string PrivateText,
    string PrivatePicture,
    string OtherSignature
)
{
    public string[] Private => [PrivateText, PrivatePicture];

    public string[] All => [Unused, Published, Drafted, .. Private];
}

/// <summary>Plants the marks of assets and of links in Markdown.</summary>
internal sealed class MediaPlanting(Scene scene)
{
    private readonly Editing editing = new(scene);

    public async Task RunAsync()
    {
        var post = await PlantLinksAsync();
        await PlantAssetsAsync(post);
    }

    /// <summary>Returns a published post, each of whose links leads to a path with a mark in it.</summary>
    private async Task<PlantedEntry> PlantLinksAsync()
    {
        static string Slug(Mark mark) => $"\"slug\":\"{TextOf(mark)}\"";
        var draft = await editing.CreateAsync("Author", $$"""{"name":"Linked",{{Slug(Mark.DraftSlug)}}}""", Mark.DraftSlug);
        var changed = scene.Entries.First(entry => entry is { Model: "Author", Hides: null });
        await editing.ChangeAsync("PATCH", changed.Path, """{"slug":"ada"}""");
        await editing.ChangeAsync("PATCH", $"{changed.Path}?draft=true", $"{{{Slug(Mark.ChangedSlug)}}}");
        var hidden = scene.Entries.First(entry => entry.Hides == Mark.DraftTarget);
        await editing.ChangeAsync("PATCH", hidden.Path, $"{{{Slug(Mark.DraftTargetSlug)}}}");

        var post = await editing.CreateAsync("Post", $$"""{"title":"Open","slug":"open","author":"{{hidden.Id}}",{{Editing.Published}}}""");
        var body = string.Join(' ', ((PlantedEntry[])[draft, changed, post]).Select(entry => $"[See](entry:{entry.Id})"));
        await editing.ChangeAsync("PATCH", post.Path, $$"""{"body":"{{body}}"}""");

        // A previewer also finds the slugs in their own entries, so this is where the links are shown to lead to them.
        var previewed = await scene.Clients[Role.PreviewToken].Api.GetAsync($"{post.Path}?preview=true&links=true");
        Assert.Equal([Mark.DraftSlug, Mark.ChangedSlug, Mark.DraftTargetSlug], scene.Marks.In(previewed.Text("body")));
        return post;
    }

    /// <summary>A download that is no picture gives its file name to whoever has the address, so a public text has no mark in its own.</summary>
    private async Task PlantAssetsAsync(PlantedEntry post)
    {
        var unused = await UploadAsync("Open to all"u8.ToArray(), "open.txt");
        await UploadAsync(Media.Pictures.Png(1), $"{TextOf(Mark.AssetFilename)}.png");
        var published = await UploadAsync(Media.Pictures.Png(2), "open.png");
        var forReaders = await UploadPrivateAsync("For every reader"u8.ToArray(), "readers.txt");
        var drafted = await UploadAsync(Media.Pictures.Png(3), $"{TextOf(Mark.DraftAssetFilename)}.png");
        var privateText = await UploadPrivateAsync(
            Encoding.UTF8.GetBytes(TextOf(Mark.PrivateContent)),
            $"{TextOf(Mark.DraftAssetFilename)}.txt"
        );
        var privatePicture = await UploadPrivateAsync(Media.Pictures.Quarters().PngsaveBuffer(), "private.png");

        await editing.ChangeAsync("PATCH", post.Path, Holding(published, forReaders).ToJsonString());
        var unpublished = Holding(drafted, privateText, privatePicture);
        await editing.ChangeAsync("PATCH", $"{post.Path}?draft=true", unpublished.ToJsonString());
        unpublished["body"] = $"[Read]({privateText.Text("url")}) ![Look]({privatePicture.Text("url")}?w=8)";
        var draft = scene.Entries.First(entry => entry is { Model: "Post", Hides: Mark.Draft });
        await editing.ChangeAsync("PATCH", draft.Path, unpublished.ToJsonString());

        // These come once the assets are in use, since the change feed then names their users.
        foreach (var asset in (JsonNode[])[unused, published, drafted, forReaders])
            await DescribeAsync(asset, $$"""{"tags":["{{TextOf(Mark.AssetTag)}}"]}""");
        foreach (var asset in (JsonNode[])[drafted, privateText])
            await DescribeAsync(asset, $$"""{"alt":"{{TextOf(Mark.DraftAssetAlt)}}"}""");

        // A variant that is in the cache needs the signature as much as a new one.
        await scene.Admin.Api.FetchAsync($"{privatePicture.Text("signedUrl")}&{RouteProbes.Variant}");
        scene.Marks.Add(Mark.PrivateContent, privatePicture.Text("placeholder"));
        foreach (var asset in (JsonNode[])[privateText, privatePicture])
            scene.Marks.Add(Mark.PrivateSignature, $"{asset.Text("name")}?expires=");

        scene.Assets = new PlantedAssets(
            unused.Text("name"),
            published.Text("name"),
            drafted.Text("name"),
            privateText.Text("name"),
            privatePicture.Text("name"),
            forReaders.Text("signedUrl").Split('?')[1]
        );
    }

    private static JsonObject Holding(JsonNode cover, params JsonNode[] papers) =>
        new() { ["cover"] = cover.Text("url"), ["papers"] = papers.ToArray(paper => paper!["url"]) };

    private Task<JsonNode> UploadAsync(byte[] content, string filename) => scene.Admin.Api.UploadAsync(content, filename);

    private async Task<JsonNode> UploadPrivateAsync(byte[] content, string filename)
    {
        var asset = await scene.Admin.Api.UploadAsync(content, filename, "&private=true");
        scene.Marks.Add(Mark.SigningSecret, await scene.SecretOfAsync(asset.Text("name")));
        return asset;
    }

    private Task<JsonNode> DescribeAsync(JsonNode asset, string body) =>
        editing.ChangeAsync("PATCH", $"/api/assets/{asset.Text("name")}", body);
}
