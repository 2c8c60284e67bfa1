using Quoin.Client;
using Quoin.Generated;

var http = new HttpClient(new BreaksOnce()) { BaseAddress = new Uri(args[0]) };
var client = new QuoinClient(http, args[1]);
var (epoch, later) = (DateTimeOffset.UnixEpoch, new DateTimeOffset(2100, 1, 1, 1, 0, 0, TimeSpan.FromHours(1)));

// A model's name is not ambiguous, and a collection still has the type that programs have written down.
Change note = await client.Change.CreateAsync(new() { Note = "Mine" });
Collection<Post, PostInput, PostUpdate> posts = client.Post;

var ada = await client.Author.CreateAsync(new() { Name = "Ada", Born = new(1815, 12, 10) }, "published");
var post = await posts.CreateAsync(
    new()
    {
        Title = "Tides",
        Views = 1,
        Author = ada,
        At = epoch,
        Tone = Tone.Formal,
        Seo = new() { Text = "Sea", Checked = epoch },
    },
    "published"
);

var (half, problems) = await client.Post.Incomplete.CreateAsync(
    new()
    {
        Title = "T",
        Seo = new(),
        Blocks = [new LinkIncomplete()],
    }
);
Console.WriteLine(
    $"half {half.Title} {half.Views}, unset {half is { Author: null, At: null, Seo.Checked: null, Blocks: [LinkIncomplete { Until: null }] }}, {problems.Count} problems"
);
var read = await client.Post.Incomplete.FindByIdAsync(half.Id);
Console.WriteLine($"read back {read?.Problems.SequenceEqual(problems)}, hidden {await posts.FindByIdAsync(half.Id) is null}");

var broken = await client.Post.Incomplete.UpdateAsync(
    post.Id,
    new()
    {
        At = null,
        Seo = new() { Text = "Salt" },
    },
    post.Revision,
    merge: true
);
var (valid, all) = (await posts.RevisionsAsync(post.Id), await client.Post.Incomplete.RevisionsAsync(post.Id));
Console.WriteLine(
    $"history {valid.Items.Single().Action}, or {string.Join(' ', all.Items.Select(item => $"{item.Action}:{item.Incomplete}"))}"
);
await RefusedAsync(() => posts.RestoreAsync(post.Id, broken.Entry.Revision));
Console.WriteLine($"restored without {(await client.Post.Incomplete.RestoreAsync(post.Id, broken.Entry.Revision)).Problems.Single().Path}");

var site = new QuoinClient(http, (await client.PreviewTokenAsync(TimeSpan.FromMinutes(10))).Token);
var shown = await site.Post.Preview().FindByIdAsync(post.Id, new() { Include = "author" });
var amongMany = new { id = new { @in = Enumerable.Range(0, 2000).Select(i => $"other{i}").Append(half.Id) } };
Console.WriteLine(
    $"preview {shown?.Seo?.Text} by {shown?.Author?.Entry?.Name}, {await client.Post.Preview().CountAsync()} for {await posts.CountAsync()}, long query {await client.Post.Preview().CountAsync(amongMany)}"
);
await posts.DiscardChangesAsync(post.Id);
Console.WriteLine($"discarded, so {(await client.Post.Preview().FindByIdAsync(post.Id))?.Seo?.Text}");
await client.Settings.UpdateIncompleteAsync(new() { Name = "Site" });
Console.WriteLine(
    $"singleton {(await client.Settings.PreviewAsync())?.Name} without {(await client.Settings.GetIncompleteAsync())?.Problems.Single().Path}, hidden {await client.Settings.GetAsync() is null}"
);

var start = (await client.ChangesAsync()).Position;
Console.WriteLine($"unpublished {(await client.Change.UnpublishAsync((await client.Change.PublishAsync(note.Id)).Id)).EntryStatus}");
var (passed, schedule) = (await client.Change.PublishAtAsync(note.Id, epoch), (await client.Change.UnpublishAtAsync(note.Id, later))!);
Console.WriteLine($"at once {passed is null}, {schedule.State} {schedule.Entries[0].Action} {schedule.At == later}");
Console.WriteLine($"taken back {(await client.Releases.UpdateAsync(schedule.Id, new() { At = null })).State}");
await client.Releases.DeleteAsync(schedule.Id);

await client.Author.UpdateAsync(ada.Id, new() { Name = "Lovelace" }, draft: true);
var release = await client.Releases.CreateAsync("Spring", [new("Author", ada.Id)], later);
Console.WriteLine(
    $"release {(await client.Releases.ListAsync("scheduled", ada.Id)).Items.Single().Name}, {(await client.Releases.GetAsync(release.Id)).Problems?.Count} problems, shows {(await client.Author.Preview(release.Id).FindFirstAsync())?.Name}"
);
Console.WriteLine($"{(await client.Releases.PublishAsync(release.Id)).State}, {(await client.Releases.RevertAsync(release.Id)).State}");

var listed = (await client.ChangesAsync(start)).Items;
var followed = await client.FollowAsync(start).Take(listed.Count).ToListAsync();
Console.WriteLine(
    $"followed {listed.Count > 1 && followed.SequenceEqual(listed)}, resumed {BreaksOnce.ResumedFrom == $"{listed[0].Position}"}"
);
await RefusedAsync(async () => await new QuoinClient(http, "unknown").FollowAsync().FirstAsync());

static async Task RefusedAsync(Func<Task> call)
{
    try
    {
        await call();
    }
    catch (QuoinException refusal)
    {
        Console.WriteLine($"refused {refusal.Code}");
    }
}

/// <summary>Ends the first stream of changes after "ready" and one change, in the middle of the next event.</summary>
internal sealed class BreaksOnce() : DelegatingHandler(new SocketsHttpHandler())
{
    private int streams;

    public static string? ResumedFrom { get; private set; }

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        var response = await base.SendAsync(request, cancellation);
        if (response.Content.Headers.ContentType?.MediaType != "text/event-stream")
            return response;
        if (++streams > 1)
        {
            ResumedFrom = request.Headers.GetValues("Last-Event-ID").Single();
            return response;
        }

        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(cancellation));
        var text = "";
        while (text.Split("data:").Length <= 3)
            text += await reader.ReadLineAsync(cancellation) + "\n";
        return new() { Content = new StringContent(text[..^10]) };
    }
}
