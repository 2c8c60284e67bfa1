using Quoin.Content.Storage;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>FTS5, without a second copy of the text. Its "ascii" tokenizer only splits at the spaces.</summary>
internal sealed class SqliteSearch : SearchEngine
{
    public override async Task CreateAsync(Session session, SearchTable table) =>
        await session.ExecuteAsync(
            $"CREATE VIRTUAL TABLE {table.Name} USING fts5(leading_words, other_words, content = '', contentless_delete = 1, tokenize = 'ascii')"
        );

    public override ValueTask PutAsync(Session session, SearchTable table, SearchDocument document) =>
        session.EnqueueAsync(
            $"INSERT OR REPLACE INTO {table.Name} (rowid, leading_words, other_words) VALUES ((SELECT row_key FROM {table.Entries} WHERE {table.Key} = $1), $2, $3)",
            document.Id,
            string.Join(' ', document.Leading),
            string.Join(' ', document.Rest)
        );

    public override ValueTask RemoveAsync(Session session, SearchTable table, string id) =>
        session.EnqueueAsync($"DELETE FROM {table.Name} WHERE rowid = (SELECT row_key FROM {table.Entries} WHERE {table.Key} = $1)", id);

    // CROSS JOIN keeps the index as the outer loop. Naming the last word twice ranks the whole word above longer ones.
    public override string From(SearchTable table, string alias, List<List<string>> spellings, Arguments arguments)
    {
        static string All(List<string> words) =>
            string.Concat(words[..^1].Select(word => $"\"{word}\" AND ")) + $"(\"{words[^1]}\" OR \"{words[^1]}\"*)";

        var query = string.Join(" OR ", spellings.Select(All));
        return $"(SELECT rowid AS hit, {SearchScore.Function}({table.Name}) AS score FROM {table.Name} WHERE {table.Name} MATCH {arguments.Add(query)}) CROSS JOIN {table.Entries} AS {alias} ON row_key = hit";
    }
}
