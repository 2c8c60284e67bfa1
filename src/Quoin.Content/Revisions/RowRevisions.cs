using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Revisions;

/// <summary>
/// The revision that a row is inserted with has no values of its own while the row still holds them, which halves what a new entry
/// writes. A sync never writes to an existing column, so only a write to the entry has to copy them out first.
/// </summary>
internal static class RowRevisions
{
    /// <summary>Null if the row has moved on, which means that the revision has its own values by now.</summary>
    /// <param name="version">The schema that the revision was written under. It names the columns, and the values.</param>
    public static async ValueTask<JsonObject?> ValuesAsync(StoreView view, long tableId, long version, string id, long revision)
    {
        var collection = (await view.SchemaAtAsync(version)).Find(tableId)
            ?? throw new InvalidOperationException("A revision's schema has its collection.");
        return await view.Session.FirstAsync(
            rows => Entry.Read(rows, collection).Values,
            $"SELECT {collection.ColumnList} FROM {collection.Table} WHERE id = $1 AND rev = $2",
            id,
            revision
        );
    }

    /// <summary>Comes before every change to a row.</summary>
    /// <param name="stored">The entry as its row has it, locked.</param>
    public static async ValueTask CopyOutAsync(StoreView view, Entry stored)
    {
        var (id, revision) = (stored.Id, stored.Revision);
        var version = await view.Session.NumberAsync(
            "SELECT version FROM quoin_revisions WHERE entry_id = $1 AND rev = $2 AND data IS NULL",
            id,
            revision
        );
        if (version == 0)
            return;
        var values =
            version == view.Schema.Version ? stored.Values : await ValuesAsync(view, stored.Collection.TableId, version, id, revision);
        await view.Session.EnqueueAsync(
            "UPDATE quoin_revisions SET data = $3 WHERE entry_id = $1 AND rev = $2",
            id,
            revision,
            Cell.Json(values)
        );
    }
}
