using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Quoin.Application.Publishing;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

/// <summary>Publishing and unpublishing: one entry or a release, now or at a time.</summary>
internal static class PublishingRoutes
{
    private const string Releases = "/api/releases";
    private const string OneRelease = Releases + "/{id}";

    public static readonly Route[] All =
    [
        new("POST", EntryRoutes.OneEntry + "/publish", Scopes.ContentWrite, call => SetStatusAsync(call, publishes: true), "at"),
        new("POST", EntryRoutes.OneEntry + "/unpublish", Scopes.ContentWrite, call => SetStatusAsync(call, publishes: false), "at"),
        new("GET", Releases, Scopes.ContentWrite, ListAsync, "state", "entry", "limit", "cursor"),
        new("POST", Releases, Scopes.ContentWrite, CreateAsync),
        new("GET", OneRelease, Scopes.ContentWrite, async call => await call.ReplyAsync(await call.Releases.ReadAsync(call.Id))),
        new("PATCH", OneRelease, Scopes.ContentWrite, UpdateAsync),
        new("DELETE", OneRelease, Scopes.ContentWrite, call => call.NoContentAsync(call.Releases.DeleteAsync(call.Id))),
        new("POST", OneRelease + "/publish", Scopes.ContentWrite, PublishAsync),
        new("POST", OneRelease + "/revert", Scopes.ContentWrite, async call =>
            await call.ReplyAsync(await call.Releases.RevertAsync(call.Id))
        ),
    ];

    private static async Task SetStatusAsync(Call call, bool publishes)
    {
        await RefuseTimeInBodyAsync(call, "Give it in the address, as ?at=TIME.");
        var (model, id, options) = (call.Model, call.Id, EntityTags.OptionsOf(call));
        var entry = new WantedEntry(model, id, publishes, options.Expected);
        if (AtOf(call) is { } at && await call.Releases.ScheduleAsync(entry, at) is { } release)
            await ReplyWithNewAsync(call, release, StatusCodes.Status202Accepted);
        else
            await EntryRoutes.ReplyAsync(
                call,
                await (publishes ? call.Writes.PublishAsync(model, id, options) : call.Writes.UnpublishAsync(model, id, options))
            );
    }

    private static async Task PublishAsync(Call call)
    {
        await RefuseTimeInBodyAsync(call, "Set it with a PATCH of the release.");
        await call.ReplyAsync(await call.Releases.PublishAsync(call.Id));
    }

    /// <summary>These routes take no body and pass over one, but passing over a time would publish early.</summary>
    private static async Task RefuseTimeInBodyAsync(Call call, string advice)
    {
        JsonNode? body = null;
        try
        {
            if (call.Http.Features.Get<IHttpRequestBodyDetectionFeature>()?.CanHaveBody == true)
                body = await call.BodyAsync();
        }
        catch (QuoinException)
        {
            // What is no JSON holds no time.
        }

        if (body is JsonObject given && given.ContainsKey("at") && !given.ContainsKey(SystemFields.Id))
            throw BadQuery.At("at", "misplaced", $"A time in the body is not read. {advice}");
    }

    /// <summary>An empty one is refused, or a time that a script failed to fill in would mean now.</summary>
    private static DateTime? AtOf(Call call) =>
        ReleaseRequest.TimeInQuery(call.Http.Request.Query.ContainsKey("at") ? call.Query("at") ?? "" : null);

    private static async Task ListAsync(Call call) =>
        await call.ReplyAsync(await call.Releases.ListAsync(call.Query("state"), call.Query("entry"), call.Limit, call.Cursor));

    private static async Task CreateAsync(Call call) =>
        await ReplyWithNewAsync(
            call,
            await call.Releases.CreateAsync(ReleaseRequest.Parse(await call.BodyAsync())),
            StatusCodes.Status201Created
        );

    private static async Task UpdateAsync(Call call) =>
        await call.ReplyAsync(await call.Releases.UpdateAsync(call.Id, ReleaseRequest.Parse(await call.BodyAsync())));

    private static Task ReplyWithNewAsync(Call call, JsonObject release, int status)
    {
        call.Response.Headers.Location = call.LinkTo($"{Releases}/{release["id"].AsText()}");
        return call.ReplyAsync(release, status);
    }
}
