using Quoin.Client;
using Quoin.Generated;

var client = new QuoinClient(new HttpClient { BaseAddress = new Uri(args[0]) }, args[1]);

var author = await client.Author.CreateAsync(new() { Name = "Ada" });
var created = await client.Post.CreateAsync(
    new()
    {
        Title = "Tides",
        Author = author,
        Rating = 4.5,
        Tone = Tone.Formal,
        PublishAt = new DateTimeOffset(2026, 3, 1, 0, 0, 0, TimeSpan.Zero),
        Blocks = [new Prose { Text = "Hi" }],
    }
);
var post = (await client.Post.FindByIdAsync(created.Id, new() { Include = "author" }))!;
Console.WriteLine(
    $"created {post.Title} by {post.Author?.Entry?.Name}, {post.EntryStatus} {post.Revision}, {post.PublishAt:O}, {post.Blocks[0].GetType().Name} {((Prose)post.Blocks[0]).Align}"
);

var updated = await client.Post.UpdateAsync(post.Id, new() { Rating = null, Views = 7 }, ifRevision: 1);
Console.WriteLine($"updated rating {updated.Rating?.ToString() ?? "unset"}, views {updated.Views}, revision {updated.Revision}");
await RefusedAsync(() => client.Post.DeleteAsync(post.Id, ifRevision: 1));
await RefusedAsync(() => client.Post.CreateAsync(new() { Title = new string('x', 201) }));

await client.BatchAsync([
    new
    {
        op = "create",
        model = "Post",
        data = new { title = "B" },
    },
    new
    {
        op = "create",
        model = "Post",
        data = new { title = "C" },
    },
]);
var found = await client.Post.FindManyAsync(new() { Where = new { views = new { gt = 1 } }, Select = "title" });
var walked = await client.Post.IterateAsync(new() { Limit = 2 }).CountAsync();
Console.WriteLine(
    $"found {found.Count} of {await client.Post.CountAsync()}, walked {walked}, missing {await client.Post.FindByIdAsync("missing") is null && await client.Post.FindByIdAsync("Count") is null}"
);

var amongMany = new { id = new { @in = Enumerable.Range(0, 9000).Select(i => $"other{i}").Append(post.Id) } };
var page = await client.Post.FindPageAsync(
    new()
    {
        Where = amongMany,
        Collation = "natural",
        OrderBy = "author.name",
        Total = true,
    }
);
var other = await client.Post.CreateAsync(new() { Title = "Merged", Extra = System.Text.Json.Nodes.JsonNode.Parse("""{"a":1}""") });
other = await client.Post.UpdateAsync(other.Id, new() { Extra = System.Text.Json.Nodes.JsonNode.Parse("""{"b":2}""") }, merge: true);
Console.WriteLine($"long query {page.Total} {await client.Post.CountAsync(amongMany)}, merged {other.Extra?.ToJsonString()}");

var history = await client.Post.RevisionsAsync(post.Id);
Console.WriteLine(
    $"history {string.Join(' ', history.Items.Select(revision => revision.Action))}, restored {(await client.Post.RestoreAsync(post.Id, 1)).Rating}"
);
Console.WriteLine(
    $"composed {string.Join(' ', (await client.Quiz.ComposeAsync("Tides")).Questions.Select(question => question.GetType().Name))}"
);

await client.Post.PublishAsync(post.Id);
await client.Post.UpdateAsync(post.Id, new() { Title = "Ebb" }, draft: true);
var (drafts, published) = (await client.Post.FindPageAsync(new() { Draft = true }), await client.Post.FindPageAsync());
Console.WriteLine($"unpublished {drafts.Unpublished?.SequenceEqual([post.Id])}, only on request {published.Unpublished is null}");

var asset = await client.UploadAsync(new MemoryStream("hi"u8.ToArray()), "note.txt");
Console.WriteLine($"uploaded {asset.ContentType} {asset.Size}");

static async Task RefusedAsync(Func<Task> call)
{
    try
    {
        await call();
    }
    catch (QuoinException refusal)
    {
        Console.WriteLine($"refused {refusal.Status} {(refusal.Errors is [var error] ? $"{error.Path} {error.Code}" : refusal.Code)}");
    }
}
