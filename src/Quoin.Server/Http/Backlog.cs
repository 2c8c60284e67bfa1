using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Quoin.Content;

namespace Quoin.Server.Http;

/// <summary>A large answer waits in a file, from which the caller reads at their own pace, holding neither memory nor the turn.</summary>
internal sealed class Backlog(HttpResponse response, MemoryTurn turn) : IDisposable
{
    private const int BytesInMemory = 256 * 1024;

    private FileBufferingWriteStream? spool;

    /// <summary>Nothing may be written to the response itself.</summary>
    public bool IsNeeded => turn.IsHeld;

    public Stream Stream => spool ??= new FileBufferingWriteStream(BytesInMemory);

    public long Length => spool?.Length ?? 0;

    /// <summary>Sends what there is and stays in use, for a writer that has taken the place of the response's own body.</summary>
    public async Task DrainAsync(Stream socket)
    {
        turn.Release();
        await (spool?.DrainBufferAsync(socket, response.HttpContext.RequestAborted) ?? Task.CompletedTask);
    }

    public Task SendAsync() => SendAsync(response.HttpContext.RequestAborted);

    public async Task SendAsync(CancellationToken cancellation)
    {
        turn.Release();
        if (spool is { Length: > 0 })
            await spool.DrainBufferAsync(response.Body, cancellation);
        Clear();
    }

    public void Clear()
    {
        spool?.Dispose();
        spool = null;
    }

    public void Dispose() => Clear();
}
