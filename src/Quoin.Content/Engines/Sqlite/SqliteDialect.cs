using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Engines.Sqlite;

internal sealed class SqliteDialect : SqlDialect
{
    public static readonly SqliteDialect Instance = new();

    /// <summary>Declared, because VACUUM may renumber a rowid that is not.</summary>
    public override string RowKey => "row_key INTEGER PRIMARY KEY";

    public override string KeyedTableOptions => " WITHOUT ROWID";

    public override SearchEngine Search { get; } = new SqliteSearch();

    public override CommitOrder CommitOrder { get; } = new SqliteCommitOrder();

    public override string TableExists => "SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = $1";

    // The tables are not STRICT: SQLite checks every row of a strict table when a column is added.
    public override string TypeName(ColumnType type) =>
        type switch
        {
            ColumnType.Integer or ColumnType.Boolean => "INTEGER",
            ColumnType.Real => "REAL",
            ColumnType.Text or ColumnType.Timestamp or ColumnType.Json => "TEXT",
        };

    public override string Now(TimeSpan later = default) =>
        $"strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '{later.TotalSeconds:+0.###;-0.###} seconds')";

    public override string Lowest(ColumnType type) =>
        type switch
        {
            ColumnType.Integer or ColumnType.Boolean or ColumnType.Real => "-9e999",
            ColumnType.Text or ColumnType.Timestamp or ColumnType.Json => "''",
        };

    // The "+" takes the column's affinity away.
    public override string AsValue(string column) => $"+{column}";

    public override string Likely(string condition) => $"likely({condition})";

    public override string InList(string expression, string list) => $"{expression} IN ({Items(list)})";

    public override string Items(string list) => $"SELECT value FROM json_each({list})";

    public override string Position(string text, string part) => $"instr({text}, {part})";

    public override string FoldCase(string text, IEnumerable<string> operands, Arguments arguments) =>
        $"CASE WHEN {IsAscii(text)} THEN lower({text}) ELSE {CaseFolding.Function}({text}) END";

    public override string WrittenItems(string list) => $"SELECT {list} -> item.fullkey AS written FROM json_each({list}) AS item";

    public override (string From, string Item) JsonItems(string list, string alias) =>
        ($"json_each(CASE WHEN json_type({list}) = 'array' THEN {list} END) AS {alias}", $"json_quote({alias}.value)");

    public override string JsonList(string query) => $"(SELECT json_group_array(id) FROM ({query}))";

    public override string JsonMember(string owner, string name) => $"nullif({owner} -> {QuoteText($"$.\"{name}\"")}, 'null')";

    public override string FromJson(string json, ColumnType type) => type == ColumnType.Json ? json : $"({json} ->> '$')";

    public override async ValueTask SetColumnAsync(Session session, string table, string column, CellList ids, CellList values)
    {
        var update = $"UPDATE {table} SET {column} = $1 WHERE id = $2";
        for (var i = 0; i < ids.Values.Count; i++)
            await session.ExecuteAsync(update, new Cell(values.Type, values.Values[i]), ids.Values[i]);
    }

    /// <summary>
    /// Without statistics SQLite trusts every index, which suits Quoin's queries. Statistics from a young, small table
    /// would mislead it once the table has grown.
    /// </summary>
    public override ValueTask AnalyzeAsync(Session session, string table) => ValueTask.CompletedTask;
}
