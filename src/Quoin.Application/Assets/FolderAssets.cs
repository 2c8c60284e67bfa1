namespace Quoin.Application.Assets;

internal sealed class FolderAssets(string folder) : AssetStore
{
    /// <summary>On the same disk, so that an asset appears by a rename: whole or not at all.</summary>
    protected override string ScratchFolder => folder;

    public override IAsyncEnumerable<string> ListAsync() =>
        (Directory.Exists(folder) ? Directory.EnumerateFiles(folder) : [])
            .Select(path => Path.GetFileName(path))
            .Where(AssetNames.IsValid)
            .ToAsyncEnumerable();

    protected override Task PutAsync(string scratchFile, string name, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, name);
        try
        {
            File.Move(scratchFile, path);
        }
        catch (IOException) when (File.Exists(path))
        {
            // The same name means the same content.
        }
        return Task.CompletedTask;
    }

    protected override Task<Stream?> GetAsync(string name) =>
        Task.FromResult<Stream?>(Path.Combine(folder, name) is var path && File.Exists(path) ? File.OpenRead(path) : null);
}
