using System.Collections.Concurrent;
using System.Data.Common;
using Microsoft.Data.Sqlite;
using Quoin.Content.Storage;
using Quoin.Schema;
using SQLitePCL;

namespace Quoin.Content.Engines.Sqlite;

internal sealed class SqliteDatabase : Database
{
    private const int MostIdleReaders = 16;

    private readonly string path;
    private readonly ConcurrentBag<SqliteSession> idleReaders = [];
    private readonly Lazy<SqliteWriter> writer;

    public SqliteDatabase(string path)
    {
        this.path = Path.GetFullPath(path);
        writer = new Lazy<SqliteWriter>(() =>
            new SqliteWriter(OpenForWriting(mayCreate: true), reopen: () => OpenForWriting(mayCreate: false))
        );
    }

    public override SqlDialect Dialect => SqliteDialect.Instance;

    public override string Description => path;

    public override Task CompactAsync(IEnumerable<string> tables) => RunAsync(SessionMode.Read, async session =>
        {
            await session.ExecuteAsync("VACUUM");
            await session.ExecuteAsync("PRAGMA wal_checkpoint(TRUNCATE)");
        });

    public override async ValueTask DisposeAsync()
    {
        while (idleReaders.TryTake(out var reader))
            reader.Dispose();
        if (writer.IsValueCreated)
            await writer.Value.DisposeAsync();
    }

    protected override async Task<T> RunOnEngineAsync<T>(SessionMode mode, Func<Session, Task<T>> work)
    {
        // Opening the writer first puts a new file into WAL mode before anything reads it.
        var queue = writer.Value;
        if (mode == SessionMode.BulkWrite)
            return await queue.WriteAsync(session => LogFlusher.DuringAsync(session.LogPath, () => work(session)), isAlone: true);
        if (mode is SessionMode.Write or SessionMode.Exclusive)
            return await queue.WriteAsync(work, isAlone: mode == SessionMode.Exclusive);

        var reader = TakeReader();
        try
        {
            if (mode == SessionMode.Snapshot)
                reader.Execute("BEGIN");
            return await work(reader);
        }
        finally
        {
            reader.Cancellation = default;
            reader.RollBack();
            if (idleReaders.Count < MostIdleReaders)
                idleReaders.Add(reader);
            else
                reader.Dispose();
        }
    }

    protected override QuoinException? Explain(DbException error) =>
        (error as SqliteException)?.SqliteErrorCode switch
        {
            raw.SQLITE_BUSY or raw.SQLITE_LOCKED => Locked(error),
            raw.SQLITE_ERROR when error.Message.Contains("no such table", StringComparison.Ordinal) => Emptied(error),
            raw.SQLITE_FULL => DiskFull(error),
            raw.SQLITE_IOERR => Unavailable(
                "database_unavailable",
                "could not be read or written. Check its disk for space and errors.",
                error
            ),
            raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY or raw.SQLITE_PERM => Unavailable(
                "database_unavailable",
                "cannot be opened for writing. Check that QUOIN_DATABASE names a file, in a folder that you may write to.",
                error
            ),
            raw.SQLITE_NOTADB => Unavailable("database_unavailable", "is not an SQLite file. Check QUOIN_DATABASE.", error),
            raw.SQLITE_CORRUPT => Unavailable(
                "database_unavailable",
                "is damaged. Restore a backup into a new file with \"quoin restore\".",
                error
            ),
            _ => null,
        };

    private SqliteSession TakeReader()
    {
        while (idleReaders.TryTake(out var idle))
        {
            if (!idle.HasMoved)
                return idle;
            idle.Dispose();
        }
        return new SqliteSession(path, Log);
    }

    private SqliteSession OpenForWriting(bool mayCreate)
    {
        if (mayCreate)
            Directory.CreateDirectory(Path.GetDirectoryName(path) ?? ".");
        var session = new SqliteSession(path, Log, mayCreate);
        try
        {
            // Only a new file takes this. Entries of a kilobyte or two fill such pages better than the usual 4 KB.
            session.Execute("PRAGMA page_size = 8192");
            SwitchToWal(session);
            // One large transaction would otherwise leave a log of its size behind for good.
            session.Execute("PRAGMA journal_size_limit = 67108864");
            // 16 MB, so that a large import keeps the indexes that it is filling in memory.
            session.Execute("PRAGMA cache_size = -16384");
            return session;
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }

    /// <summary>When two processes meet at a new file, SQLite fails this switch at once instead of waiting.</summary>
    private static void SwitchToWal(SqliteSession session)
    {
        var started = System.Diagnostics.Stopwatch.StartNew();
        while (true)
        {
            try
            {
                session.Execute("PRAGMA journal_mode = WAL");
                return;
            }
            catch (SqliteException error) when (error.SqliteErrorCode == raw.SQLITE_BUSY && started.Elapsed < Limits.LockWait)
            {
                Thread.Sleep(Random.Shared.Next(5, 30));
            }
        }
    }
}
