using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>Tells whoever syncs without <c>--revive</c> what it would bring back.</summary>
internal static class RevivalNotes
{
    /// <param name="plain">The migration that <paramref name="request"/> asks for.</param>
    public static async Task<List<string>> OfAsync(Session session, Migration plain, SyncRequest.To request)
    {
        var reviving = await Migration.ForSyncAsync(session, plain.From, request with { Revives = true }, plain.To.AppliedAt);
        if (reviving.To.Ids.NextId == plain.To.Ids.NextId)
            return [];

        bool Returns(object item) => plain.IsNew(plain.Correspondence.IdOf(item)) && !plain.IsNew(reviving.Correspondence.IdOf(item));

        var names = new List<string>();
        foreach (var model in request.Schema.Models)
        {
            var collection = reviving.To.Find(model.Name);
            if (Returns(model))
            {
                if (collection is not null && await HasValuesAsync(session, collection, Collection.IdColumn))
                    names.Add(model.Name);
                continue;
            }

            foreach (var field in model.Fields.Where(Returns))
            {
                if (collection?.Find(field.Name) is not { } column || await HasValuesAsync(session, collection, column))
                    names.Add($"{model.Name}.{field.Name}");
            }
        }

        var advice = "To get it back, sync with --revive; if this sync has been applied, undo it first.";
        return names is [] ? [] : [$"There is earlier data of {Wording.List(names, "and")}, which this sync does not use. {advice}"];
    }

    private static async Task<bool> HasValuesAsync(Session session, Collection collection, Column column) =>
        await session.FirstAsync(rows => rows.Text(0), $"SELECT id FROM {collection.Table} WHERE {column.Name} IS NOT NULL LIMIT 1")
            is not null;
}
