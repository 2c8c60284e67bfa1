using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Engines.Postgres;

internal sealed class PostgresDialect : SqlDialect
{
    public static readonly PostgresDialect Instance = new();

    public override string ForUpdate => " FOR UPDATE";

    public override string ForKeyShare => " FOR KEY SHARE";

    public override string SkipLocked => " FOR UPDATE SKIP LOCKED";

    public override SearchEngine Search { get; } = new PostgresSearch();

    public override CommitOrder CommitOrder { get; } = new PostgresCommitOrder();

    public override string TableExists => "SELECT 1::bigint FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1";

    // "C" sorts UTF-8 by code point, as SQLite does. json, unlike jsonb, keeps the order of keys and every digit.
    public override string TypeName(ColumnType type) =>
        type switch
        {
            ColumnType.Text => "text COLLATE \"C\"",
            ColumnType.Integer => "bigint",
            ColumnType.Real => "double precision",
            ColumnType.Boolean => "boolean",
            ColumnType.Timestamp => "timestamptz",
            ColumnType.Json => "json",
        };

    public override string Now(TimeSpan later = default) =>
        $"(statement_timestamp() + interval '{(long)later.TotalMilliseconds} milliseconds')";

    public override string Lowest(ColumnType type) =>
        type switch
        {
            ColumnType.Integer => "-9223372036854775807",
            ColumnType.Boolean => "-1",
            ColumnType.Real or ColumnType.Timestamp => "'-infinity'",
            ColumnType.Text or ColumnType.Json => "''",
        };

    public override string Comparable(string expression, ColumnType type) =>
        type switch
        {
            ColumnType.Boolean => $"CAST({expression} AS integer)",
            ColumnType.Json => $"CAST({expression} AS text)",
            _ => expression,
        };

    public override string IndexablePrefix(string text) => $"left({text}, {IndexedCharacters})";

    public override bool IsShort(long length) => length < IndexedCharacters;

    public override string Remainder(string text) => $"CASE WHEN length({text}) > {IndexedCharacters} THEN {Digest(text)} ELSE '' END";

    // convert_to is not immutable, so an index cannot use it to get at the bytes.
    public override string Digest(string text) => $"encode(sha256(decode(replace({text}, E'\\\\', E'\\\\\\\\'), 'escape')), 'hex')";

    public override long KeyBytes => 2450;

    public override string InList(string expression, string list) => $"{expression} = ANY({list})";

    public override string Items(string list) => $"SELECT unnest({list}) AS value";

    public override string Position(string text, string part) => $"strpos({text}, {part})";

    public override string FoldCase(string text, IEnumerable<string> operands, Arguments arguments)
    {
        var (from, to) = CaseFolding.TableFor(operands);
        return $"CASE WHEN {IsAscii(text)} THEN lower({text}) ELSE translate(normalize({text}, NFC),  {arguments.Add(from)}, {arguments.Add(to)}) END";
    }

    public override string WrittenItems(string list) =>
        $"SELECT CAST(item.value AS text) AS written FROM json_array_elements({list}) AS item";

    public override (string From, string Item) JsonItems(string list, string alias) =>
        ($"json_array_elements(CASE WHEN json_typeof({list}) = 'array' THEN {list} END) AS {alias}", $"{alias}.value");

    public override string JsonList(string query) => $"to_json(ARRAY({query}))";

    public override string JsonMember(string owner, string name) =>
        $"CAST(nullif(CAST({owner} -> {QuoteText(name)} AS text), 'null') AS json)";

    public override string FromJson(string json, ColumnType type) =>
        type switch
        {
            ColumnType.Json => json,
            ColumnType.Text => $"(({json} #>> '{{}}') COLLATE \"C\")",
            ColumnType.Integer or ColumnType.Real or ColumnType.Boolean or ColumnType.Timestamp =>
                $"CAST({json} #>> '{{}}' AS {TypeName(type)})",
        };

    public override bool HasStatistics => true;

    public override string Natural(string text) => $"({base.Natural(text)} COLLATE \"C\")";

    public override async ValueTask DefineFunctionsAsync(Session session)
    {
        var (from, to) = CaseFolding.WholeTable();
        await session.ExecuteAsync(NaturalFunction.Definition());
        await session.ExecuteAsync(
            $"""
            CREATE OR REPLACE FUNCTION {CaseFolding.Function}(given text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $body$
            BEGIN
              RETURN CASE WHEN {IsAscii("given")} THEN lower(given COLLATE "C") ELSE translate(normalize(given, NFC), '{from}', '{to}') END;
            END $body$
            """
        );
    }

    public override async ValueTask SetColumnAsync(Session session, string table, string column, CellList ids, CellList values) =>
        await session.ExecuteAsync(
            $"UPDATE {table} SET {column} = given.value FROM unnest($1, $2) AS given(id, value) WHERE {table}.id = given.id AND {table}.id = ANY($1)",
            ids,
            values
        );

    // Its lock lasts until the commit, so two writers that waited for it could wait for each other.
    public override async ValueTask AnalyzeAsync(Session session, string table) =>
        await session.ExecuteAsync($"ANALYZE (SKIP_LOCKED) {table}");

    public override async ValueTask TakeTurnAsync(Session session, string key) =>
        await session.ExecuteAsync("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", key);
}
