using System.Collections.Concurrent;
using Quoin.Content.Storage;

namespace Quoin.Content.Engines.Postgres;

/// <summary>
/// A sequence is in the order of inserts, and a lock around each commit would allow one flush at a time. So writes leave their rows in an
/// inbox, and whoever reads the log first moves those that are committed by then, and numbers them.
/// </summary>
internal sealed class PostgresCommitOrder : CommitOrder
{
    private readonly ConcurrentDictionary<string, TableDefinition> inboxes = [];

    public override async Task CreateAsync(Session session, TableDefinition log)
    {
        var inbox = InboxOf(log);
        var columns = string.Join(", ", inbox.Columns.Select(column => $"{column.Name} {session.Dialect.TypeName(column.Type)}"));
        await session.ExecuteAsync(
            $"CREATE TABLE IF NOT EXISTS {inbox.Name} ({inbox.Key} bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, {columns})"
        );
    }

    public override ValueTask AppendAsync(Session session, TableDefinition log, List<object?[]> rows) =>
        session.InsertAsync(InboxOf(log), rows);

    /// <summary>Two writes to one entry do not overlap, so their order of arrival is that of their commits.</summary>
    public override async Task CatchUpAsync(Database database, TableDefinition log)
    {
        var inbox = InboxOf(log);
        if (await database.ReadAsync(session => session.NumberAsync($"SELECT {inbox.Key} FROM {inbox.Name} LIMIT 1")) == 0)
            return;

        var move = $"""
            WITH moved AS (DELETE FROM {inbox.Name} RETURNING *)
            INSERT INTO {log.Name} ({log.ColumnList})
            SELECT (SELECT greatest(max({log.Key}), $1) FROM {log.Name}) + row_number() OVER (ORDER BY {inbox.Key}), {inbox.ColumnList} FROM moved
            """;
        await database.RunAsync(SessionMode.Write, async session =>
        {
            await session.Dialect.TakeTurnAsync(session, log.Name);
            await session.EnqueueAsync(move, PositionAt(DateTime.UtcNow));
        });
    }

    private TableDefinition InboxOf(TableDefinition log) =>
        inboxes.GetOrAdd(log.Name, static (name, log) => new TableDefinition($"{name}_inbox", "arrival", log.Columns[1..]), log);
}
