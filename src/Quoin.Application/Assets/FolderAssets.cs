using Quoin.Schema.Primitives;

namespace Quoin.Application.Assets;

internal sealed class FolderAssets(string root) : AssetStore
{
    /// <summary>On the same disk, so that a file appears by a rename.</summary>
    protected override string ScratchFolder => root;

    public override IAsyncEnumerable<string> ListAsync() => KeysIn("", SearchOption.TopDirectoryOnly).Where(AssetNames.IsValid);

    public override IAsyncEnumerable<string> KeysAsync(string folder) => KeysIn(folder, SearchOption.AllDirectories);

    public override Task PutAsync(ReceivedFile file, string key, CancellationToken cancellation = default)
    {
        var path = Path.Combine(root, key);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path) ?? root);
            File.Move(file.Path, path);
        }
        catch (IOException) when (File.Exists(path))
        {
            // The same key means the same content.
        }
        return Task.CompletedTask;
    }

    public override Task<Stream?> GetAsync(string key)
    {
        var path = Path.Combine(root, key);
        try
        {
            return Task.FromResult<Stream?>(
                File.Exists(path) ? File.Open(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete) : null
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return Task.FromResult<Stream?>(null);
        }
    }

    /// <summary>An asset takes the folder of its variants along. That of an evicted variant stays, since another may be on its way in.</summary>
    public override Task DeleteAsync(string key)
    {
        if (Path.Combine(root, key) is var path && File.Exists(path))
            File.Delete(path);
        if (AssetNames.IsValid(key) && Path.Combine(root, VariantsOf(key)) is var variants && Directory.Exists(variants))
            Directory.Delete(variants, recursive: true);
        return Task.CompletedTask;
    }

    private IAsyncEnumerable<string> KeysIn(string folder, SearchOption depth) =>
        (Directory.Exists(Path.Combine(root, folder)) ? Directory.EnumerateFiles(Path.Combine(root, folder), "*", depth) : [])
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .ToAsyncEnumerable();
}
