using Microsoft.AspNetCore.Http;
using Quoin.Content.Entries;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>
/// A tag is <c>"REVISION.SCHEMA"</c>. A sync changes how an entry reads without a new revision, so caches need both
/// parts. <c>If-Match</c> needs only the first, and also takes a plain <c>_rev</c>.
/// </summary>
internal static class EntityTags
{
    /// <param name="id">For a singleton's address, where one entry can take the place of another.</param>
    public static string For(long revision, long schemaVersion, string? id = null) =>
        id is null ? $"\"{revision}.{schemaVersion}\"" : $"\"{revision}.{schemaVersion}.{id}\"";

    public static bool IsCached(HttpRequest request, string tag) =>
        Parts(request.Headers.IfNoneMatch.ToString()).Any(given => given == "*" || given == tag.Trim('"'));

    /// <param name="id">The entry that a singleton's address stands for now.</param>
    public static WriteOptions OptionsOf(Call call, string? id = null)
    {
        bool IsOfAnother(string[] parts) => id is not null && parts is [_, _, var tagged] && tagged != id;
        long RevisionIn(string[] parts) => !IsOfAnother(parts) && long.TryParse(parts[0], out var revision) ? revision : 0;
        var tags = Parts(call.Http.Request.Headers.IfMatch.ToString()).ToList();
        // A tag that is not one of ours matches no revision.
        return DraftOptionsOf(call) with
        {
            Expected = tags is [] or ["*"] ? null : [.. tags.Select(tag => RevisionIn(tag.Split('.')))],
            Merges = call.Flag("merge"),
        };
    }

    public static WriteOptions DraftOptionsOf(Call call)
    {
        var isIncomplete = call.Flag("incomplete");
        return new WriteOptions(call.Flag("draft") || isIncomplete) { IsIncomplete = isIncomplete };
    }

    /// <summary>Proxies that compress a response mark its tag as weak.</summary>
    private static IEnumerable<string> Parts(string header) =>
        header
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(tag => (tag.StartsWith("W/", StringComparison.Ordinal) ? tag[2..] : tag).Trim('"'));
}
