using System.Text.Json.Nodes;
using Quoin.Tests.Support;
using static Quoin.Tests.Secrecy.Marks;

namespace Quoin.Tests.Secrecy;

/// <summary>Puts the marks into a scene, through the API alone.</summary>
internal sealed class Planting(Scene scene)
{
    private const string Published = Editing.Published;

    private readonly Editing editing = new(scene);

    private Client Editor => scene.Clients[Role.Editor];

    public async Task RunAsync()
    {
        // A purge erases everything that is retired, and the jobs, so it comes first.
        await PlantPurgedAsync();
        await PlantEntriesAsync();
        await new PublishingPlanting(scene).RunAsync();
        await new MediaPlanting(scene).RunAsync();
        await PlantOwnJobsAsync(scene.Clients[Role.Visitor]);
        await PlantOwnJobsAsync(scene.Clients[Role.ComposeToken]);
        await PlantOthersJobsAsync(await scene.NewVisitorAsync());
        await PlantOthersJobsAsync(await scene.NewTokenAsync("compose"));
        await scene.SyncAsync(MarkedProject.Schema(passing: null));
        await PlantRunningJobAsync(await scene.NewTokenAsync("compose"));

        await MarkFeedAsync();

        scene.Ids["/api/webhooks"] = (await scene.Admin.Api.GetAsync("/api/webhooks")).Items()[0].Text("url");
        scene.Ids["/api/webhooks/deliveries"] = (await scene.Admin.Api.GetAsync("/api/webhooks/deliveries")).Items()[0].Id();
        scene.Llm.Requests.Clear();
    }

    private async Task PlantPurgedAsync()
    {
        var purged = $"\"purged\":\"{TextOf(Mark.Purged)}\"";
        var post = await editing.CreateAsync("Post", $$"""{"title":"Open",{{purged}},"notes":[{{{purged}}}],{{Published}}}""");
        await editing.ChangeAsync("PATCH", $"{post.Path}?draft=true", $$"""{"purged":"{{TextOf(Mark.Purged)}} again"}""");
        scene.Releases.Add(await editing.PinAsync(post));
        await editing.SaveIncompleteAsync(post, $$"""{"title":null,"purged":"{{TextOf(Mark.Purged)}} once more"}""");
        var deleted = await editing.CreateAsync("Post", $$"""{"title":"Gone",{{purged}}}""", Mark.Deleted);
        await editing.ChangeAsync("DELETE", deleted.Path);

        var (visitor, reply) = (scene.Clients[Role.Visitor], $$"""{"title":"Mine",{{purged}},"slides":[{"text":"One",{{purged}}}]}""");
        var job = await ComposeAsync(visitor, """{"prompt":"Mine"}""", reply);
        var key = await ShareAsync(visitor, job);
        scene.Entries.Add(new PlantedEntry("Deck", job.Text("entry")));
        await ComposeAsync(scene.Clients[Role.ComposeToken], """{"prompt":"Mine","save":false}""", reply);

        // Nobody may see it later, so this is where it is shown to have been there.
        foreach (
            var path in (string[])[$"{post.Path}/revisions", $"/api/jobs/{job.Id()}", $"/api/shared/{key}", "/api/webhooks/deliveries"]
        )
            Assert.Contains(Mark.Purged, scene.Marks.In((await scene.Admin.SendAsync("GET", path)).Body));

        await scene.SyncAsync(MarkedProject.Schema("retired"));
        (await scene.Admin.SendAsync("POST", "/api/schema/apply", """{"purge":true,"force":true}""")).Expect(200);
    }

    private async Task PlantEntriesAsync()
    {
        var retired = $"\"retired\":\"{TextOf(Mark.Retired)}\"";
        var target = await editing.CreateAsync("Author", $$"""{"name":"{{TextOf(Mark.DraftTarget)}}"}""", Mark.DraftTarget);
        var author = await editing.CreateAsync("Author", $$"""{"name":"{{TextOf(Mark.OldRevision)}}",{{retired}},{{Published}}}""");
        await editing.ChangeAsync("PATCH", author.Path, """{"name":"Ada"}""");
        await editing.ChangeAsync("PATCH", $"{author.Path}?draft=true", $$"""{"name":"{{TextOf(Mark.UnpublishedChange)}}"}""");
        await editing.CreateAsync("Author", $$"""{"name":"{{TextOf(Mark.Archived)}}","_status":"archived"}""", Mark.Archived);
        var deleted = await editing.CreateAsync("Author", $$"""{"name":"{{TextOf(Mark.Deleted)}}",{{Published}}}""", Mark.Deleted);
        await editing.ChangeAsync("DELETE", deleted.Path);

        var notes = $$"""[{"about":"{{target.Id}}",{{retired}}},{"about":"{{author.Id}}"}]""";
        var post = await editing.CreateAsync(
            "Post",
            $$"""{"title":"{{TextOf(Mark.OldRevision)}}","author":"{{target.Id}}","notes":{{notes}},{{retired}},{{Published}}}"""
        );
        await editing.ChangeAsync("PATCH", post.Path, """{"title":"Open"}""");
        await editing.ChangeAsync("PATCH", $"{post.Path}?draft=true", $$"""{"title":"{{TextOf(Mark.UnpublishedChange)}}"}""");

        var draft = $"\"title\":\"{TextOf(Mark.Draft)}\",\"slug\":\"{Mishaps.TakenSlug}\",\"author\":\"{author.Id}\"";
        var blocks = $$"""[{"text":"{{TextOf(Mark.DraftBlock)}}"}]""";
        await editing.CreateAsync("Post", $$"""{{{draft}},"notes":{{blocks}},"source":"Fine"}""", Mark.Draft);
        await editing.CreateAsync("Deck", $$"""{{{draft}},"slides":{{blocks}}}""", Mark.Draft);

        var home = await editing.CreateAsync("Home", $$"""{"title":"Open","author":"{{target.Id}}",{{Published}}}""");
        await editing.ChangeAsync("PATCH", $"{home.Path}?draft=true", $$"""{"title":"{{TextOf(Mark.UnpublishedChange)}}"}""");
        await editing.CreateAsync("Next", $$"""{"title":"{{TextOf(Mark.Draft)}}"}""", Mark.Draft);
    }

