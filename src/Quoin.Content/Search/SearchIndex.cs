using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Values;

namespace Quoin.Content.Search;

/// <summary>Keeps a collection's full-text index. It is derived from the rows, so it can always be built again.</summary>
internal static class SearchIndex
{
    private const int RowsPerBatch = 200;

    /// <summary>Past this many words, each is indexed once, and as many again. That keeps a huge text's index small.</summary>
    private const int RepeatedWords = 150_000;

    /// <summary>Values that a sync changes move to a new column, so the same columns mean the same words.</summary>
    public static bool IsAlike(Collection before, Collection after) => Signature(before).SequenceEqual(Signature(after));

    public static SearchDocument DocumentOf(Collection collection, string id, JsonObject values)
    {
        var document = new SearchDocument(id, [], []);
        var (count, later) = (0, (HashSet<string>?)null);
        bool IsWorthIndexing(string word)
        {
            var isWorth = count < RepeatedWords || (later ??= []).Add(word);
            count += isWorth ? 1 : 0;
            return isWorth;
        }
        foreach (var (i, column) in Searched(collection).Index())
        {
            var texts = ValueWalker
                .Parts(values[column.Field.Name], column.Field)
                .Where(part =>
                    part.Type is ScalarType { Kind.IsProse: true } or LiteralType
                    && (column.Field.IsSearchable || part.Field?.IsSearchable == true)
                );
            var words = texts.SelectMany(part => Words.ToIndex(part.Type.Scalar?.Shown(part.Value.AsText() ?? "") ?? ""));
            (i == 0 ? document.Leading : document.Rest).AddRange(words.TakeWhile(_ => count < 2 * RepeatedWords).Where(IsWorthIndexing));
        }
        return document;
    }

    public static async Task DropAsync(Session session, long tableId) =>
        await session.EnqueueAsync($"DROP TABLE IF EXISTS {SearchTable.NameOf(tableId)}");

    public static async Task RebuildAsync(Session session, Collection collection, Action<Progress>? progress = null)
    {
        await DropAsync(session, collection.TableId);
        if (!collection.IsSearchable)
            return;

        await session.Dialect.Search.CreateAsync(session, collection.SearchTable);
        var done = 0L;
        await foreach (var (id, values) in TableScan.ReadAsync(session, collection, [.. Searched(collection)], RowsPerBatch))
        {
            await session.Dialect.Search.PutAsync(session, collection.SearchTable, DocumentOf(collection, id, values));
            if (++done % RowsPerBatch == 0)
                progress?.Invoke(new Progress($"Indexing {collection.Name} for search", done));
        }
    }

    private static IEnumerable<Column> Searched(Collection collection) =>
        collection.Columns.Where(column => column.SearchedFields.Count > 0);

    private static IEnumerable<string> Signature(Collection collection) =>
        Searched(collection)
            .SelectMany(column =>
                column.SearchedFields.Select(field => $"{column.Id} {(field == column.Field ? "" : field.Name)} {ProseIn(field)}")
            );

    /// <summary>Markdown has fewer words than the same text as a String.</summary>
    private static string ProseIn(Field field) =>
        string.Join(',', field.Type.Reachable().Where(type => type is ScalarType { Kind.IsProse: true }));
}
