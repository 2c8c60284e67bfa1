namespace Quoin.Content.Storage;

/// <summary>
/// Gives the rows of a log their positions, so that one who has read up to a position has missed nothing before it. A position is at least the
/// time in microseconds, so a store that is restored never gives one out again.
/// </summary>
internal abstract class CommitOrder
{
    public static long PositionAt(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>Makes what it needs beside the log's own table, whose first column is the position.</summary>
    public virtual Task CreateAsync(Session session, TableDefinition log) => Task.CompletedTask;

    /// <param name="rows">Without their positions.</param>
    public abstract ValueTask AppendAsync(Session session, TableDefinition log, List<object?[]> rows);

    /// <summary>Afterwards, every row that was committed before the call is in the log.</summary>
    public virtual Task CatchUpAsync(Database database, TableDefinition log) => Task.CompletedTask;
}
