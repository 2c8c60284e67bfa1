using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Quoin.Schema;

namespace Quoin.Server.Http;

/// <summary>The content of a form's one file. It ends only once the rest of the form has been found harmless, so a refusal stores nothing.</summary>
internal sealed class FileInForm(MultipartReader form, FileMultipartSection file) : ReadOnlyStream
{
    private const int BufferBytes = 1 << 16;

    public string Filename => file.FileName;

    public string? ContentType => file.Section.ContentType;

    public static async Task<FileInForm> OpenAsync(Stream body, string boundary)
    {
        var form = new MultipartReader(boundary, body, BufferBytes) { BodyLengthLimit = null };
        return new FileInForm(form, await NextFileAsync(form) ?? throw BadUpload("The form has no file."));
    }

    public static QuoinException BadUpload(string problem) =>
        new(Failure.BadRequest, "bad_upload", $"{problem} Send one file as the body, or in multipart/form-data.");

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        try
        {
            var count = await file.Section.Body.ReadAsync(buffer, cancellationToken);
            var hasEnded = count == 0 && buffer.Length > 0;
            return hasEnded && await NextFileAsync(form) is not null ? throw BadUpload("The form has several files.") : count;
        }
        catch (IOException error) when (error is not BadHttpRequestException)
        {
            // It is the caller's fault, and must not be reported as the disk's.
            throw BadUpload("The form ends in the middle of its file.");
        }
    }

    private static async Task<FileMultipartSection?> NextFileAsync(MultipartReader form)
    {
        try
        {
            while (await form.ReadNextSectionAsync() is { } section)
            {
                if (section.AsFileSection() is { } file)
                    return file;
                // Passing over this field, as over any other, would make the file public.
                if (section.AsFormDataSection()?.Name.Equals("private", StringComparison.OrdinalIgnoreCase) == true)
                    throw new QuoinException(
                        Failure.BadRequest,
                        "bad_upload",
                        "private is no field of the form. Put it in the address: ?private=true."
                    );
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw BadUpload("The form is malformed.");
        }
        return null;
    }
}
