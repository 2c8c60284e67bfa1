using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Content.Credentials;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Content;

internal static class EntryRoutes
{
    public const string Entries = "/api/content/{model}";
    public const string OneEntry = Entries + "/{id}";

    public static readonly Route[] All =
    [
        new("GET", "/api/content", Scopes.ContentRead, ListModelsAsync),
        new(
            "GET",
            Entries,
            Scopes.ContentRead,
            ListAsync,
            "where",
            "search",
            "select",
            "include",
            "orderBy",
            "limit",
            "offset",
            "cursor",
            "draft"
        ),
        new("GET", Entries + "/count", Scopes.ContentRead, CountAsync, "where", "search", "draft"),
        new("GET", OneEntry, Scopes.ContentRead, GetAsync, "select", "include", "draft"),
        new("GET", "/api/entries/{id}", Scopes.ContentRead, LocateAsync),
        new("POST", Entries, Scopes.ContentWrite, CreateAsync, "draft"),
        new("PATCH", OneEntry, Scopes.ContentWrite, UpdateAsync, "draft"),
        new("DELETE", OneEntry, Scopes.ContentWrite, DeleteAsync, "draft"),
        new("POST", OneEntry + "/publish", Scopes.ContentWrite, call =>
            WriteAsync(call, writer => writer.PublishAsync(call.Model, call.Id, EntityTags.OptionsOf(call)))
        ),
    ];

    public static string LocationOf(string model, string id) => $"/api/content/{Uri.EscapeDataString(model)}/{id}";

    public static async Task WriteAsync(Call call, Func<EntryWriter, Task<Entry>> write, int status = StatusCodes.Status200OK)
    {
        var (entry, version) = await call.Store.WriteAsync(call.Caller.Actor, async writer => (await write(writer), writer.Schema.Version));
        call.Response.Headers.ETag = EntityTags.For(entry.Revision, version);
        if (status == StatusCodes.Status201Created)
            call.Response.Headers.Location = LocationOf(entry.Collection.Name, entry.Id);
        await call.ReplyAsync(entry.ToJson(), status);
    }

    private static EntryQuery QueryOf(Call call) =>
        !call.Http.Request.QueryString.HasValue
            ? EntryQuery.All
            : new EntryQuery
            {
                Where = call.Query("where") is { } where
                    ? JsonText.Parse(where, "where") ?? throw BadQuery.At("where", "wrong_type", "Expected an object, got null.")
                    : null,
                Search = call.Query("search"),
                Select = call.Query("select"),
                Include = call.Query("include"),
                OrderBy = call.Query("orderBy"),
                Limit = call.Limit,
                Offset = call.Number("offset", int.MaxValue) ?? 0,
                Cursor = call.Cursor,
                IsDraft = call.Flag("draft"),
            };

    private static async Task ListModelsAsync(Call call) =>
        await call.ReplyAsync(
            new JsonObject
            {
                ["items"] = new JsonArray([
                    .. (await call.Store.SchemaAsync()).Collections.Select(collection => new JsonObject
                    {
                        ["name"] = collection.Name,
                        ["fields"] = new JsonArray([
                            .. collection.Model.Fields.Select(field => new JsonObject
                            {
                                ["name"] = field.Name,
                                ["type"] = field.Type.ToString(),
                                ["required"] = field.IsRequired,
                            }),
                        ]),
                    }),
                ]),
            }
        );

    private static async Task ListAsync(Call call)
    {
        var query = QueryOf(call);
        using var body = new JsonBody(call.Response);
        await call.QueryAsync(async reader =>
        {
            await reader.ListAsync(reader.Schema.Require(call.Model), query, body.Writer, body.FlushIfFullAsync);
            return true;
        });
        await body.EndAsync();
    }

    private static async Task CountAsync(Call call) =>
        await call.ReplyAsync(
            new JsonObject
            {
                ["count"] = await call.QueryAsync(reader => reader.CountAsync(reader.Schema.Require(call.Model), QueryOf(call))),
            }
        );

    private static async Task GetAsync(Call call)
    {
        var query = QueryOf(call);
        using var body = new JsonBody(call.Response);
        var tag = await call.QueryAsync(async reader =>
            EntityTags.For(await reader.GetAsync(reader.Schema.Require(call.Model), call.Id, query, body.Writer), reader.Schema.Version)
        );

        call.Response.Headers.ETag = tag;
        call.Response.Headers.CacheControl = "private, no-cache";
        // Included entries change without this one's tag changing.
        if (query.Include is null && call.Http.Request.Headers.IfNoneMatch.Count > 0 && EntityTags.IsCached(call.Http.Request, tag))
            call.Response.StatusCode = StatusCodes.Status304NotModified;
        else
            await body.EndAsync();
    }

    private static async Task LocateAsync(Call call)
    {
        var entry = await call.QueryAsync(reader => reader.FindAsync(call.Id)) ?? throw Entry.NotFound("entry", call.Id);
        await call.ReplyAsync(new JsonObject { ["model"] = entry.Collection.Name });
    }

    private static async Task CreateAsync(Call call)
    {
        var options = new WriteOptions(call.Flag("draft"));
        var body = await WritesOf(call).WithPipesAsync(call.Model, null, await call.BodyAsync(), options.IsDraft);
        await WriteAsync(call, writer => writer.CreateAsync(call.Model, body, options), StatusCodes.Status201Created);
    }

    private static async Task UpdateAsync(Call call)
    {
        var options = EntityTags.OptionsOf(call);
        var body = await WritesOf(call).WithPipesAsync(call.Model, call.Id, await call.BodyAsync(), options.IsDraft);
        await WriteAsync(call, writer => writer.UpdateAsync(call.Model, call.Id, body, options));
    }

    private static async Task DeleteAsync(Call call)
    {
        await WritesOf(call).RunAsync(writer => writer.DeleteAsync(call.Model, call.Id, EntityTags.OptionsOf(call)));
        call.NoContent();
    }

    private static EntryWrites WritesOf(Call call) => new(call.Backend, call.Caller, call.Http.RequestAborted);
}
