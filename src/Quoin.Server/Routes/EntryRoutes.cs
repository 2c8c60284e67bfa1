using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Application.Writing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Queries;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class EntryRoutes
{
    public const string Entries = "/api/content/{model}";
    public const string OneEntry = Entries + "/{id}";

    private static readonly string[] ListParameters =
    [
        "where",
        "search",
        "select",
        "include",
        "orderBy",
        "limit",
        "offset",
        "cursor",
        "draft",
        "preview",
        "total",
        "collation",
        "links",
    ];

    public static readonly Route[] All =
    [
        new("GET", "/api/content", Scopes.ContentRead, ListModelsAsync),
        new("GET", Entries, Scopes.ContentRead, call => ListAsync(call, QueryOf(call)), ListParameters),
        new("POST", "/api/query/{model}", Scopes.ContentRead, QueryAsync),
        new("GET", Entries + "/count", Scopes.ContentRead, CountAsync, "where", "search", "draft", "preview"),
        new("GET", OneEntry, Scopes.ContentRead, call => GetAsync(call), "select", "include", "draft", "preview", "incomplete", "links"),
        new("GET", OneEntry + "/uses", Scopes.ContentWrite, UsesAsync),
        new("GET", "/api/entries/{id}", Scopes.ContentRead, LocateAsync, "preview"),
        new("POST", Entries, Scopes.ContentWrite, CreateAsync, "draft", "incomplete"),
        new("PATCH", OneEntry, Scopes.ContentWrite, UpdateAsync, "draft", "merge", "incomplete"),
        new("DELETE", OneEntry, Scopes.ContentWrite, DeleteAsync, "draft"),
    ];

    public static string LocationOf(string model, string id) => $"/api/content/{Uri.EscapeDataString(model)}/{id}";

    public static Task ReplyAsync(Call call, Written written, int status = StatusCodes.Status200OK, bool tagsId = false)
    {
        var entry = written.Entry;
        call.Response.Headers.ETag = EntityTags.For(entry.Revision, written.SchemaVersion, tagsId ? entry.Id : null);
        if (status == StatusCodes.Status201Created)
            call.Response.Headers.Location = call.LinkTo(LocationOf(entry.Collection.Name, entry.Id));
        return call.ReplyAsync(entry.ToJson(), status);
    }

    private static EntryQuery QueryOf(Call call) =>
        !call.Http.Request.QueryString.HasValue
            ? EntryQuery.All
            : new EntryQuery
            {
                Where = WhereOf(call),
                Search = call.Query("search"),
                Select = EntryQuery.Names(call.Query("select")),
                Include = EntryQuery.Names(call.Query("include")),
                OrderBy = EntryQuery.Names(call.Query("orderBy")),
                IsNatural = EntryQuery.IsNaturalIn(call.Query("collation")),
                WantsTotal = call.Flag("total"),
                Limit = call.Limit,
                Offset = call.Number("offset", int.MaxValue) ?? 0,
                Cursor = call.Cursor,
                IsDraft = call.Flag("draft"),
                Preview = EntryQuery.PreviewIn(call.Query("preview")),
                IsIncomplete = call.Flag("incomplete"),
                ResolvesLinks = call.Flag("links"),
                Origin = call.Origin,
            };

    /// <summary>A mistake in the body is refused as it would be in the address.</summary>
    private static EntryQuery QueryIn(JsonNode? body, string origin)
    {
        try
        {
            var given = new JsonFields(body, "The query", ListParameters);
            return EntryQuery.From(given) with { ResolvesLinks = given.Flag("links") == true, Origin = origin };
        }
        catch (QuoinException refusal) when (refusal is { Failure: Failure.Invalid, Errors: [var error] })
        {
            throw BadQuery.At(error.Path, error.Code, error.Message);
        }
    }

    private static JsonNode? WhereOf(Call call) =>
        call.Query("where") is { } where
            ? JsonText.Parse(where, "where") ?? throw BadQuery.At("where", "wrong_type", "Expected an object, got null.")
            : null;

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

    private static async Task ListAsync(Call call, EntryQuery query)
    {
        using var body = new JsonBody(call.Response, call.Backlog);
        await call.Store.Entries.ListAsync(call.Caller, call.Model, query, body, call.Http.RequestAborted);
        await body.EndAsync();
    }

    private static async Task QueryAsync(Call call)
    {
        var query = QueryIn(await call.BodyAsync(), call.Origin);
        await call.RepeatableAsync(_ => ListAsync(call, query));
    }

    private static async Task CountAsync(Call call) =>
        await call.ReplyAsync(
            new JsonObject
            {
                ["count"] = await call.QueryAsync(reader => reader.CountAsync(reader.Schema.Require(call.Model), QueryOf(call))),
            }
        );

    /// <param name="findId">For an address that names no entry.</param>
    public static async Task GetAsync(Call call, Func<EntryReader, EntryQuery, Task<string?>>? findId = null)
    {
        var query = QueryOf(call);
        using var body = new JsonBody(call.Response, call.Backlog);
        var tag = await call.QueryAsync(async reader =>
        {
            var found = findId is null ? null : await findId(reader, query);
            var revision = await reader.GetAsync(reader.Schema.Require(call.Model), found ?? call.Id, query, body.Writer);
            return EntityTags.For(revision, reader.Schema.Version, found);
        });

        call.Response.Headers.ETag = tag;
        call.Response.Headers.CacheControl = "private, no-cache";
        if (query.HoldsWithItsRevision && call.Http.Request.Headers.IfNoneMatch.Count > 0 && EntityTags.IsCached(call.Http.Request, tag))
            call.Response.StatusCode = StatusCodes.Status304NotModified;
        else
            await body.EndAsync();
    }

    private static async Task UsesAsync(Call call) =>
        await call.ReplyAsync(
            await call.QueryAsync(async reader =>
                await (await reader.UsesOfAsync(reader.Schema.Require(call.Model), call.Id)).ToJsonAsync()
            )
        );

    private static async Task LocateAsync(Call call)
    {
        var entry = await call.QueryAsync(reader => reader.FindAsync(call.Id, QueryOf(call))) ?? throw Entry.NotFound("entry", call.Id);
        await call.ReplyAsync(new JsonObject { ["model"] = entry.Collection.Name });
    }

    private static async Task CreateAsync(Call call)
    {
        var options = EntityTags.DraftOptionsOf(call);
        await ReplyAsync(
            call,
            await call.Writes.SaveAsync(call.Model, null, await call.BodyAsync(), options),
            StatusCodes.Status201Created
        );
    }

    private static async Task UpdateAsync(Call call)
    {
        var options = EntityTags.OptionsOf(call);
        await ReplyAsync(call, await call.Writes.SaveAsync(call.Model, call.Id, await call.BodyAsync(), options));
    }

    private static Task DeleteAsync(Call call) =>
        call.NoContentAsync(call.Writes.DeleteAsync(call.Model, call.Id, EntityTags.OptionsOf(call)));
}