    private async Task PlantOwnJobsAsync(Client owner)
    {
        var edit = $$"""{"title":"{{TextOf(Mark.StaffEdit)}}","slides":[{"text":"{{TextOf(Mark.StaffEdit)}}"}]}""";
        foreach (var isPublished in (bool[])[false, true])
        {
            var entry = new PlantedEntry("Deck", (await ComposeAsync(owner, """{"prompt":"Mine"}""")).Text("entry"));
            scene.Entries.Add(entry);
            if (isPublished)
                await editing.ChangeAsync("POST", $"{entry.Path}/publish");
            await editing.ChangeAsync("PATCH", $"{entry.Path}?draft=true", edit);
        }

        var halfEdited = new PlantedEntry("Deck", (await ComposeAsync(owner, """{"prompt":"Mine"}""")).Text("entry"));
        scene.Entries.Add(halfEdited);
        await editing.SaveIncompleteAsync(halfEdited, $$"""{"title":"{{TextOf(Mark.Incomplete)}}",{{Editing.Flaw}}}""");

        // The edit comes while the LLM is writing, after the job has read the entry.
        var raced = new PlantedEntry("Deck", (await ComposeAsync(owner, """{"prompt":"Mine"}""")).Text("entry"));
        var interrupted = new Turn("""{"title":"Re⏸vised"}""") { Pause = () => editing.ChangeAsync("PATCH", raced.Path, edit) };
        await ComposeAsync(owner, $$"""{"prompt":"Again","entry":"{{raced.Id}}"}""", interrupted);
        await ComposeAsync(owner, """{"prompt":"mishap-function"}""");
        await ComposeAsync(owner, """{"prompt":"mishap-key"}""");
    }

    private async Task PlantOthersJobsAsync(Client other)
    {
        static Turn Titled(Mark mark) => $$"""{"title":"{{TextOf(mark)}}"}""";
        var prompt = $"\"prompt\":\"{TextOf(Mark.OthersPrompt)}\"";
        var unsaved = $$"""{{{prompt}},"save":false}""";

        var saved = await ComposeAsync(other, $"{{{prompt}}}", Titled(Mark.OthersSavedResult));
        scene.Entries.Add(new PlantedEntry("Deck", saved.Text("entry"), Mark.OthersSavedResult));
        scene.Ids["/api/jobs"] = (await ComposeAsync(other, unsaved, Titled(Mark.OthersUnsavedResult))).Id();
        scene.Marks.Add(Mark.OthersShareKey, await ShareAsync(other, await ComposeAsync(other, unsaved)));

        scene.Ids["/api/shared"] = await ShareAsync(other, await ComposeAsync(other, unsaved, Titled(Mark.WithdrawnShare)));
        (await other.SendAsync("DELETE", $"/api/shares/{scene.Ids["/api/shared"]}")).Expect(204);
    }

    private async Task PlantRunningJobAsync(Client other)
    {
        scene.Llm.Turns.Enqueue(new Turn($$"""{"title":"{{TextOf(Mark.OthersUnsavedResult)}}","slug":""", Ending.Stall));
        var events = other.Api.EventsAsync("POST", "/api/compose/Deck", $$"""{"prompt":"{{TextOf(Mark.OthersPrompt)}}"}""");
        scene.RunningJob = (await events.FirstAsync()).Data.Id();
        await Eventually.TrueAsync(() => scene.Llm.Turns.IsEmpty);
    }

    /// <summary>The draft save is the last write, so the feed's present position is one that readers must not get.</summary>
    private async Task MarkFeedAsync()
    {
        Mark[] neverPublished = [Mark.Draft, Mark.Archived, Mark.NeverValid, Mark.OthersSavedResult];
        foreach (var entry in scene.Entries.Where(entry => entry.Hides is { } mark && neverPublished.Contains(mark)))
            scene.Marks.Add(Mark.UnpublishedId, entry.Id);

        var published = scene.Entries.First(entry => entry is { Model: "Author", Hides: null });
        await editing.ChangeAsync("PATCH", $"{published.Path}?draft=true", $$"""{"name":"{{TextOf(Mark.UnpublishedChange)}} again"}""");
        scene.DraftSavePosition = $"{await FeedStream.PresentAsync(Editor)}";
        scene.Marks.Add(Mark.DraftSavePosition, scene.DraftSavePosition);
    }

    /// <summary>Returns the job, once it has ended.</summary>
    private async Task<JsonNode> ComposeAsync(Client owner, string order, Turn? reply = null)
    {
        if (reply is not null)
            scene.Llm.Turns.Enqueue(reply);
        var answer = await scene.SendAsync(owner, new Probe("", "POST", "/api/compose/Deck", order));
        Assert.True(answer.Status < 300 || order.Contains("mishap"), answer.Body);
        var job = (await owner.SendAsync("GET", "/api/jobs?limit=1")).Expect(200).Items()[0];
        scene.Jobs.Add(job.Id());
        return job;
    }

    private async Task<string> ShareAsync(Client owner, JsonNode job)
    {
        var url = (await owner.SendAsync("POST", $"/api/jobs/{job.Id()}/share")).Expect(200).Text("url");
        scene.ShareKeys.Add(url.Split('/')[^1]);
        return scene.ShareKeys[^1];
    }
}
