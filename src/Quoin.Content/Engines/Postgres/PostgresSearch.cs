using System.Text;
using Quoin.Content.Storage;

namespace Quoin.Content.Engines.Postgres;

/// <summary>A tsvector beside each entry, written as a literal so that no dictionary or locale of the server has a say.</summary>
internal sealed class PostgresSearch : SearchEngine
{
    private const int LastPosition = 16_383;
    private const int PositionsPerWord = 16;

    /// <summary>A tsvector holds 1 MB. Words past this are not indexed, rather than refusing the write.</summary>
    private const int MostBytes = 900_000;

    public override async Task CreateAsync(Session session, SearchTable table)
    {
        await session.EnqueueAsync($"CREATE TABLE {table.Name} (hit text COLLATE \"C\" PRIMARY KEY, words tsvector)");
        await session.EnqueueAsync($"CREATE INDEX ON {table.Name} USING gin (words)");
    }

    public override ValueTask PutAsync(Session session, SearchTable table, SearchDocument document)
    {
        var (vector, bytes) = (new StringBuilder(), 0);
        foreach (var word in document.Leading.Concat(document.Rest).Index().GroupBy(word => word.Item, word => word.Index))
        {
            var positions = word.Take(PositionsPerWord)
                .Select(i => $"{Math.Min(i + 1, LastPosition)}{(i < document.Leading.Count ? 'A' : 'C')}")
                .ToList();
            if ((bytes += Encoding.UTF8.GetByteCount(word.Key) + 8 + (2 * positions.Count)) > MostBytes)
                break;
            vector.Append($"'{word.Key}':").AppendJoin(',', positions).Append(' ');
        }
        return session.EnqueueAsync(
            $"INSERT INTO {table.Name} VALUES ($1, CAST($2 AS tsvector)) ON CONFLICT (hit) DO UPDATE SET words = excluded.words",
            document.Id,
            vector.ToString()
        );
    }

    public override ValueTask RemoveAsync(Session session, SearchTable table, string id) =>
        session.EnqueueAsync($"DELETE FROM {table.Name} WHERE hit = $1", id);

    public override string From(SearchTable table, string alias, List<List<string>> spellings, Arguments arguments)
    {
        var conjunctions = spellings.Select(words => string.Join(" & ", words.Select(word => $"'{word}'")) + ":*");
        var anyWord = spellings.SelectMany(words => words).Distinct().Select(word => $"'{word}'");
        var all = $"CAST({arguments.Add(string.Join(" | ", conjunctions))} AS tsquery)";
        var exact = $"CAST({arguments.Add(string.Join(" | ", anyWord))} AS tsquery)";
        var score = $"CAST(-(ts_rank(words, {exact}, 1) + ts_rank(words, {all}, 1) / 10) AS double precision)";
        return $"(SELECT hit, {score} AS score FROM {table.Name} WHERE words @@ {all}) AS hits JOIN {table.Entries} AS {alias} ON {table.Key} = hit";
    }
}
