using System.Security.Cryptography;

namespace Quoin.Content.Assets;

/// <summary>Uploaded and generated files, in a folder.</summary>
internal sealed class AssetStore(string folder)
{
    /// <summary>Stores the content, if it is not there yet, and returns its name. It is on disk by then.</summary>
    /// <param name="extension">With its dot.</param>
    public async Task<string> SaveAsync(Stream content, string extension, CancellationToken cancellation = default)
    {
        Directory.CreateDirectory(folder);
        var temporary = Path.Combine(folder, $".{Guid.NewGuid():N}.part");
        try
        {
            using var hash = SHA256.Create();
            await using (var file = File.Create(temporary))
            {
                await using (var hashing = new CryptoStream(file, hash, CryptoStreamMode.Write, leaveOpen: true))
                    await content.CopyToAsync(hashing, cancellation);
                file.Flush(flushToDisk: true);
            }

            var name = AssetNames.For(hash.Hash, extension);
            File.Move(temporary, Path.Combine(folder, name), overwrite: true);
            return name;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Null when there is no such asset.</summary>
    public Stream? Open(string name) => AssetNames.IsValid(name) && Path.Combine(folder, name) is var path && File.Exists(path) ? File.OpenRead(path) : null;

    public IEnumerable<string> List() => !Directory.Exists(folder) ? []
        : Directory.EnumerateFiles(folder).Select(path => Path.GetFileName(path)).Where(AssetNames.IsValid);
}
