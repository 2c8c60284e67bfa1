using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Quoin.Content;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Http;

/// <summary>Reads a body whole. A large one arrives in a file and then waits its turn, so that a slow sender holds up nobody.</summary>
internal static class RequestBody
{
    private const int BytesInMemory = 1024 * 1024;

    public static ValueTask<JsonNode?> ReadJsonAsync(HttpRequest request, MemoryTurn turn) =>
        ReadAsync(request, turn, Parse, bytes => Parse(bytes));

    /// <summary>No body reads as <c>{}</c>.</summary>
    public static ValueTask<JsonNode?> ReadOptionalJsonAsync(HttpRequest request, MemoryTurn turn) =>
        ReadAsync(request, turn, bytes => bytes.IsEmpty ? new JsonObject() : Parse(bytes), bytes => Parse(bytes));

    public static ValueTask<byte[]> ReadBytesAsync(HttpRequest request, MemoryTurn turn) =>
        ReadAsync(request, turn, bytes => bytes.ToArray(), bytes => bytes);

    private static JsonNode? Parse(ReadOnlySpan<byte> bytes) => JsonText.Parse(bytes, "The body");

    /// <param name="fromSmall">Its bytes are the server's own buffer, and must not be kept.</param>
    private static async ValueTask<T> ReadAsync<T>(
        HttpRequest request,
        MemoryTurn turn,
        Func<ReadOnlySpan<byte>, T> fromSmall,
        Func<byte[], T> fromLarge
    )
    {
        if (request.ContentLength > Limits.BodyBytes)
            throw Problems.TooLarge(Limits.BodyBytes);

        var reader = request.BodyReader;
        var read = await reader.ReadAsync();
        while (!read.IsCompleted && read.Buffer.Length <= BytesInMemory)
        {
            reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            read = await reader.ReadAsync();
        }

        if (read.Buffer.Length > BytesInMemory)
        {
            reader.AdvanceTo(read.Buffer.Start);
            return fromLarge(await ReadLargeAsync(reader, turn));
        }

        try
        {
            return fromSmall(read.Buffer.IsSingleSegment ? read.Buffer.FirstSpan : read.Buffer.ToArray());
        }
        finally
        {
            reader.AdvanceTo(read.Buffer.End);
        }
    }

    private static async Task<byte[]> ReadLargeAsync(PipeReader reader, MemoryTurn turn)
    {
        await using var file = File.Open(
            Path.GetTempFileName(),
            new FileStreamOptions
            {
                Access = FileAccess.ReadWrite,
                Options = FileOptions.DeleteOnClose,
                BufferSize = 64 * 1024,
            }
        );
        ReadResult read;
        do
        {
            read = await reader.ReadAsync();
            try
            {
                if (file.Position + read.Buffer.Length > Limits.BodyBytes)
                    throw Problems.TooLarge(Limits.BodyBytes);
                foreach (var segment in read.Buffer)
                    await file.WriteAsync(segment);
            }
            finally
            {
                reader.AdvanceTo(read.Buffer.End);
            }
        } while (!read.IsCompleted);

        await turn.TakeAsync();
        var bytes = new byte[file.Position];
        file.Position = 0;
        await file.ReadExactlyAsync(bytes);
        return bytes;
    }
}
