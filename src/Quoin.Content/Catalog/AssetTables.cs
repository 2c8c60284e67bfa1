using Quoin.Content.Storage;
using Quoin.Schema.Scalars;
using static Quoin.Schema.Scalars.ColumnType;

namespace Quoin.Content.Catalog;

internal static class AssetTables
{
    public static readonly TableDefinition Assets = new(
        "quoin_assets",
        "name",
        new("name", Text),
        new("id", Text),
        new("filename", Text),
        new("size", Integer),
        new("created_at", Timestamp)
    )
    {
        Indexes = ["(id)"],
    };

    /// <summary>A row for each asset. <c>words</c> is what a search looks in.</summary>
    public static readonly TableDefinition Details = new(
        "quoin_asset_details",
        "name",
        new("name", Text),
        new("extension", Text),
        new("is_measured", ColumnType.Boolean),
        new("width", Integer),
        new("height", Integer),
        new("placeholder", Text),
        new("charset", Text),
        new("problem_code", Text),
        new("problem", Text),
        new("alt", Text),
        new("focus_x", Real),
        new("focus_y", Real),
        new("tags", Json),
        new("words", Text),
        new("secret", Text),
        new("uploaded_at", Timestamp)
    )
    {
        Indexes = ["(extension)"],
        SinceFormat = 3,
    };
}
