using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Catalog;

/// <param name="Kind">"sync", "undo" or "purge".</param>
/// <param name="UndoTarget">The sync that an undo from here reverts; null when there is none.</param>
internal sealed record SyncRecord(long Version, string Kind, DateTime AppliedAt, string Actor, long? UndoTarget, JsonArray Operations)
{
    public const string Sync = "sync";
    public const string Undo = "undo";
    public const string Purge = "purge";

    /// <summary>The syncs that a version's schema came by, latest first, without those that were undone.</summary>
    public static List<long> Lineage(long version, Dictionary<long, SyncRecord> history)
    {
        var lineage = new List<long>();
        while (version > 0)
        {
            if (history[version].Kind == Undo && history[version - 1].UndoTarget is { } reverted)
                version = reverted - 1;
            else
                lineage.Add(version--);
        }

        return lineage;
    }

    public JsonObject ToJson() =>
        new()
        {
            ["version"] = Version,
            ["kind"] = Kind,
            ["appliedAt"] = Timestamps.Format(AppliedAt),
            ["actor"] = Actor,
            ["operations"] = Operations.DeepClone(),
        };
}

/// <summary>Every schema that the database has had. Rows are only added; an undo is one more.</summary>
internal static class SyncLog
{
    /// <summary>Every write asks this, so a node stops writing as soon as a newer Quoin has upgraded the store under it.</summary>
    public static async ValueTask<SchemaStamp> StampAsync(Session session)
    {
        var (format, stamp) = await session.FirstAsync(
            rows => (rows.Integer(0), SchemaStamp.Read(rows, 1)),
            $"SELECT format, {SchemaStamp.Columns} FROM quoin_state"
        );
        StoreFormat.RefuseNewer(format, "The database");
        return stamp;
    }

    public static ValueTask<long> VersionAtAsync(Session session, DateTime time) =>
        session.NumberAsync("SELECT version FROM quoin_syncs WHERE applied_at <= $1 ORDER BY version DESC LIMIT 1", time);

    /// <summary>Each name that a collection has had, and the last table that had it.</summary>
    public static async Task<Dictionary<string, long>> NamesAsync(Session session)
    {
        var tables = new Dictionary<string, long>();
        await foreach (var (_, _, ids) in IdsAsync(session))
        {
            foreach (var (name, model) in ids.Models)
            {
                if (model.Table is { } table)
                    tables.TryAdd(name, table);
            }
        }

        return tables;
    }

    /// <summary>Latest first. A statement stays open meanwhile.</summary>
    public static async IAsyncEnumerable<(long Version, string Kind, SchemaIds Ids)> IdsAsync(Session session)
    {
        await using var rows = await session.QueryAsync("SELECT version, kind, ids FROM quoin_syncs ORDER BY version DESC");
        while (await rows.NextAsync())
            yield return (rows.Integer(0), rows.Text(1), ReadIds(rows, 2));
    }

    /// <summary>A retired collection as the last schema had it, which is how its table is still indexed.</summary>
    public static async Task<Collection?> LastStateAsync(Session session, long tableId)
    {
        var last = await IdsAsync(session).FirstOrDefaultAsync(sync => sync.Ids.Models.Values.Any(model => model.Table == tableId));
        return (await LoadAsync(session, last.Version)).Find(tableId);
    }

    public static async Task<StoredSchema> LoadAsync(Session session, long version) =>
        await session.FirstAsync(
            rows => new StoredSchema(version, rows.Timestamp(0), SchemaReader.Read(rows.Text(1)), ReadIds(rows, 2)),
            "SELECT applied_at, compiled, ids FROM quoin_syncs WHERE version = $1",
            version
        ) ?? StoredSchema.Empty;

    public static async Task<List<SourceFile>> SourcesAsync(Session session, long version)
    {
        var stored = await session.FirstAsync(
            rows => JsonSerializer.Deserialize(rows.Utf8(0), CatalogJson.Default.ListStoredSource),
            "SELECT sources FROM quoin_syncs WHERE version = $1",
            version
        );
        return [.. (stored ?? []).Select(source => new SourceFile(source.Path, source.Text))];
    }

    /// <summary>Oldest first.</summary>
    public static ValueTask<List<SyncRecord>> ListAsync(Session session) =>
        session.ListAsync(
            rows => new SyncRecord(
                rows.Integer(0),
                rows.Text(1),
                rows.Timestamp(2),
                rows.Text(3),
                rows.IntegerOrNull(4),
                JsonText.Read(rows.Text(5)) as JsonArray ?? []
            ),
            "SELECT version, kind, applied_at, actor, undo_target, operations FROM quoin_syncs ORDER BY version"
        );

    public static async Task AppendAsync(Session session, SyncRecord record, StoredSchema schema, IEnumerable<SourceFile> sources)
    {
        await session.ExecuteAsync(
            SystemTables.Syncs.Insert,
            record.Version,
            record.Kind,
            record.AppliedAt,
            record.Actor,
            new Cell(ColumnType.Integer, record.UndoTarget),
            Cell.Json(record.Operations),
            Cell.Json(SchemaWriter.Write(schema.Schema)),
            new Cell(ColumnType.Json, JsonSerializer.Serialize(schema.Ids, CatalogJson.Default.SchemaIds)),
            ToCell(sources)
        );
        await session.ExecuteAsync("UPDATE quoin_state SET schema_version = $1", record.Version);
        await ChangeRows.ResetAsync(session);
    }

    /// <summary>Comments and layout are no change of schema, but the text on show should be the latest.</summary>
    public static async Task ReplaceSourcesAsync(Session session, long version, IEnumerable<SourceFile> sources) =>
        await session.ExecuteAsync("UPDATE quoin_syncs SET sources = $1 WHERE version = $2", ToCell(sources), version);

    private static SchemaIds ReadIds(Rows rows, int column) =>
        JsonSerializer.Deserialize(rows.Utf8(column), CatalogJson.Default.SchemaIds) ?? throw new JsonException("A sync has ids.");

    private static Cell ToCell(IEnumerable<SourceFile> sources) =>
        new(
            ColumnType.Json,
            JsonSerializer.Serialize(
                [.. sources.Select(source => new StoredSource(source.Path, source.Text))],
                CatalogJson.Default.ListStoredSource
            )
        );
}
