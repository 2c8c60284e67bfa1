using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Assets;

/// <summary>Which assets a list has.</summary>
internal sealed record AssetFilter(string? Search = null, string? Tag = null, string? Accept = null);

/// <summary>The list of assets.</summary>
internal sealed class AssetRows(Session session)
{
    private const int RowsPerBatch = 500;

    private const string Select = """
        SELECT name, id, filename, size, created_at, is_measured, width, height, placeholder, charset, problem_code, problem,
            alt, focus_x, focus_y, tags, secret, uploaded_at
        FROM quoin_assets JOIN quoin_asset_details USING (name)
        """;

    public async ValueTask<Asset?> FindAsync(string name) =>
        AssetNames.IsValid(name) ? await session.FirstAsync(Read, $"{Select} WHERE name = $1", name) : null;

    public async ValueTask<Dictionary<string, Asset>> FindAsync(IEnumerable<string> names)
    {
        if (names.Distinct().ToList() is not [_, ..] wanted)
            return [];
        var found = await session.ListAsync(Read, $"{Select} WHERE {session.Dialect.InList("name", "$1")}", CellList.OfText(wanted));
        return found.ToDictionary(asset => asset.Name);
    }

    /// <summary>No other transaction adds, changes or removes it until this one ends.</summary>
    public async ValueTask<Asset?> LockAsync(string name)
    {
        await session.Dialect.TakeTurnAsync(session, $"asset {(AssetNames.IsValid(name) ? name : "")}");
        return await FindAsync(name);
    }

    /// <summary>Newest first.</summary>
    public async ValueTask<Page<Asset>> ListAsync(AssetFilter filter, int limit, string? cursor)
    {
        var arguments = new Arguments();
        string Holds(string column, string part) => $"{session.Dialect.Position(column, arguments.Add(part))} > 0";
        List<string> conditions = [$"id < {arguments.Add(Page.Before(cursor))}"];
        if (!string.IsNullOrWhiteSpace(filter.Search))
        {
            var spellings = Words.ToFind(filter.Search).Select(words => string.Join(" AND ", words.Select(word => Holds("words", word))));
            conditions.Add($"({string.Join(" OR ", spellings.DefaultIfEmpty("1 = 0"))})");
        }
        if (filter.Tag is { } tag)
            conditions.Add(Holds("words", TagLine(tag)));
        if (filter.Accept is { } accept)
        {
            var extensions = await session.ListAsync(rows => rows.Text(0), "SELECT DISTINCT extension FROM quoin_asset_details");
            var admitted = extensions.Where(extension => FileTypes.Admit(accept, extension, MediaTypes.Find));
            conditions.Add(session.Dialect.InList("extension", arguments.Add(CellList.OfText(admitted))));
        }

        var sql = $"{Select} WHERE {string.Join(" AND ", conditions)} ORDER BY id DESC LIMIT {limit + 1}";
        return Page.Of(await session.ListAsync(Read, sql, arguments.ToArray()), limit, last => last.Id);
    }

    /// <summary>Oldest first.</summary>
    public ValueTask<List<Asset>> AllAsync() => session.ListAsync(Read, $"{Select} ORDER BY id");

    /// <summary>Some of those whose content nobody has looked at, in the order of their names.</summary>
    public ValueTask<List<Asset>> UnmeasuredAsync(string after) =>
        session.ListAsync(Read, $"{Select} WHERE NOT is_measured AND name > $1 ORDER BY name LIMIT {RowsPerBatch}", after);

    /// <summary>The names that entries hold and the list does not.</summary>
    public async ValueTask<List<string>> UnlistedAsync() =>
        await session.ListAsync(
            rows => rows.Text(0),
            $"""
            SELECT substr(target_id, {AssetNames.UrlPrefix.Length + 1}) FROM (
                SELECT DISTINCT target_id FROM quoin_links WHERE target_id > $1 AND target_id < $2
            ) AS used EXCEPT SELECT name FROM quoin_assets
            """,
            AssetNames.UrlPrefix,
            $"{AssetNames.UrlPrefix}~"
        );

