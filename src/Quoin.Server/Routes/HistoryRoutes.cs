using Quoin.Content.Callers;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class HistoryRoutes
{
    public static readonly Route[] All =
    [
        new("GET", EntryRoutes.OneEntry + "/revisions", Scopes.ContentWrite, ListAsync, "limit", "cursor"),
        new("GET", EntryRoutes.Entries + "/deleted", Scopes.ContentWrite, ListDeletedAsync, "limit", "cursor"),
        new("POST", EntryRoutes.OneEntry + "/revisions/{rev}/restore", Scopes.ContentWrite, RestoreAsync, "draft"),
    ];

    private static async Task ListAsync(Call call)
    {
        var page = await call.QueryAsync(reader =>
            reader.History.ListAsync(reader.Schema.Require(call.Model), call.Id, call.Limit, call.Cursor)
        );
        await call.ReplyAsync(page.ToJson(revision => revision.ToJson()));
    }

    private static async Task ListDeletedAsync(Call call)
    {
        var page = await call.QueryAsync(reader =>
            reader.History.ListDeletedAsync(reader.Schema.Require(call.Model), call.Limit, call.Cursor)
        );
        await call.ReplyAsync(page.ToJson(revision => revision.ToJson()));
    }

    private static async Task RestoreAsync(Call call)
    {
        var revision = long.TryParse(call.Part("rev"), out var number) ? number : 0;
        await EntryRoutes.ReplyAsync(call, await call.Writes.RestoreAsync(call.Model, call.Id, revision, EntityTags.OptionsOf(call)));
    }
}
