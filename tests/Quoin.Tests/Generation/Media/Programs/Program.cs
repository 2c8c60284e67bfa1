using Quoin.Client;
using Quoin.Client.Media;
using Quoin.Generated;

var http = new HttpClient { BaseAddress = new Uri(args[0]) };
var client = new QuoinClient(http, args[1]);

var uploaded = await client.Assets.UploadAsync(File.OpenRead("harbour.png"), "harbour.png");
var picture = await client.Assets.UpdateAsync(
    uploaded.Name,
    new()
    {
        Alt = "Harbour",
        Focus = new(0.25, 1),
        Tags = ["sea"],
    }
);
Console.WriteLine($"uploaded {uploaded.ContentType} {uploaded.Width}x{uploaded.Height}, described {picture.Alt} {picture.Tags.Single()}");

var author = await client.Author.CreateAsync(new() { Portrait = picture.Url });
var plain = await client.Post.CreateAsync(
    new()
    {
        Slug = "tides",
        Cover = picture.Url,
        Papers = [picture.Url, "https://other.example/a.pdf"],
        Badge = "none",
        Author = author,
        Blocks = [new Photo { Content = picture.Url }],
    }
);
Console.WriteLine($"plain {plain.Cover == picture.Url}, not included {plain is { IncludedCover: null, IncludedPapers: null }}");

var query = new Query { Include = "cover,papers,badge,author.portrait,blocks.content" };
var post = (await client.Post.FindByIdAsync(plain.Id, query))!;
var (cover, photo, portrait) = (post.IncludedCover!, (Photo)post.Blocks[0], post.Author?.Entry?.IncludedPortrait);
Console.WriteLine(
    $"included {post.Cover == picture.Url} {cover.Alt} {cover.Width}, nested {photo.IncludedContent?.Height}, through a reference {portrait?.Width}"
);
Console.WriteLine(
    $"list {post.Papers.Count} {post.IncludedPapers?[0]?.Filename} {post.IncludedPapers?[1]?.Url}, word {post.Badge} {post.IncludedBadge is null}"
);

await client.Settings.UpdateAsync(new());
var empty = (await client.Settings.GetAsync(new() { Include = "logo" }))!;
var previewed = await client.Post.Preview().FindByIdAsync(post.Id, query);
Console.WriteLine($"empty \"{empty.Logo}\" {empty.IncludedLogo is null}, previewed {previewed?.IncludedCover?.Alt}");
var written = await client.Post.UpdateAsync(post.Id, new() { Blocks = [photo, photo] });
Console.WriteLine($"written back {written.Blocks.SequenceEqual([plain.Blocks[0], plain.Blocks[0]])}");

string Short(string addresses) => addresses.Replace(picture.Url, "");
var square = new ImageOptions
{
    Width = 10,
    Height = 10,
    Fit = "cover",
};
var variant = Pictures.Url(cover, square with { Format = "webp" });
Console.WriteLine($"url {Short(variant)} {(await http.GetAsync(variant)).Content.Headers.ContentType}");
Console.WriteLine($"set {Short(Pictures.SrcSet(cover, square, [100, 10, 200]))}");
Console.WriteLine($"too large {Short(Pictures.Url(post.Cover, square with { Width = 8192, Height = 2048 }))}");
const string Foreign = "https://other.example/assets/a.png";
Console.WriteLine($"foreign {Pictures.Url(Foreign, square)} \"{Pictures.SrcSet(Foreign)}\"");

var secret = await client.Assets.UploadAsync(File.OpenRead("harbour.png"), isPrivate: true);
var answers = await Task.WhenAll(http.GetAsync(secret.Url), http.GetAsync(secret.SignedUrl), http.GetAsync(Pictures.Url(secret, square)));
Console.WriteLine($"private {string.Join(' ', answers.Select(answer => answer.StatusCode))}");

var linking = await client.Post.CreateAsync(new() { Body = $"[Tides](entry:{post.Id})" });
var (linked, usage) = (await client.Post.FindByIdAsync(linking.Id, new() { Links = true }), await client.Post.UsesAsync(post.Id));
Console.WriteLine($"links {linked?.Body}, {usage.Uses} use in {usage.UsedBy.Single().Field}");

var listed = await client.Assets.ListAsync(search: "arbo", tag: "sea", accept: "image/*");
var users = (await client.Assets.GetAsync(picture.Name)).UsedBy!.Select(use => use.Model).Distinct().Order();
Console.WriteLine($"listed {listed.Items.Single().Filename}, used in {string.Join(' ', users)}");
Console.WriteLine($"refused {await RefusalAsync(client.Assets.DeleteAsync(picture.Name))}");
var replaced = await client.Assets.ReplaceAsync(picture.Name, secret.Name);
await client.Assets.DeleteAsync(secret.Name, force: true);
Console.WriteLine($"replaced {replaced}, then {await RefusalAsync(client.Assets.GetAsync(secret.Name))}");

static async Task<string> RefusalAsync(Task call)
{
    try
    {
        await call;
        return "nothing";
    }
    catch (QuoinException refusal)
    {
        return refusal.Code;
    }
}
