using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>What the parts of a query are compiled against.</summary>
/// <param name="Visible">The condition for the rows that the caller may know of, in any collection.</param>
internal sealed record QueryScope(StoredSchema Schema, Collection Collection, SqlDialect Dialect, string Visible)
{
    /// <summary>Ask of each row what it refers to, instead of starting from the entries that are referred to.</summary>
    public bool StartsFromRows { get; init; } = Dialect.HasStatistics;

    public static QueryScope Of(StoreView view, Collection collection, Rights rights) =>
        new(view.Schema, collection, view.Session.Dialect, rights.VisibleRows(view.Session.Dialect));
}
