using System.Text.Json.Nodes;
using Quoin.Content.Assets;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <param name="Layer">Null where the entry's row holds it; else the <see cref="PreviewTable"/>'s layer that does.</param>
internal sealed record Use(Collection Collection, string Id, Column Column, string? Layer)
{
    public JsonObject ToJson() =>
        new()
        {
            ["model"] = Collection.Name,
            ["id"] = Id,
            ["field"] = Column.Field.Name,
            ["unpublished"] = Layer is not null,
            ["release"] = Layer is null or PreviewTable.Everything ? null : Layer,
        };

    public override string ToString() => $"{Collection.Name} {Id} ({Column.Field.Name})";
}

/// <summary>The fields that refer to an asset or an entry, published or not. Each field of an entry counts once.</summary>
internal sealed class Uses
{
    private readonly Session session;
    private readonly Dictionary<long, (Collection Collection, Column Column)> columns;
    private readonly CellList targets;

    private Uses(StoreView view, params string[] targets)
    {
        (session, this.targets) = (view.Session, CellList.OfText(targets));
        columns = view
            .Schema.Collections.SelectMany(collection => collection.Columns.Select(column => (collection, column)))
            .ToDictionary(pair => pair.column.Id);
    }

    /// <summary>The links of retired columns stay in their table, for an undo.</summary>
    private CellList LiveColumns => new(Schema.Scalars.ColumnType.Integer, [.. columns.Keys.Cast<object>()]);

    /// <summary>A row sorts before the layer of everything, and that before any release.</summary>
    private string Found =>
        $"""
            SELECT source_id, column_id, min(place) AS place FROM (
                SELECT source_id, column_id, '' AS place FROM quoin_links WHERE {session.Dialect.InList("target_id", "$1")}
                UNION ALL
                SELECT source_id, column_id, '+' || layer FROM quoin_preview_links WHERE {session.Dialect.InList("target_id", "$1")}
            ) AS links WHERE {session.Dialect.InList("column_id", "$2")} GROUP BY source_id, column_id
            """;

    public static Uses OfAsset(StoreView view, string name) => new(view, Mentions.OfAsset(name));

    public static Uses OfEntry(StoreView view, string id) => new(view, id, Mentions.OfEntry(id));

    /// <summary>In the order of their entries' ids.</summary>
    public ValueTask<List<Use>> ListAsync(int limit = int.MaxValue) =>
        session.ListAsync(
            rows =>
            {
                var (collection, column) = columns[rows.Integer(1)];
                return new Use(collection, rows.Text(0), column, rows.Text(2) is ['+', .. var layer] ? layer : null);
            },
            $"{Found} ORDER BY source_id, column_id LIMIT {limit}",
            targets,
            LiveColumns
        );

    public async Task<JsonObject> ToJsonAsync()
    {
        var first = await ListAsync(Limits.ListedUses);
        var count =
            first.Count < Limits.ListedUses
                ? first.Count
                : await session.NumberAsync($"SELECT count(*) FROM ({Found}) AS found", targets, LiveColumns);
        return new JsonObject { ["usedBy"] = new JsonArray([.. first.Select(use => use.ToJson())]), ["uses"] = count };
    }
}
