using Quoin.Schema.Scalars;

namespace Quoin.Content.Storage;

/// <summary>Everything in which the two engines' SQL differs. The rest is written once.</summary>
internal abstract class SqlDialect
{
    /// <summary>The length of an <see cref="IndexablePrefix"/>. PostgreSQL's B-tree takes keys of 2,704 bytes, and a character takes up to four.</summary>
    public const int IndexedCharacters = 500;

    /// <summary>The column that a table of entries starts with, if the engine needs one of its own.</summary>
    public virtual string? RowKey => null;

    /// <summary>Follows a table that is only ever reached through its primary key.</summary>
    public virtual string KeyedTableOptions => "";

    /// <summary>Ends a SELECT whose rows the transaction will change.</summary>
    public virtual string ForUpdate => "";

    /// <summary>Ends a SELECT whose rows must not be deleted before the transaction ends.</summary>
    public virtual string ForKeyShare => "";

    /// <summary>Ends a SELECT that takes work which no other node is taking.</summary>
    public virtual string SkipLocked => "";

    public abstract SearchEngine Search { get; }

    public abstract CommitOrder CommitOrder { get; }

    /// <summary>A query for a row if the table <c>$1</c> exists.</summary>
    public abstract string TableExists { get; }

    public abstract string TypeName(ColumnType type);

    /// <summary>The time by the database's clock, which all nodes share.</summary>
    public abstract string Now(TimeSpan later = default);

    /// <summary>A constant below every value of the type, which stands in for null in sorting.</summary>
    public abstract string Lowest(ColumnType type);

    /// <summary>The expression in a form that can be compared and sorted.</summary>
    public virtual string Comparable(string expression, ColumnType type) => expression;

    /// <summary>The start of a text that fits into an index, or null where the whole text always does.</summary>
    public virtual string? IndexablePrefix(string text) => null;

    /// <summary>Whether a text of this length is its own <see cref="IndexablePrefix"/> and no longer text's.</summary>
    public virtual bool IsShort(long length) => true;

    /// <summary>What tells apart texts that share their <see cref="IndexablePrefix"/>.</summary>
    public virtual string Remainder(string text) => "''";

    /// <summary>A short text that stands for one of any length in an index; null where an index holds any text.</summary>
    public virtual string? Digest(string text) => null;

    /// <summary>How large the keys of one index may be together, beside an id, a date and a <see cref="Digest"/>.</summary>
    public virtual long KeyBytes => long.MaxValue;

    /// <summary>A column as a subquery has to give it, for the index of an expression to be used on the other side of IN.</summary>
    public virtual string AsValue(string column) => column;

    /// <summary>A condition that most rows meet, so that the planner prefers any other index.</summary>
    public virtual string Likely(string condition) => condition;

    /// <param name="list">The placeholder of a <see cref="CellList"/>.</param>
    public abstract string InList(string expression, string list);

    /// <summary>A query for the items of a <see cref="CellList"/>, a row each, in the column <c>value</c>.</summary>
    public abstract string Items(string list);

    /// <summary>Where one text starts in another, from 1; 0 if it does not.</summary>
    public abstract string Position(string text, string part);

    /// <summary>The text with its case folded at least as far as comparing it with <paramref name="operands"/> needs.</summary>
    public abstract string FoldCase(string text, IEnumerable<string> operands, Arguments arguments);

    /// <summary>A query for the items of a JSON list, a row each, written as they are there, in the column <c>written</c>.</summary>
    public abstract string WrittenItems(string list);

    /// <summary>A FROM clause with a row for each item of a JSON list, and that item as JSON. Other JSON has no items.</summary>
    public abstract (string From, string Item) JsonItems(string list, string alias);

    /// <summary>The column <c>id</c> of a query's rows, in their order, as a JSON list.</summary>
    public abstract string JsonList(string query);

    /// <summary>A member of a JSON object, as JSON. Null where it is missing or null, or the JSON is no object.</summary>
    /// <param name="name">A name that the schema's syntax allows.</param>
    public abstract string JsonMember(string owner, string name);

    /// <summary>A JSON value as a column of the type would hold it.</summary>
    public abstract string FromJson(string json, ColumnType type);

    /// <summary>The planner knows how many rows a subquery finds, and chooses by itself which table to start from.</summary>
    public virtual bool HasStatistics => false;

    /// <inheritdoc cref="NaturalOrder"/>
    public virtual string Natural(string text) => $"{NaturalOrder.Function}({text})";

    /// <summary>Makes the functions that Quoin's statements call, where the database has to hold them.</summary>
    public virtual ValueTask DefineFunctionsAsync(Session session) => ValueTask.CompletedTask;

    /// <summary>Sets one column of many rows.</summary>
    public abstract ValueTask SetColumnAsync(Session session, string table, string column, CellList ids, CellList values);

    /// <summary>Has the planner look at a table that gained an index or many rows.</summary>
    public abstract ValueTask AnalyzeAsync(Session session, string table);

    /// <summary>Holds up other transactions that name the same key, where the engine lets writes overlap.</summary>
    public virtual ValueTask TakeTurnAsync(Session session, string key) => ValueTask.CompletedTask;

    public static string QuoteText(string name) => $"'{name.Replace("'", "''")}'";

    public static string QuoteName(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>The engines' own <c>lower</c> is right for such text, and several times quicker than any other way.</summary>
    protected static string IsAscii(string text) => $"length({text}) = octet_length({text})";
}
