using Quoin.Content.Search;
using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>The rows that a query's <c>where</c> and <c>search</c> pick, as SQL.</summary>
internal sealed class Selection
{
    public Selection(QueryScope scope, EntryQuery query)
    {
        var (_, collection, dialect, visible) = scope;
        From = collection.Table;
        Condition = visible;
        if (query.Where is not null)
        {
            var where = new WhereCompiler(scope, Arguments);
            Condition = $"{where.Compile(query.Where)} AND {visible}";
            StartsFromTargets = where.CanStartFromTargets && !scope.StartsFromRows;
        }
        if (string.IsNullOrWhiteSpace(query.Search))
            return;
        if (!collection.IsSearchable)
            throw BadQuery.At(
                "search",
                "not_searchable",
                $"{collection.Name} has no searchable field. Mark one with searchable, or filter with \"contains\"."
            );

        var spellings = Words.ToFind(query.Search);
        if (spellings.Count == 0)
            Condition += $" AND {WhereCompiler.Never}";
        else
            (From, IsScored) = (dialect.Search.From(collection.SearchTable, spellings, Arguments), true);
    }

    public Arguments Arguments { get; } = new();

    public string From { get; }

    public string Condition { get; }

    public bool IsScored { get; }

    /// <summary>It finds its rows by what they refer to, and so in no order.</summary>
    public bool StartsFromTargets { get; }

    public async ValueTask<bool> HasAtLeastAsync(Session session, int rows) =>
        await session.NumberAsync(
            $"SELECT count(*) FROM (SELECT 1 FROM {From} WHERE {Condition} LIMIT {rows}) AS found",
            Arguments.ToArray()
        ) == rows;

    public ValueTask<long> CountAsync(Session session) =>
        session.NumberAsync($"SELECT count(*) FROM {From} WHERE {Condition}", Arguments.ToArray());
}
