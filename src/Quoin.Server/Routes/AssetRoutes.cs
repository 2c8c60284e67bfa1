using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Quoin.Application.Assets;
using Quoin.Content;
using Quoin.Content.Assets;
using Quoin.Content.Callers;
using Quoin.Schema;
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

    /// <summary>Takes the file as the body, or as the first file of a form.</summary>
    private static async Task UploadAsync(Call call)
    {
        var request = call.Http.Request;
        var (content, filename, contentType) = (request.Body, call.Query("filename") ?? call.Query("name") ?? "", request.ContentType);
        if (MediaTypeHeaderValue.TryParse(contentType, out var type) && type.MatchesMediaType("multipart/form-data"))
        {
            var file = await FirstFileAsync(
                new MultipartReader(HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), request.Body, 1 << 16)
                {
                    BodyLengthLimit = null,
                }
            );
            (content, filename, contentType) = (new FormPart(file.Section.Body), file.FileName, file.Section.ContentType);
        }
        else if (request.ContentLength == 0)
        {
            throw BadUpload("The body is empty.");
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

    private static async Task<FileMultipartSection> FirstFileAsync(MultipartReader form)
    {
        try
        {
            while (await form.ReadNextSectionAsync() is { } section)
            {
                if (section.AsFileSection() is { } file)
                    return file;
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw BadUpload("The form is malformed.");
        }
        throw BadUpload("The form has no file.");
    }

    private static QuoinException BadUpload(string problem) =>
        new(Failure.BadRequest, "bad_upload", $"{problem} Send the file as the body, or in multipart/form-data.");

    /// <summary>A form that ends early is the caller's fault, and must not be reported as the disk's.</summary>
    private sealed class FormPart(Stream inner) : ReadOnlyStream
    {
        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            try
            {
                return await inner.ReadAsync(buffer, cancellationToken);
            }
            catch (IOException error) when (error is not BadHttpRequestException)
            {
                throw BadUpload("The form ends in the middle of its file.");
            }
        }
    }
}
