using System.Text.Json.Nodes;
using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>The writes that marks are planted with. Each must succeed.</summary>
internal sealed class Editing(Scene scene, Role role = Role.Editor)
{
    public const string Published = "\"_status\":\"published\"";

    /// <summary>A draft of each model has this slug, so it is a problem in any other entry.</summary>
    public const string Flaw = $"\"slug\":\"{Mishaps.TakenSlug}\"";

    public async Task<PlantedEntry> CreateAsync(string model, string body, Mark? hides = null, string query = "")
    {
        var created = await ChangeAsync("POST", $"/api/content/{model}{query}", body);
        scene.Entries.Add(new PlantedEntry(model, created.Id(), hides));
        return scene.Entries[^1];
    }

    public async Task<JsonNode> ChangeAsync(string method, string path, string? body = null)
    {
        var answer = await scene.Clients[role].SendAsync(method, path, body);
        Assert.True(answer.Status < 300, answer.Body);
        return answer.Expect(answer.Status);
    }

    /// <summary>A save that leaves the entry with problems.</summary>
    public async Task SaveIncompleteAsync(PlantedEntry entry, string body)
    {
        var saved = await ChangeAsync("PATCH", $"{entry.Path}?incomplete=true", body);
        Assert.NotEmpty(saved.Items("_problems"));
    }

    /// <summary>Returns the id of a new release.</summary>
    public async Task<string> PinAsync(params PlantedEntry[] entries)
    {
        var listed = string.Join(',', entries.Select(entry => entry.InRelease()));
        var release = $$"""{"name":"{{Marks.TextOf(Mark.ReleaseName)}}","entries":[{{listed}}]}""";
        return (await ChangeAsync("POST", "/api/releases", release)).Id();
    }
}
