using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Revisions;

namespace Quoin.Content.Queries;

/// <summary>History as one caller may see it.</summary>
internal sealed class HistoryReader(StoreView view, Rights rights)
{
    /// <inheritdoc cref="History.ListAsync"/>
    public Task<Page<Revision>> ListAsync(Collection collection, string id, int limit, string? cursor) =>
        HistoryOf(id).ListAsync(collection, id, limit, cursor);

    /// <inheritdoc cref="History.ListDeletedAsync"/>
    public Task<Page<Revision>> ListDeletedAsync(Collection collection, int limit, string? cursor) =>
        HistoryOf(id: null).ListDeletedAsync(collection, limit, cursor);

    public Task<Revision> RequireAsync(Collection collection, string id, long number) => HistoryOf(id).RequireAsync(collection, id, number);

    private History HistoryOf(string? id)
    {
        rights.RequireUnpublished("History", id);
        return new History(view);
    }
}
