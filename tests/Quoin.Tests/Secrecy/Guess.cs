namespace Quoin.Tests.Secrecy;

/// <summary>
/// A count or a refusal can give a secret away without quoting it. So a right guess and a wrong one must get the same answer.
/// </summary>
/// <param name="Right">The part of the request that is the guess.</param>
internal sealed record Guess(Mark Mark, Probe Probe, string Right)
{
    private static readonly Mark[] InEntries =
    [
        Mark.Draft,
        Mark.DraftBlock,
        Mark.DraftTarget,
        Mark.Archived,
        Mark.UnpublishedChange,
        Mark.OldRevision,
        Mark.Deleted,
        Mark.Retired,
        Mark.Purged,
        Mark.StaffEdit,
    ];

    private static readonly Mark[] InPosts = [Mark.Incomplete, Mark.NeverValid, Mark.ReplacedAutosave, Mark.Pinned, Mark.FormerlyPinned];

    /// <summary>As well formed as the right one.</summary>
    public string Wrong => Right[..^6] + "000000";

    /// <summary>A previewer guesses at words under preview, where they see the most. The others are refused it whatever the word.</summary>
    public static IEnumerable<Guess> AllFor(Role role, Scene scene) =>
        AllIn(scene, Audience.Previewers.Contains(role) ? ["true", scene.Ids["/api/releases"]] : ["false"])
            .Where(guess => !role.MayLearn(guess.Mark));

    private static IEnumerable<Guess> AllIn(Scene scene, string[] previews)
    {
        var (job, key, release) = (scene.Ids["/api/jobs"], scene.Ids["/api/shared"], scene.Ids["/api/releases"]);
        return
        [
            .. from mark in InEntries.Concat(InPosts)
            from model in InPosts.Contains(mark) ? ["Post"] : MarkedProject.Models
            from preview in previews
            from probe in OfWord(model, Marks.TextOf(mark), preview)
            select new Guess(mark, probe, Marks.TextOf(mark)),
            .. from entry in scene.Entries
            where entry.Hides is not null
            from probe in OfEntry(entry)
            select new Guess(entry.Hides!.Value, probe, entry.Id),
            .. from entry in scene.Entries
            where entry is { Model: "Author", Hides: null }
            select new Guess(
                Mark.UnpublishedChange,
                Get("/api/content/Author/count").Asking("where", $$"""{"id":"{{entry.Id}}","_changed":true}"""),
                entry.Id
            ),
            .. from part in (string[])["", "/events", "/share"]
            select new Guess(Mark.OthersUnsavedResult, Get($"/api/jobs/{job}{part}"), job),
            .. OfAssets(scene.Assets),
            new Guess(Mark.WithdrawnShare, Get($"/api/shared/{key}"), key),
            new Guess(Mark.Pinned, Get($"/api/content/Post/count?preview={release}"), release),
            new Guess(Mark.ReleaseName, Get($"/api/releases/{release}"), release),
            new Guess(Mark.DraftSavePosition, Get($"{FeedStream.Path}?after={scene.DraftSavePosition}"), scene.DraftSavePosition),
        ];
    }

    /// <summary>A picture's bytes hold no mark, but without its signature it must be as one that is not there.</summary>
    private static IEnumerable<Guess> OfAssets(PlantedAssets assets) =>
        [
            .. from name in assets.Private
            from query in (string[])["", RouteProbes.Variant, $"{RouteProbes.Variant}&{assets.OtherSignature}"]
            select new Guess(Mark.PrivateContent, Get($"/assets/{name}?{query}"), Path.GetFileNameWithoutExtension(name)),
            .. from mark in (Mark[])[Mark.AssetTag, Mark.DraftAssetAlt, Mark.DraftAssetFilename]
            select new Guess(mark, Get("/api/assets").Asking("search", Marks.TextOf(mark)), Marks.TextOf(mark)),
        ];

    private static IEnumerable<Probe> OfWord(string model, string word, string preview)
    {
        var (count, field) = (Get($"/api/content/{model}/count?preview={preview}"), model == "Author" ? "name" : "title");
        return
        [
            Get($"/api/content/{model}?preview={preview}").Asking("search", word),
            count.Asking("search", word),
            count.Asking("where", $$"""{"{{field}}":"{{word}}"}"""),
            count.Asking("where", $$$"""{"author":{"name":"{{{word}}}"}}"""),
            count.Asking("where", $$"""{"author.name":"{{word}}"}"""),
            count.Asking("where", $$$"""{"author.name":{"not":"{{{word}}}"}}"""),
            count.Asking("where", $$"""{"notes.about.name":"{{word}}"}"""),
            count.Asking("where", $$"""{"posts.title":"{{word}}"}"""),
            McpProbes.Call($"count_{model}", $$"""{"search":"{{word}}","preview":"{{preview}}"}"""),
        ];
    }

    private static IEnumerable<Probe> OfEntry(PlantedEntry entry) =>
        [
            Get(entry.Path),
            Get(entry.Path).With("If-None-Match", "*"),
            Get($"{entry.Path}?preview=true"),
            Get($"{entry.Path}?incomplete=true"),
            Get($"{entry.Path}/uses"),
            Get($"/api/entries/{entry.Id}"),
            Get($"/api/entries/{entry.Id}?preview=true"),
            Get($"/api/releases?entry={entry.Id}"),
            Get($"/api/content/{entry.Model}/count").Asking("where", $$"""{"id":"{{entry.Id}}","_changed":true}"""),
            Get($"/api/content/{entry.Model}/count?preview=true").Asking("where", $$$"""{"id":"{{{entry.Id}}}","_status":{"not":null}}"""),
            Get("/api/content/Author/count").Asking("where", $$$"""{"posts":{"has":"{{{entry.Id}}}"}}"""),
            Get($"/api/content/{entry.Model}/count").Asking("where", $$"""{"id":"{{entry.Id}}"}"""),
            new Probe("", "POST", $"/api/compose/{entry.Model}", $$"""{"prompt":"Again","entry":"{{entry.Id}}","save":false}"""),
            McpProbes.Call($"get_{entry.Model}", $$"""{"id":"{{entry.Id}}"}"""),
        ];

    private static Probe Get(string path) => new("", "GET", path);
}
