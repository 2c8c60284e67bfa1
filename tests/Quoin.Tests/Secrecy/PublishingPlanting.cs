using Quoin.Tests.Support;
using static Quoin.Tests.Secrecy.Editing;
using static Quoin.Tests.Secrecy.Marks;

namespace Quoin.Tests.Secrecy;

/// <summary>Plants the marks of incomplete saves and of releases.</summary>
internal sealed class PublishingPlanting(Scene scene)
{
    private readonly Editing editing = new(scene);

    /// <summary>It is published, so its posts lead a reader towards the marks.</summary>
    private PlantedEntry Author => scene.Entries.First(entry => entry is { Model: "Author", Hides: null });

    public async Task RunAsync()
    {
        await PlantIncompleteAsync();
        await PlantPinsAsync();
        await PlantFailureAsync();
    }

    /// <summary>Each has a field that is to be retired, since a sync has to take that out of saves and pins too.</summary>
    private string PostWith(Mark mark, string more = "\"slug\":null") =>
        $$"""{"title":"{{TextOf(mark)}}","author":"{{Author.Id}}","retired":"{{TextOf(Mark.Retired)}}",{{more}}}""";

    private async Task PlantIncompleteAsync()
    {
        var post = await editing.CreateAsync("Post", $$"""{"title":"Open",{{Published}}}""");

        // Another author's save stays in history.
        await new Editing(scene, Role.WriteToken).SaveIncompleteAsync(post, PostWith(Mark.ReplacedAutosave, Flaw));

        // Its notes are still wanted after the next save, so the store cannot simply delete the revision.
        await editing.SaveIncompleteAsync(post, PostWith(Mark.ReplacedAutosave, """ "notes":[{"text":"Kept"}]"""));
        await editing.SaveIncompleteAsync(post, $$"""{"title":"{{TextOf(Mark.Incomplete)}}"}""");

        await editing.CreateAsync("Post", PostWith(Mark.NeverValid, Flaw), Mark.NeverValid, "?incomplete=true");
        var home = scene.Entries.First(entry => entry.Model == "Home");
        await editing.SaveIncompleteAsync(home, $$"""{"title":"{{TextOf(Mark.Incomplete)}}","author":"{{new string('0', 26)}}"}""");
    }

    private async Task PlantPinsAsync()
    {
        var post = await editing.CreateAsync("Post", $$"""{"title":"Open",{{Published}}}""");
        Task DraftAsync(Mark mark) => editing.ChangeAsync("PATCH", $"{post.Path}?draft=true", PostWith(mark));

        await DraftAsync(Mark.FormerlyPinned);
        var goneOut = await editing.PinAsync(post);
        await editing.ChangeAsync("POST", $"/api/releases/{goneOut}/publish");
        await editing.ChangeAsync("PATCH", post.Path, """{"title":"Open"}""");

        await DraftAsync(Mark.FormerlyPinned);
        var (deleted, waiting) = (await editing.PinAsync(post), await editing.PinAsync(post));
        await editing.ChangeAsync("DELETE", $"/api/releases/{deleted}");

        await DraftAsync(Mark.Pinned);
        await editing.ChangeAsync("PATCH", $"/api/releases/{waiting}", $$"""{"repin":true,"at":"{{Scene.FarOff}}"}""");
        await DraftAsync(Mark.UnpublishedChange);
        scene.Ids["/api/releases"] = waiting;
        scene.Releases.AddRange(waiting, goneOut, deleted);
    }

    private async Task PlantFailureAsync()
    {
        var draft = await editing.CreateAsync("Post", PostWith(Mark.Deleted), Mark.Deleted);
        var release = await editing.PinAsync(draft);
        await editing.ChangeAsync("DELETE", draft.Path);
        (await scene.Admin.SendAsync("POST", $"/api/releases/{release}/publish")).Expect(422);

        var error = (await scene.Admin.Api.GetAsync($"/api/releases/{release}"))["error"];
        scene.Marks.Add(Mark.ReleaseError, error.Items("errors")[0].Text("message"));
        scene.Marks.Add(Mark.DeletedDraftId, draft.Id);
        scene.Releases.Add(release);
    }
}
