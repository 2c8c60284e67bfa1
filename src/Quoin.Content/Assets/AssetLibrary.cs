using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema.Text;

namespace Quoin.Content.Assets;

internal sealed record Asset(string Name, string Id, string Filename, long Size, DateTime CreatedAt)
{
    public string Url => AssetNames.UrlPrefix + Name;
}

/// <summary>The list of assets, with the names that people gave them.</summary>
internal sealed class AssetLibrary(Store store, AssetStore files)
{
    private const int LongestFilename = 200;

    private static readonly string Columns = SystemTables.Assets.ColumnList;

    /// <summary>Content that is there already keeps its first name.</summary>
    public async Task<Asset> AddAsync(Stream content, string extension, string filename, CancellationToken cancellation)
    {
        var (name, size) = await files.SaveAsync(content, extension, cancellation);
        var (id, now) = Ids.Next();
        var asset = new Asset(name, id, Wording.Excerpt(filename, LongestFilename), size, now);
        await store.Database.RunAsync(Access.Write, async session =>
            await session.ExecuteAsync(SystemTables.Assets.InsertUnlessTaken, name, id, asset.Filename, size, now)
        );
        return asset;
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<Asset>> ListAsync(int limit, string? cursor) =>
        Page.Of(
            await store.Database.RunAsync(Access.Read, async session =>
                await session.ListAsync(
                    rows => new Asset(rows.Text(0), rows.Text(1), rows.Text(2), rows.Integer(3), rows.Timestamp(4)),
                    $"SELECT {Columns} FROM quoin_assets WHERE id < $1 ORDER BY id DESC LIMIT {limit + 1}",
                    Page.Before(cursor)
                )
            ),
            limit,
            last => last.Id
        );
}
