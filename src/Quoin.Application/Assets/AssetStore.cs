using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Assets;

/// <summary>Uploaded and generated files, and their variants. A key is an asset's name, or <c>variants/NAME/FILE</c>.</summary>
internal abstract class AssetStore : IDisposable
{
    public const string Variants = "variants/";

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

    public static string VariantsOf(string name) => $"{Variants}{name}/";

    public Task<ReceivedFile> ReceiveAsync(Stream content, CancellationToken cancellation = default) =>
        ReceivedFile.WriteAsync(content, ScratchFolder, cancellation);

    /// <summary>Returns the address of a function's file, where there is no database to list it in.</summary>
    public async Task<string> SaveUnlistedAsync(Stream content, string extension, CancellationToken cancellation)
    {
        using var file = await ReceiveAsync(content, cancellation);
        var name = AssetNames.For(file.Hash, extension);
        await PutAsync(file, name, cancellation);
        return AssetNames.UrlPrefix + name;
    }

    /// <summary>A stream that can seek; null when there is no such asset.</summary>
    public Task<Stream?> OpenAsync(string name) => AssetNames.IsValid(name) ? GetAsync(name) : Task.FromResult<Stream?>(null);

    public async Task<bool> HasAsync(string name)
    {
        await using var content = await OpenAsync(name);
        return content is not null;
    }

    /// <summary>The assets' names.</summary>
    public abstract IAsyncEnumerable<string> ListAsync();

    /// <summary>The keys in a folder, at any depth.</summary>
    public abstract IAsyncEnumerable<string> KeysAsync(string folder);

    /// <summary>It appears whole or not at all. The same key always means the same content.</summary>
    public abstract Task PutAsync(ReceivedFile file, string key, CancellationToken cancellation = default);

    /// <param name="key">One that Quoin made, never a caller's text.</param>
    public abstract Task<Stream?> GetAsync(string key);

    /// <summary>It is no error if there is none.</summary>
    public abstract Task DeleteAsync(string key);

    public virtual void Dispose() { }
}
