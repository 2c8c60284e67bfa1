using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Catalog;

/// <param name="Label">Its field's name when it was made, for messages.</param>
internal sealed record PhysicalColumn(long Id, long TableId, ColumnType Type, string Label)
{
    public string Name => Column.NameOf(Id);
}

/// <summary>A table of entries with all of its columns, whether a schema uses them or they are retired.</summary>
internal sealed record PhysicalTable(long Id, string Label, IReadOnlyList<PhysicalColumn> Columns)
{
    /// <summary>The schema version under which the row was made; an undo tells new rows by it.</summary>
    public static readonly TableColumn Born = new("born", ColumnType.Integer);

    public TableDefinition Definition =>
        new(
            Collection.TableOf(Id),
            "id",
            [
                .. Collection.SystemColumns.Select(column => new TableColumn(column.Name, column.Type)),
                Born,
                .. Columns.Select(column => new TableColumn(column.Name, column.Type)),
            ]
        );
}

/// <summary>Makes the tables and columns that hold entries, and keeps the record of them.</summary>
internal static class EntryTables
{
    public static async Task<List<PhysicalTable>> ListAsync(Session session)
    {
        var columns = (
            await session.ListAsync(
                rows => new PhysicalColumn(rows.Integer(0), rows.Integer(1), Enum.Parse<ColumnType>(rows.Text(2)), rows.Text(3)),
                "SELECT id, table_id, type, label FROM quoin_columns ORDER BY id"
            )
        ).ToLookup(column => column.TableId);
        return await session.ListAsync(
            rows => new PhysicalTable(rows.Integer(0), rows.Text(1), [.. columns[rows.Integer(0)]]),
            "SELECT id, label FROM quoin_tables ORDER BY id"
        );
    }

    public static async Task CreateAsync(Session session, Collection collection)
    {
        var table = new PhysicalTable(
            collection.TableId,
            collection.Name,
            [.. collection.Columns.Select(column => Describe(collection, column))]
        );
        await session.EnqueueAsync(SystemTables.Tables.Insert, table.Id, table.Label);
        foreach (var column in table.Columns)
            await RecordAsync(session, column);
        await CreateAsync(session, table);
    }

    /// <summary>Makes a table that is on record already.</summary>
    public static async Task CreateAsync(Session session, PhysicalTable table)
    {
        var (dialect, name) = (session.Dialect, table.Definition.Name);
        var columns = string.Join(", ", table.Definition.Columns.Select(column => $"{column.Name} {dialect.TypeName(column.Type)}"));
        await session.EnqueueAsync(
            $"CREATE TABLE {name} ({(dialect.RowKey is { } key ? $"{key}, {columns}, UNIQUE (id)" : $"{columns}, PRIMARY KEY (id)")})"
        );
        await IndexDefaultOrderAsync(session, name);
        await session.EnqueueAsync($"CREATE INDEX {name}_updated ON {name} (updated_at)");
    }

    /// <summary>The status is in the index, so that filtering or counting by it reads no rows.</summary>
    public static async Task IndexDefaultOrderAsync(Session session, string table)
    {
        await session.EnqueueAsync($"DROP INDEX IF EXISTS {table}_created");
        await session.EnqueueAsync($"CREATE INDEX {table}_created ON {table} (created_at, id, status)");
    }

    public static async Task AddColumnAsync(Session session, Collection collection, Column column)
    {
        await RecordAsync(session, Describe(collection, column));
        await session.ExecuteAsync($"ALTER TABLE {collection.Table} ADD COLUMN {column.Name} {session.Dialect.TypeName(column.Type)}");
    }

    private static PhysicalColumn Describe(Collection collection, Column column) =>
        new(column.Id, collection.TableId, column.Type, $"{collection.Name}.{column.Field.Name}");

    private static ValueTask RecordAsync(Session session, PhysicalColumn column) =>
        session.EnqueueAsync(SystemTables.Columns.Insert, column.Id, column.TableId, column.Type.ToString(), column.Label);
}