    /// <summary>For a name that is locked and not listed.</summary>
    public async ValueTask InsertAsync(Asset asset)
    {
        await session.EnqueueAsync(AssetTables.Assets.Insert, asset.Name, asset.Id, asset.Filename, asset.Size, asset.CreatedAt);
        await session.EnqueueAsync(AssetTables.Details.Insert, DetailsOf(asset));
    }

    /// <summary>For one that is locked.</summary>
    public async ValueTask UpdateAsync(Asset asset)
    {
        await RemoveAsync(asset.Name);
        await InsertAsync(asset);
    }

    public async ValueTask RemoveAsync(string name)
    {
        await session.ExecuteAsync("DELETE FROM quoin_assets WHERE name = $1", name);
        await session.ExecuteAsync("DELETE FROM quoin_asset_details WHERE name = $1", name);
    }

    /// <summary>Gives the assets of an older format their details, to be measured later.</summary>
    public async Task AddDetailsAsync()
    {
        var sql = $"SELECT {AssetTables.Assets.ColumnList} FROM quoin_assets WHERE name > $1 ORDER BY name LIMIT {RowsPerBatch}";
        var batch = await session.ListAsync(ReadListed, sql, "");
        while (batch is [.., var last])
        {
            foreach (var asset in batch)
                await session.EnqueueAsync(AssetTables.Details.InsertUnlessTaken, DetailsOf(asset));
            batch = await session.ListAsync(ReadListed, sql, last.Name);
        }
    }

    /// <summary>The marks are in no word, so a search does not run from one tag into the next, and a tag is found only whole.</summary>
    private static string TagLine(string tag) => $"\n{CaseFolding.Fold(tag.Trim())}\r";

    private static object?[] DetailsOf(Asset asset)
    {
        var measures = asset.Measures;
        var words = Words.ToIndex(string.Join(' ', [asset.Filename, asset.Alt, .. asset.Tags])).Distinct();
        return
        [
            asset.Name,
            Path.GetExtension(asset.Name),
            measures is not null,
            new Cell(ColumnType.Integer, (long?)measures?.Width),
            new Cell(ColumnType.Integer, (long?)measures?.Height),
            measures?.Placeholder,
            measures?.Charset,
            measures?.Problem?.Code,
            measures?.Problem?.Message,
            asset.Alt,
            new Cell(ColumnType.Real, asset.Focus.X),
            new Cell(ColumnType.Real, asset.Focus.Y),
            Cell.Json(new JsonArray([.. asset.Tags.Select(tag => (JsonNode)tag)])),
            string.Join(' ', words) + string.Concat(asset.Tags.Select(TagLine)),
            asset.Secret,
            asset.UploadedAt,
        ];
    }

    private static Asset ReadListed(Rows rows) => new(rows.Text(0), rows.Text(1), rows.Text(2), rows.Integer(3), rows.Timestamp(4));

    private static Asset Read(Rows rows) =>
        ReadListed(rows) with
        {
            Measures = !rows.Boolean(5)
                ? null
                : new Measures
                {
                    Width = (int?)rows.IntegerOrNull(6),
                    Height = (int?)rows.IntegerOrNull(7),
                    Placeholder = rows.TextOrNull(8),
                    Charset = rows.TextOrNull(9),
                    Problem = rows.IsNull(10) ? null : new Flaw(rows.Text(10), rows.Text(11)),
                },
            Alt = rows.Text(12),
            Focus = (rows.Real(13), rows.Real(14)),
            Tags = [.. (JsonText.Read(rows.Text(15)) as JsonArray ?? []).Select(tag => tag.AsText() ?? "")],
            Secret = rows.TextOrNull(16),
            UploadedAt = rows.Timestamp(17),
        };
}
