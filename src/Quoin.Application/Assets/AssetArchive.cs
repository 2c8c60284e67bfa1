using System.IO.Compression;
using Quoin.Content;
using Quoin.Content.Backups;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Application.Assets;

/// <summary>The assets' part of a backup.</summary>
internal sealed class AssetArchive(AssetStore assets, Action<Progress>? progress)
{
    /// <summary>Returns their number.</summary>
    public async Task<long> AddToAsync(ZipArchive archive)
    {
        var count = 0L;
        await foreach (var name in assets.ListAsync())
        {
            await using var content = await assets.OpenAsync(name);
            if (content is null)
                continue;

            await using var member = archive.CreateEntry(BackupFormat.AssetFolder + name, CompressionLevel.NoCompression).Open();
            await content.CopyToAsync(member);
            progress?.Invoke(new Progress("Copying assets", ++count));
        }
        return count;
    }

    /// <summary>Each name has to be one for its content, so no name in the archive becomes a path.</summary>
    public async Task LoadFromAsync(ZipArchive archive, long expected)
    {
        var count = 0L;
        foreach (var member in archive.Entries.Where(IsAsset))
        {
            var name = member.FullName[BackupFormat.AssetFolder.Length..];
            await using var content = member.Open();
            using var file = await assets.ReceiveAsync(content);
            if (!AssetNames.IsValid(name) || !AssetNames.Fits(name, file.Hash))
                throw new InvalidDataException($"the asset {Wording.Quote(name)} is not what its name says");
            await assets.PutAsync(file, name);
            progress?.Invoke(new Progress("Loading assets", ++count, expected));
        }

        if (count != expected)
            throw new InvalidDataException("some of its assets are missing");
    }

    private static bool IsAsset(ZipArchiveEntry member) =>
        member.FullName.StartsWith(BackupFormat.AssetFolder, StringComparison.Ordinal) && member.Name.Length > 0;
}
