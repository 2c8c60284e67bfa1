using System.Security.Cryptography;
using Quoin.Schema;

namespace Quoin.Application.Assets;

/// <summary>Uploaded and generated files.</summary>
internal abstract class AssetStore : IDisposable
{
    /// <summary>Where content waits while its hash, and so its name, is worked out.</summary>
    protected abstract string ScratchFolder { get; }

    /// <param name="location">A folder, or <c>s3://bucket/prefix</c>.</param>
    /// <param name="setting">Gives the AWS_* variables.</param>
    public static AssetStore At(string location, Func<string, string?> setting)
    {
        if (location.StartsWith("s3://", StringComparison.Ordinal))
            return S3Assets.Create(location, setting);
        if (location.Contains("://", StringComparison.Ordinal))
            throw new QuoinException(Failure.BadRequest, "bad_setting", "QUOIN_ASSETS is a folder or s3://bucket/prefix.");
        return new FolderAssets(location);
    }

    /// <summary>Streams the content in and returns its name. It is durable by then.</summary>
    /// <param name="extension">With its dot.</param>
    public async Task<(string Name, long Size)> SaveAsync(Stream content, string extension, CancellationToken cancellation = default)
    {
        var scratch = Path.Combine(Directory.CreateDirectory(ScratchFolder).FullName, $".quoin-{Guid.NewGuid():N}.part");
        try
        {
            using var hash = SHA256.Create();
            long size;
            await using (var file = File.Create(scratch))
            {
                await using (var hashing = new CryptoStream(file, hash, CryptoStreamMode.Write, leaveOpen: true))
                    await content.CopyToAsync(hashing, cancellation);
                file.Flush(flushToDisk: true);
                size = file.Length;
            }

            var name = AssetNames.For(hash.Hash, extension);
            await PutAsync(scratch, name, cancellation);
            return (name, size);
        }
        finally
        {
            File.Delete(scratch);
        }
    }

    /// <summary>Returns the address of a function's file, where there is no database to list it in.</summary>
    public async Task<string> SaveUnlistedAsync(Stream content, string extension, CancellationToken cancellation) =>
        AssetNames.UrlPrefix + (await SaveAsync(content, extension, cancellation)).Name;

    /// <summary>A stream that can seek; null when there is no such asset.</summary>
    public Task<Stream?> OpenAsync(string name) => AssetNames.IsValid(name) ? GetAsync(name) : Task.FromResult<Stream?>(null);

    public abstract IAsyncEnumerable<string> ListAsync();

    public virtual void Dispose() { }

    protected abstract Task PutAsync(string scratchFile, string name, CancellationToken cancellation);

    protected abstract Task<Stream?> GetAsync(string name);
}
