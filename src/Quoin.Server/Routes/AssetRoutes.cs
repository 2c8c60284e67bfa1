using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Quoin.Application.Assets;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class AssetRoutes
{
    public static readonly Route[] All =
    [
        new("POST", "/api/assets", Scopes.ContentWrite, UploadAsync, "filename", "name"),
        new(
            "GET",
            "/api/assets",
            Scopes.ContentWrite,
            async call => await call.ReplyAsync((await call.Backend.Library.ListAsync(call.Limit, call.Cursor)).ToJson(ToJson)),
            "limit",
            "cursor"
        ),
        new("GET", "/assets/{name}", null, DownloadAsync),
    ];

    private static JsonObject ToJson(Asset asset) =>
        new()
        {
            ["name"] = asset.Name,
            ["url"] = asset.Url,
            ["filename"] = asset.Filename,
            ["contentType"] = MediaTypes.Of(asset.Name),
            ["size"] = asset.Size,
            ["createdAt"] = Timestamps.Format(asset.CreatedAt),
        };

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
        var asset = await call.Backend.Library.AddAsync(
            content,
            MediaTypes.ExtensionFor(filename, contentType),
            filename,
            call.Http.RequestAborted
        );
        call.Response.Headers.Location = call.LinkTo(asset.Url);
        await call.ReplyAsync(ToJson(asset), StatusCodes.Status201Created);
    }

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

    private static async Task DownloadAsync(Call call)
    {
        var name = call.Part("name");
        await using var content = await call.Backend.Library.OpenAsync(name)
            ?? throw new QuoinException(Failure.NotFound, "asset_not_found", "There is no asset with that name.");
        var (type, headers) = (MediaTypes.Of(name), call.Response.Headers);
        headers.CacheControl = "public, max-age=31536000, immutable";
        headers["Cross-Origin-Resource-Policy"] = "cross-origin";

        // Whatever a browser makes of the file, it has no origin and runs no script. Chromium will not show a PDF in a sandbox.
        if (type != "application/pdf")
            headers.ContentSecurityPolicy =
                "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; media-src 'self'";
        if (!MediaTypes.IsShownInline(type))
            headers.ContentDisposition = "attachment";
        await Results
            .Stream(content, type, entityTag: new EntityTagHeaderValue($"\"{name}\""), enableRangeProcessing: true)
            .ExecuteAsync(call.Http);
    }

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
