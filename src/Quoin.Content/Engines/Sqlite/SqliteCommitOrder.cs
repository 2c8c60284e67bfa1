using System.Collections.Concurrent;
using Quoin.Content.Storage;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>There is one writer, so the order of inserts is the order of commits.</summary>
internal sealed class SqliteCommitOrder : CommitOrder
{
    private readonly ConcurrentDictionary<string, string> inserts = [];

    public override async ValueTask AppendAsync(Session session, TableDefinition log, List<object?[]> rows)
    {
        var (insert, now) = (inserts.GetOrAdd(log.Name, static (_, log) => InsertInto(log), log), PositionAt(DateTime.UtcNow));
        foreach (var row in rows)
            await session.EnqueueAsync(insert, [now, .. row]);
    }

    private static string InsertInto(TableDefinition log)
    {
        var position = $"max($1, coalesce((SELECT max({log.Key}) FROM {log.Name}), 0) + 1)";
        return $"INSERT INTO {log.Name} ({log.ColumnList}) VALUES ({position}{log.Placeholders["$1".Length..]})";
    }
}
