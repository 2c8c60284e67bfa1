using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Queries;

/// <summary>What the parts of a query are compiled against.</summary>
internal sealed record QueryScope(StoredSchema Schema, Collection Collection, SqlDialect Dialect, Lens Lens)
{
    /// <summary>Ask of each row what it refers to, instead of starting from the entries that are referred to.</summary>
    /// <remarks>No planner chooses between the two where a subquery is a union, as under preview.</remarks>
    public bool StartsFromRows { get; init; } = Dialect.HasStatistics && !Lens.IsPreview;

    public static QueryScope Of(StoreView view, Collection collection, Lens lens) =>
        new(view.Schema, collection, view.Session.Dialect, lens);
}
