using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Tests.StoreModel.Reference;
using Quoin.Tests.Support;

namespace Quoin.Tests.StoreModel;

/// <summary>Callers who keep a copy of what they may read, and rely on the change feed to say when to read again.</summary>
internal sealed class FeedFollowers(RealStore server)
{
    private static readonly Scopes[] Callers = [Scopes.ContentRead, Scopes.ContentPreview, Scopes.ContentWrite];

    private readonly Dictionary<Scopes, long> positions = [];
    private readonly Dictionary<(Scopes, string Id), JsonNode?> copies = [];

    public static async Task<FeedFollowers> StartAsync(RealStore server)
    {
        var followers = new FeedFollowers(server);
        foreach (var caller in Callers)
            followers.positions[caller] = (long)(await server.SendAsync(caller, "GET", "/api/changes")).Expect(200)["position"]!;
        return followers;
    }

    /// <summary>What is wrong with the feed since the last call, or null.</summary>
    /// <param name="isReset">The step was one that a reset follows, though no entry reads differently.</param>
    public async Task<string?> CheckAsync(ReferenceStore reference, bool isReset)
    {
        foreach (var caller in Callers)
        {
            var answer = await server.SendAsync(caller, "GET", $"/api/changes?after={positions[caller]}");
            if ((answer.Status == 200 ? Check(reference, caller, answer.Json, isReset) : "is refused") is { } fault)
                return $"The feed of {caller} {fault}: {answer.Body}";
        }
        return null;
    }

    private string? Check(ReferenceStore reference, Scopes caller, JsonNode page, bool isReset)
    {
        if ((long)page["position"]! < positions[caller])
            return "goes back";
        positions[caller] = (long)page["position"]!;

        var hasReset = page.Items().Any(item => item.Text("type") == "reset" && item["model"] is null);
        if (isReset && !hasReset)
            return "has no reset";

        var reads = new ReferenceReads(reference, caller);
        foreach (var entry in reference.Entries)
        {
            var (before, now) = (copies.GetValueOrDefault((caller, entry.Id)), reads.AllOf(entry));
            copies[(caller, entry.Id)] = now;
            var hasChanged = !JsonNode.DeepEquals(before, now);
            var told = page.Items().LastOrDefault(item => $"{item["id"]}" == entry.Id);
            var due = $"{(now is null ? "removed" : "changed")} {reference.Shape[entry.Model].Name}";

            if (told is null && hasChanged && !hasReset)
                return $"should say of {entry.Id} {due}";
            if (told is not null && !hasChanged && caller == Scopes.ContentRead)
                return $"should say nothing of {entry.Id}";
            if (told is not null && $"{told["type"]} {told["model"]}" != due)
                return $"should say of {entry.Id} {due}";
        }
        return null;
    }
}
