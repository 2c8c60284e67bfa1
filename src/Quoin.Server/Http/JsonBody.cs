using System.Buffers;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Quoin.Content.Queries;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Http;

/// <summary>A JSON response in a pooled buffer. Nothing is sent until it is flushed, so until then an error can still replace it.</summary>
internal sealed class JsonBody : IBufferWriter<byte>, IPageOutput, IDisposable
{
    private const int FirstSize = 32 * 1024;
    private const int PieceBytes = 8 * FirstSize;

    /// <summary>The pool keeps what it is given back, for each size and each thread.</summary>
    private const int LargestPooled = 4 * 1024 * 1024;

    private readonly HttpResponse response;
    private readonly Backlog? backlog;
    private readonly string contentType;
    private byte[] buffer = ArrayPool<byte>.Shared.Rent(FirstSize);
    private int length;

    public JsonBody(HttpResponse response, Backlog? backlog, string contentType = Call.Json)
    {
        (this.response, this.backlog, this.contentType) = (response, backlog, contentType);
        Writer = new Utf8JsonWriter(this, JsonText.WriterOptions with { SkipValidation = true });
    }

    public Utf8JsonWriter Writer { get; }

    /// <summary>Sends what there is once it is much, so that a page of large entries is not held whole.</summary>
    public Task FlushIfFullAsync() => length + Writer.BytesPending > PieceBytes ? SendAsync() : Task.CompletedTask;

    public Task PauseAsync() => backlog?.SendAsync() ?? Task.CompletedTask;

    public Task EndAsync()
    {
        if (!response.HasStarted)
            response.ContentLength = (backlog?.Length ?? 0) + length + Writer.BytesPending;
        return SendAsync();
    }

    public void Advance(int count) => length += count;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (buffer.Length - length < Math.Max(sizeHint, 1))
        {
            var size = Math.Max(length + sizeHint, 2 * length);
            var larger = size <= LargestPooled ? ArrayPool<byte>.Shared.Rent(size) : GC.AllocateUninitializedArray<byte>(size);
            buffer.AsSpan(0, length).CopyTo(larger);
            ReplaceBuffer(larger);
        }
        return buffer.AsMemory(length);
    }

    public void Dispose()
    {
        Writer.Dispose();
        ReplaceBuffer([]);
    }

    private void ReplaceBuffer(byte[] next)
    {
        if (buffer.Length <= LargestPooled)
            ArrayPool<byte>.Shared.Return(buffer);
        buffer = next;
    }

    private async Task SendAsync()
    {
        Writer.Flush();
        if (!response.HasStarted)
            response.ContentType = contentType;
        if (backlog is { IsNeeded: true })
        {
            await backlog.Stream.WriteAsync(buffer.AsMemory(0, length));
        }
        else
        {
            // The server copies what it is given, so much is given a piece at a time.
            for (var sent = 0; sent < length; sent += PieceBytes)
                await response.BodyWriter.WriteAsync(buffer.AsMemory(sent, Math.Min(PieceBytes, length - sent)));
        }

        length = 0;
        if (buffer.Length > LargestPooled)
            ReplaceBuffer(ArrayPool<byte>.Shared.Rent(FirstSize));
    }
}
