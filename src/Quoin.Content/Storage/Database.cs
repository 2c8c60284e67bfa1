using System.Data.Common;
using Quoin.Schema;

namespace Quoin.Content.Storage;

internal enum SessionMode
{
    /// <summary>Each statement stands alone.</summary>
    Read,

    /// <summary>Every statement sees the same moment, and holds up no write.</summary>
    Snapshot,

    /// <summary>A transaction beside other writes. It is on disk when the call returns. The work may be run again after a conflict.</summary>
    Write,

    /// <summary>Like <see cref="Write"/> for long work that cannot be repeated, such as reading a file.</summary>
    BulkWrite,

    /// <summary>A transaction with no other write in flight, in any process.</summary>
    Exclusive,
}

internal abstract class Database : IAsyncDisposable
{
    public abstract SqlDialect Dialect { get; }

    /// <summary>Where it is, without a password.</summary>
    public abstract string Description { get; }

    /// <summary>It may be hosted, and stop costing money while nobody asks it anything.</summary>
    public virtual bool CanSleep => false;

    public StatementLog? Log { get; init; }

    /// <summary>Hears of each transaction that has been committed through this object.</summary>
    public Action? Written { get; set; }

    public Task<T> ReadAsync<T>(Func<Session, ValueTask<T>> read) => RunAsync(SessionMode.Read, session => read(session).AsTask());

    public Task<T> WriteAsync<T>(Func<Session, ValueTask<T>> write) => RunAsync(SessionMode.Write, session => write(session).AsTask());

    public async Task<T> RunAsync<T>(SessionMode mode, Func<Session, Task<T>> work)
    {
        try
        {
            var result = await RunOnEngineAsync(mode, work);
            if (mode is not (SessionMode.Read or SessionMode.Snapshot))
                Written?.Invoke();
            return result;
        }
        catch (DbException error) when (Explain(error) is { } explained)
        {
            throw explained;
        }
    }

    public Task RunAsync(SessionMode mode, Func<Session, Task> work) => RunAsync(mode, async session =>
        {
            await work(session);
            return true;
        });

    /// <summary>Rewrites these tables, so that what was dropped from them leaves the disk.</summary>
    public abstract Task CompactAsync(IEnumerable<string> tables);

    public abstract ValueTask DisposeAsync();

    protected abstract Task<T> RunOnEngineAsync<T>(SessionMode mode, Func<Session, Task<T>> work);

    /// <summary>The failures that an operator can mend; null for those that are faults of Quoin's.</summary>
    protected abstract QuoinException? Explain(DbException error);

    protected QuoinException Unavailable(string code, string problem, Exception? cause) =>
        new(Failure.Unavailable, code, $"The database {Description} {problem}", cause);

    protected QuoinException Locked(Exception? cause) =>
        Unavailable(
            "database_locked",
            $"stayed locked by another process for {Limits.LockWait.TotalSeconds} seconds. "
                + "Nothing was changed; try again when it has finished.",
            cause
        );

    protected QuoinException Emptied(Exception cause) =>
        Unavailable("database_unavailable", "has lost its tables. Restore a backup into it, or run \"quoin sync\".", cause);

    protected QuoinException DiskFull(Exception cause) =>
        Unavailable("disk_full", "is on a full disk. Nothing was changed; free some space and try again.", cause);
}
