using System.Security.Cryptography;

namespace Quoin.Application.Assets;

/// <summary>Content that waits in a scratch file while its hash, and so its name, is worked out.</summary>
internal sealed record ReceivedFile(string Path, byte[] Hash, long Size) : IDisposable
{
    /// <summary>It is durable by the time this returns.</summary>
    public static async Task<ReceivedFile> WriteAsync(Stream content, string folder, CancellationToken cancellation)
    {
        var path = System.IO.Path.Combine(Directory.CreateDirectory(folder).FullName, $".quoin-{Guid.NewGuid():N}.part");
        try
        {
            using var hash = SHA256.Create();
            await using var file = File.Create(path);
            await using (var hashing = new CryptoStream(file, hash, CryptoStreamMode.Write, leaveOpen: true))
                await content.CopyToAsync(hashing, cancellation);
            file.Flush(flushToDisk: true);
            return new ReceivedFile(path, hash.Hash ?? [], file.Length);
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    public void Dispose() => File.Delete(Path);
}
