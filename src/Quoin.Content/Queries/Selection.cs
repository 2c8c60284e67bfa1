using Quoin.Content.Catalog;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Queries;

/// <summary>The rows that a query's <c>where</c> and <c>search</c> pick, as SQL.</summary>
internal sealed class Selection
{
    public Selection(Collection collection, EntryQuery query, string visible, SqlDialect dialect)
    {
        From = collection.Table;
        Condition = query.Where is null
            ? visible
            : $"{new WhereCompiler(collection, dialect, Arguments).Compile(query.Where)} AND {visible}";
        if (string.IsNullOrWhiteSpace(query.Search))
            return;
        if (!collection.IsSearchable)
            throw BadQuery.At(
                "search",
                "not_searchable",
                $"{collection.Name} has no searchable field. Mark one with searchable, or filter with \"contains\"."
            );

        List<string> words = [.. Words.In(query.Search, isQuery: true).Take(Limits.SearchWords)];
        if (words.Count == 0)
            Condition += $" AND {WhereCompiler.Never}";
        else
            (From, IsScored) = (dialect.Search.From(collection.SearchTable, words, Arguments), true);
    }

    public Arguments Arguments { get; } = new();

    public string From { get; }

    public string Condition { get; }

    public bool IsScored { get; }

    /// <summary>A score is no key to go on from, so a ranked list's cursor is an offset.</summary>
    public static string RankedCursor(long offset) => Ordering.Encode(["ranked", offset]);

    public static long OffsetOf(string cursor) =>
        Ordering.Decode(cursor) is [var kind, var offset]
        && kind.AsText() == "ranked"
        && offset.AsNumber() is >= 0 and < int.MaxValue and var number
            ? (long)number
            : throw BadQuery.BadCursor();
}
