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

    /// <summary>As well formed as the right one.</summary>
    public string Wrong => Right[..^6] + "000000";

    public static IEnumerable<Guess> AllIn(Scene scene)
    {
        var (job, key) = (scene.Ids["/api/jobs"], scene.Ids["/api/shared"]);
        return
        [
            .. from mark in InEntries
            from model in MarkedProject.Models
            from probe in OfWord(model, Marks.TextOf(mark))
            select new Guess(mark, probe, Marks.TextOf(mark)),
            .. from entry in scene.Entries
            where entry.Hides is not null
            from probe in OfEntry(entry)
            select new Guess(entry.Hides!.Value, probe, entry.Id),
            .. from part in (string[])["", "/events", "/share"]
            select new Guess(Mark.OthersUnsavedResult, Get($"/api/jobs/{job}{part}"), job),
            new Guess(Mark.WithdrawnShare, Get($"/api/shared/{key}"), key),
        ];
    }

    private static IEnumerable<Probe> OfWord(string model, string word)
    {
        var (count, field) = (Get($"/api/content/{model}/count"), model == "Author" ? "name" : "title");
        return
        [
            Get($"/api/content/{model}").Asking("search", word),
            count.Asking("search", word),
            count.Asking("where", $$"""{"{{field}}":"{{word}}"}"""),
            count.Asking("where", $$$"""{"author":{"name":"{{{word}}}"}}"""),
            count.Asking("where", $$"""{"author.name":"{{word}}"}"""),
            count.Asking("where", $$$"""{"author.name":{"not":"{{{word}}}"}}"""),
            count.Asking("where", $$"""{"notes.about.name":"{{word}}"}"""),
            count.Asking("where", $$"""{"posts.title":"{{word}}"}"""),
            McpProbes.Call($"count_{model}", $$"""{"search":"{{word}}"}"""),
        ];
    }

    private static IEnumerable<Probe> OfEntry(PlantedEntry entry) =>
        [
            Get(entry.Path),
            Get(entry.Path).With("If-None-Match", "*"),
            Get($"/api/entries/{entry.Id}"),
            Get("/api/content/Author/count").Asking("where", $$$"""{"posts":{"has":"{{{entry.Id}}}"}}"""),
            Get($"/api/content/{entry.Model}/count").Asking("where", $$"""{"id":"{{entry.Id}}"}"""),
            new Probe("", "POST", $"/api/compose/{entry.Model}", $$"""{"prompt":"Again","entry":"{{entry.Id}}","save":false}"""),
            McpProbes.Call($"get_{entry.Model}", $$"""{"id":"{{entry.Id}}"}"""),
        ];

    private static Probe Get(string path) => new("", "GET", path);
}
