using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Quoin.Application.Assets;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Callers;
using Quoin.Schema.Scalars;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class AssetRoutes
{
    private const string OneAsset = "/api/assets/{name}";

    public static readonly Route[] All =
    [
        new("POST", "/api/assets", Scopes.ContentWrite, UploadAsync, "filename", "name", "private"),
        new("GET", "/api/assets", Scopes.ContentWrite, ListAsync, "limit", "cursor", "search", "tag", "accept"),
        new("GET", OneAsset, Scopes.ContentWrite, async call => await call.ReplyAsync(await call.Library.GetAsync(call.Part("name")))),
        new("PATCH", OneAsset, Scopes.ContentWrite, UpdateAsync),
        new("DELETE", OneAsset, Scopes.ContentWrite, DeleteAsync, "force"),
        new("POST", OneAsset + "/replace", Scopes.ContentWrite, ReplaceAsync),
    ];

    private static async Task ListAsync(Call call)
    {
        var filter = new AssetFilter(call.Query("search"), call.Query("tag"), call.Query("accept"));
        if (filter.Accept is { } accept && !FileTypes.AreValid(accept))
            throw BadQuery.At("accept", "wrong_type", "Expected media types or extensions with commas between them, such as image/*,.pdf.");
        await call.ReplyAsync((await call.Library.ListAsync(filter, call.Limit, call.Cursor)).ToJson(asset => asset.ToLibraryJson()));
    }

    private static async Task UpdateAsync(Call call) =>
        await call.ReplyAsync(await call.Library.UpdateAsync(call.Part("name"), await call.BodyAsync()));

    private static Task DeleteAsync(Call call) => call.NoContentAsync(call.Library.DeleteAsync(call.Part("name"), call.Flag("force")));

    private static async Task ReplaceAsync(Call call) =>
        await call.ReplyAsync(new JsonObject { ["entries"] = await call.Library.ReplaceAsync(call.Part("name"), await call.BodyAsync()) });

    /// <summary>Takes the file as the body, or as the one file of a form.</summary>
    private static async Task UploadAsync(Call call)
    {
        var request = call.Http.Request;
        var (content, filename, contentType) = (request.Body, call.Query("filename") ?? call.Query("name") ?? "", request.ContentType);
        if (MediaTypeHeaderValue.TryParse(contentType, out var type) && type.MatchesMediaType("multipart/form-data"))
        {
            var file = await FileInForm.OpenAsync(request.Body, HeaderUtilities.RemoveQuotes(type.Boundary).ToString());
            (content, filename, contentType) = (file, file.Filename, file.ContentType);
        }
        else if (request.ContentLength == 0)
        {
            throw FileInForm.BadUpload("The body is empty.");
        }

        filename = filename[(filename.LastIndexOfAny(['/', '\\']) + 1)..];
        var upload = new Upload(content, MediaTypes.ExtensionFor(filename, contentType), filename)
        {
            IsPrivate = call.Flag("private"),
            Charset = CharsetOf(contentType),
        };
        var asset = await call.Backend.Media.Intake.AddAsync(upload, call.Http.RequestAborted);
        call.Response.Headers.Location = call.LinkTo(asset.Url);
        await call.ReplyAsync(asset.ToLibraryJson(), StatusCodes.Status201Created);
    }

    /// <summary>It goes into a header, so it has to be a plain word.</summary>
    private static string? CharsetOf(string? contentType) =>
        MediaTypeHeaderValue.TryParse(contentType, out var type)
        && HeaderUtilities.RemoveQuotes(type.Charset).ToString() is { Length: > 0 and <= 40 } charset
        && charset.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
            ? charset.ToLowerInvariant()
            : null;
}
