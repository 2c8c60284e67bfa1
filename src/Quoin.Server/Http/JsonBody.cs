using System.Buffers;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Http;

/// <summary>A JSON response in a pooled buffer. Nothing is sent until it is flushed, so until then an error can still replace it.</summary>
internal sealed class JsonBody : IBufferWriter<byte>, IDisposable
{
    private const int FirstSize = 32 * 1024;
    private const int PieceBytes = 8 * FirstSize;

    private readonly HttpResponse response;
    private readonly string contentType;
    private byte[] buffer = ArrayPool<byte>.Shared.Rent(FirstSize);
    private int length;

    public JsonBody(HttpResponse response, string contentType = Call.Json)
    {
        (this.response, this.contentType) = (response, contentType);
        Writer = new Utf8JsonWriter(this, JsonText.WriterOptions with { SkipValidation = true });
    }

    public Utf8JsonWriter Writer { get; }

    /// <summary>Sends what there is once it is much, so that a page of large entries is not held whole.</summary>
    public Task FlushIfFullAsync() => length + Writer.BytesPending > PieceBytes ? SendAsync() : Task.CompletedTask;

    public Task EndAsync()
    {
        if (!response.HasStarted)
            response.ContentLength = length + Writer.BytesPending;
        return SendAsync();
    }

    public void Advance(int count) => length += count;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (buffer.Length - length < Math.Max(sizeHint, 1))
        {
            var larger = ArrayPool<byte>.Shared.Rent(Math.Max(length + sizeHint, 2 * buffer.Length));
            buffer.AsSpan(0, length).CopyTo(larger);
            ArrayPool<byte>.Shared.Return(buffer);
            buffer = larger;
        }
        return buffer.AsMemory(length);
    }

    public void Dispose()
    {
        Writer.Dispose();
        ArrayPool<byte>.Shared.Return(buffer);
    }

    private async Task SendAsync()
    {
        Writer.Flush();
        if (!response.HasStarted)
            response.ContentType = contentType;
        // The server copies what it is given, so much is given a piece at a time.
        for (var sent = 0; sent < length; sent += PieceBytes)
            await response.BodyWriter.WriteAsync(buffer.AsMemory(sent, Math.Min(PieceBytes, length - sent)));
        length = 0;
    }
}
