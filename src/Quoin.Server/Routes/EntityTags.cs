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
    public static string For(long revision, long schemaVersion) => $"\"{revision}.{schemaVersion}\"";

    public static bool IsCached(HttpRequest request, string tag) =>
        Parts(request.Headers.IfNoneMatch.ToString()).Any(given => given == "*" || given == tag.Trim('"'));

    public static WriteOptions OptionsOf(Call call)
    {
        var tags = Parts(call.Http.Request.Headers.IfMatch.ToString()).ToList();
        // A tag that is not one of ours matches no revision.
        return new WriteOptions(
            call.Flag("draft"),
            tags is [] or ["*"] ? null : [.. tags.Select(tag => long.TryParse(tag.Split('.')[0], out var revision) ? revision : 0)],
            call.Flag("merge")
        );
    }

    /// <summary>Proxies that compress a response mark its tag as weak.</summary>
    private static IEnumerable<string> Parts(string header) =>
        header
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(tag => (tag.StartsWith("W/", StringComparison.Ordinal) ? tag[2..] : tag).Trim('"'));
}
