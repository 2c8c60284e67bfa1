using Microsoft.AspNetCore.Http;
using Quoin.Content.Callers;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>A singleton's entry without its id. Everything else is done at the entry's own address.</summary>
internal static class SingletonRoutes
{
    private const string Path = "/api/singletons/{model}";

    public static readonly Route[] All =
    [
        new(
            "GET",
            Path,
            Scopes.ContentRead,
            call => EntryRoutes.GetAsync(call, (reader, query) => RequireIdAsync(reader, call.Model, query)),
            "select",
            "include",
            "links",
            "draft",
            "preview",
            "incomplete"
        ),
        new("PATCH", Path, Scopes.ContentWrite, UpdateAsync, "draft", "merge", "incomplete"),
    ];

    private static async Task<string?> RequireIdAsync(EntryReader reader, string model, EntryQuery query) =>
        await reader.SingletonIdAsync(reader.Schema.Require(model), query)
        ?? throw new QuoinException(Failure.NotFound, "entry_not_found", $"There is no {model} yet, or it is not published.");

    private static async Task UpdateAsync(Call call)
    {
        var body = await call.BodyAsync();
        var inAnyState = new EntryQuery { IsIncomplete = true };
        Task<string?> FindIdAsync() => call.QueryAsync(reader => reader.SingletonIdAsync(reader.Schema.Require(call.Model), inAnyState));
        async Task SaveAsync(string? id)
        {
            var options = EntityTags.OptionsOf(call, id);
            if (id is null && call.Http.Request.Headers.IfMatch.Count > 0)
                throw new QuoinException(
                    Failure.Stale,
                    "stale_revision",
                    $"There is no {call.Model} now. Repeat the change without If-Match."
                );

            var written = await call.Writes.SaveAsync(call.Model, id, body, options);
            await EntryRoutes.ReplyAsync(call, written, id is null ? StatusCodes.Status201Created : StatusCodes.Status200OK, tagsId: true);
        }

        try
        {
            await SaveAsync(await FindIdAsync());
        }
        catch (QuoinException overtaken) when (overtaken.Code is "singleton_exists" or "entry_not_found")
        {
            await SaveAsync(await FindIdAsync());
        }
    }
}
