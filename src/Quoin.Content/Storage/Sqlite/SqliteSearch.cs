using Quoin.Content.Catalog;
using Quoin.Content.Search;

namespace Quoin.Content.Storage.Sqlite;

/// <summary>FTS5, without a second copy of the text. Its "ascii" tokenizer only splits at the spaces.</summary>
internal sealed class SqliteSearch : SearchEngine
{
    public override async Task CreateAsync(Session session, Collection collection) =>
        await session.ExecuteAsync(
            $"CREATE VIRTUAL TABLE {TableOf(collection.TableId)} USING fts5(leading_words, other_words, content = '', contentless_delete = 1, tokenize = 'ascii')"
        );

    public override ValueTask PutAsync(Session session, Collection collection, SearchDocument document) =>
        session.EnqueueAsync(
            $"INSERT OR REPLACE INTO {TableOf(collection.TableId)} (rowid, leading_words, other_words) VALUES ((SELECT row_key FROM {collection.Table} WHERE id = $1), $2, $3)",
            document.Id,
            string.Join(' ', document.Leading),
            string.Join(' ', document.Rest)
        );

    public override ValueTask RemoveAsync(Session session, Collection collection, string id) =>
        session.EnqueueAsync(
            $"DELETE FROM {TableOf(collection.TableId)} WHERE rowid = (SELECT row_key FROM {collection.Table} WHERE id = $1)",
            id
        );

    // CROSS JOIN keeps the index as the outer loop. Naming the last word twice ranks the whole word above longer ones.
    public override string From(Collection collection, List<string> words, Arguments arguments)
    {
        var table = TableOf(collection.TableId);
        var query = string.Concat(words[..^1].Select(word => $"\"{word}\" AND ")) + $"(\"{words[^1]}\" OR \"{words[^1]}\"*)";
        return $"(SELECT rowid AS hit, bm25({table}, 4, 1) AS score FROM {table} WHERE {table} MATCH {arguments.Add(query)}) CROSS JOIN {collection.Table} ON row_key = hit";
    }
}
