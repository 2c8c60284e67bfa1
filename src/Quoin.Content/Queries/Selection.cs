using Quoin.Content.Search;
using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>The rows that a query's <c>where</c> and <c>search</c> pick, as SQL.</summary>
internal sealed class Selection
{
    private readonly QueryScope scope;
    private readonly string filter = WhereCompiler.Always;
    private readonly bool asksForArchived;
    private readonly string[] froms;

    public Selection(QueryScope scope, EntryQuery query)
    {
        var collection = (this.scope = scope).Collection;
        if (query.Where is not null)
        {
            var where = new WhereCompiler(scope, Arguments);
            filter = where.Compile(query.Where);
            (StartsFromTargets, asksForArchived) = (where.CanStartFromTargets && !scope.StartsFromRows, where.NamesStatus);
        }

        Sources = scope.Lens.RowsOf(collection, asksForArchived: asksForArchived);
        froms = Array.ConvertAll(Sources, source => source.From);
        if (string.IsNullOrWhiteSpace(query.Search))
            return;
        if (!collection.IsSearchable)
            throw BadQuery.At(
                "search",
                "not_searchable",
                $"{collection.Name} has no searchable field. Mark one with searchable, or filter with \"contains\"."
            );

        var spellings = Words.ToFind(query.Search);
        IsScored = spellings.Count > 0;
        if (!IsScored)
            filter += $" AND {WhereCompiler.Never}";
        else
            froms = Array.ConvertAll(Sources, source =>
                scope.Dialect.Search.From(
                    source.Layer is null ? collection.SearchTable : collection.Preview.Search,
                    source.Alias,
                    spellings,
                    Arguments
                )
            );
    }

    public Arguments Arguments { get; } = new();

    public RowSource[] Sources { get; }

    public bool IsScored { get; }

    /// <summary>It finds its rows by what they refer to, and so in no order.</summary>
    public bool StartsFromTargets { get; }

    /// <summary>The FROM and WHERE clauses for one of the <see cref="Sources"/>.</summary>
    public string Clauses(int source) => $"FROM {froms[source]} WHERE {filter} AND {Sources[source].Condition}";

    /// <summary>A query for some columns of those of its rows that meet a further condition, in no order.</summary>
    public string Select(string columns, string condition) =>
        string.Join(" UNION ALL ", Sources.Select((_, i) => $"SELECT {columns} {Clauses(i)} AND {condition}"));

    public async ValueTask<bool> HasAtLeastAsync(Session session, int rows) =>
        await session.NumberAsync($"SELECT count(*) FROM (SELECT 1 {Clauses(0)} LIMIT {rows}) AS found", Arguments.ToArray()) == rows;

    public ValueTask<long> CountAsync(Session session)
    {
        if (!scope.Lens.IsPreview)
            return session.NumberAsync($"SELECT count(*) {Clauses(0)}", Arguments.ToArray());

        // Taking the hidden rows off afterwards spares asking of every row whether it is one.
        var own = $"SELECT count(*) FROM {froms[0]} WHERE {filter} AND {scope.Lens.Visible(asksForArchived)}";
        var hidden = $"{own} AND id IN ({scope.Lens.PreviewedIds(scope.Collection)})";
        return session.NumberAsync($"SELECT ({own}) - ({hidden}) + (SELECT count(*) {Clauses(1)})", Arguments.ToArray());
    }
}
