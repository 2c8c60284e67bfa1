using Quoin.Content;
using Quoin.Content.Migrations;
using Quoin.Content.Storage;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Application.Assets;

internal sealed record Asset(string Name, string Id, string Filename, long Size, DateTime CreatedAt)
{
    public string Url => AssetNames.UrlPrefix + Name;
}

/// <summary>The list of assets, with the names that people gave them.</summary>
internal sealed class AssetLibrary(Database database, AssetStore files)
{
    private const int LongestFilename = 200;

    /// <summary>What is known of an asset besides its content.</summary>
    private static readonly TableDefinition Table = new(
        "quoin_assets",
        "name",
        new("name", ColumnType.Text),
        new("id", ColumnType.Text),
        new("filename", ColumnType.Text),
        new("size", ColumnType.Integer),
        new("created_at", ColumnType.Timestamp)
    )
    {
        Indexes = ["(id)"],
    };

    public static readonly Annex Annex = new(Table);

    /// <inheritdoc cref="AssetStore.OpenAsync"/>
    public Task<Stream?> OpenAsync(string name) => files.OpenAsync(name);

    /// <summary>Returns the address of a function's file.</summary>
    public async Task<string> AddGeneratedAsync(Stream content, string extension, CancellationToken cancellation) =>
        (await AddAsync(content, extension, $"generated{extension}", cancellation)).Url;

    /// <summary>Content that is there already keeps its first name.</summary>
    public async Task<Asset> AddAsync(Stream content, string extension, string filename, CancellationToken cancellation)
    {
        var (name, size) = await files.SaveAsync(content, extension, cancellation);
        var (id, now) = Ids.Next();
        var asset = new Asset(name, id, Wording.Excerpt(filename, LongestFilename), size, now);
        await database.WriteAsync(session => session.ExecuteAsync(Table.InsertUnlessTaken, name, id, asset.Filename, size, now));
        return asset;
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<Asset>> ListAsync(int limit, string? cursor) =>
        Page.Of(
            await database.ReadAsync(session =>
                session.ListAsync(
                    rows => new Asset(rows.Text(0), rows.Text(1), rows.Text(2), rows.Integer(3), rows.Timestamp(4)),
                    $"SELECT {Table.ColumnList} FROM quoin_assets WHERE id < $1 ORDER BY id DESC LIMIT {limit + 1}",
                    Page.Before(cursor)
                )
            ),
            limit,
            last => last.Id
        );
}
