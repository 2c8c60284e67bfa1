using Quoin.Content.Storage;
using static Quoin.Content.Storage.ColumnType;

namespace Quoin.Content.Catalog;

internal readonly record struct TableColumn(string Name, ColumnType Type);

/// <summary>A table apart from any engine, so that one description serves both engines and the backup format.</summary>
internal sealed record TableDefinition(string Name, string Key, params TableColumn[] Columns)
{
    public IReadOnlyList<string> Indexes { get; init; } = [];

    /// <summary>Its rows are narrow, so SQLite should keep them inside the primary key.</summary>
    public bool IsNarrow { get; init; }

    public string ColumnList => string.Join(", ", Columns.Select(column => column.Name));

    public string Insert => $"INSERT INTO {Name} ({ColumnList}) VALUES ({string.Join(", ", Columns.Select((_, i) => $"${i + 1}"))})";

    public async Task CreateAsync(Session session)
    {
        var columns = string.Join(", ", Columns.Select(column => $"{column.Name} {session.Dialect.TypeName(column.Type)}"));
        await session.ExecuteAsync($"CREATE TABLE {Name} ({columns}, PRIMARY KEY ({Key})){(IsNarrow ? session.Dialect.KeyedTableOptions : "")}");
        foreach (var (i, index) in Indexes.Index())
            await session.ExecuteAsync($"CREATE INDEX {Name}_{i + 1} ON {Name} {index}");
    }
}

/// <summary>Quoin's own tables. Changing one needs a new format version and a step in <see cref="StoreFormat"/>.</summary>
internal static class SystemTables
{
    /// <summary>One row: the format of the store, and the sync whose schema is in force.</summary>
    public static readonly TableDefinition State = new("quoin_state", "format", new("format", Integer), new("version", Integer));

    public static readonly TableDefinition Syncs = new("quoin_syncs", "version",
        new("version", Integer), new("kind", Text), new("applied_at", Timestamp), new("actor", Text), new("undo_target", Integer),
        new("operations", Json), new("compiled", Json), new("ids", Json), new("sources", Json));

    /// <summary>Every table of entries, live or retired.</summary>
    public static readonly TableDefinition Tables = new("quoin_tables", "id", new("id", Integer), new("label", Text));

    /// <summary>Every column of those tables, live or retired. The label is the field's name when the column was made.</summary>
    public static readonly TableDefinition Columns = new("quoin_columns", "id",
        new("id", Integer), new("table_id", Integer), new("type", Text), new("label", Text));

    /// <summary>The views that Quoin made, so that it never drops one of the user's.</summary>
    public static readonly TableDefinition Views = new("quoin_views", "name", new("name", Text), new("definition", Text));

    /// <summary>An entry's values after each write, as the schema of that <c>version</c> names them.</summary>
    public static readonly TableDefinition Revisions = new("quoin_revisions", "entry_id, rev",
        new("entry_id", Text), new("rev", Integer), new("table_id", Integer), new("version", Integer), new("action", Text),
        new("actor", Text), new("written_at", Timestamp), new("created_at", Timestamp), new("status", Text), new("data", Json));

    public static readonly TableDefinition Tokens = new("quoin_tokens", "hash",
        new("hash", Text), new("id", Text), new("name", Text), new("scopes", Text), new("created_at", Timestamp))
    { IsNarrow = true };

    /// <summary>What a backup carries besides the entries. The rest is derived from these.</summary>
    public static readonly IReadOnlyList<TableDefinition> BackedUp = [Syncs, Tables, Columns, Revisions, Tokens];

    public static readonly IReadOnlyList<TableDefinition> All = [State, Views, .. BackedUp];
}
