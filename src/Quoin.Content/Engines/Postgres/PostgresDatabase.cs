using System.Data.Common;
using System.Diagnostics;
using Npgsql;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Engines.Postgres;

/// <summary>
/// Writes share an advisory lock that a sync takes alone. Snapshots share a lock on <c>quoin_state</c> that a sync takes first, so
/// that it waits for a long backup before it starts to hold up writes. No lock outlives its transaction.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private const long WriteLock = 0x51554F494E01;

    private const int Attempts = 5;

    private static readonly TimeSpan WaitWhenFull = TimeSpan.FromSeconds(3);

    /// <summary>It does not hold up plain reads of the table. A new store has no such table yet, and no snapshot either.</summary>
    private const string WaitForSnapshots =
        "DO $$ BEGIN IF to_regclass('quoin_state') IS NOT NULL THEN LOCK TABLE quoin_state IN EXCLUSIVE MODE; END IF; END $$";

    private static readonly string[] FullWords = ["max client", "maxclients", "no more connections", "too many", "query_wait_timeout"];

    private readonly PostgresAddress address;
    private readonly PostgresConnections connections;

    /// <summary>Writes that wait for a lock must not take every connection, or reads would stop too.</summary>
    private readonly SemaphoreSlim writeSlots;

    // Npgsql would store the first and last day of the calendar as infinities.
    static PostgresDatabase() => AppContext.SetSwitch("Npgsql.DisableDateTimeInfinityConversions", true);

    public PostgresDatabase(string url)
    {
        address = PostgresUrl.Parse(url);
        connections = new PostgresConnections(address);
        writeSlots = new SemaphoreSlim(Math.Max(1, address.Settings.MaxPoolSize * 3 / 4));
    }

    public override SqlDialect Dialect => PostgresDialect.Instance;

    public override string Description => address.Description;

    public override bool CanSleep => true;

    /// <summary>CLUSTER rewrites a table as VACUUM FULL does, but can share a transaction with the limit on its wait for a lock.</summary>
    public override Task CompactAsync(IEnumerable<string> tables) => RunAsync(SessionMode.Read, async session =>
        {
            const string KeyIndex = "SELECT quote_ident(conname) FROM pg_constraint WHERE conrelid = $1::regclass AND contype = 'p'";
            foreach (var table in tables)
                await session.ExecuteAsync($"CLUSTER {table} USING {await session.FirstAsync(rows => rows.Text(0), KeyIndex, table)}");
        });

    public override ValueTask DisposeAsync()
    {
        writeSlots.Dispose();
        return connections.DisposeAsync();
    }

    protected override async Task<T> RunOnEngineAsync<T>(SessionMode mode, Func<Session, Task<T>> work)
    {
        if (mode is SessionMode.Read or SessionMode.Snapshot)
            return await RunWithRetriesAsync(mode, work);
        if (!await writeSlots.WaitAsync(Limits.LockWait))
            throw Locked(null);
        try
        {
            return await RunWithRetriesAsync(mode, work);
        }
        finally
        {
            writeSlots.Release();
        }
    }

    protected override QuoinException? Explain(DbException error) =>
        error switch
        {
            PostgresException lost when IsLostRace(lost) => new QuoinException(
                Failure.Conflict,
                "write_conflict",
                "Another write changed the same entries or values at the same time. Nothing was changed; try again.",
                error
            ),
            PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable } => Locked(error),
            PostgresException { SqlState: PostgresErrorCodes.UndefinedTable } => Emptied(error),
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } => DiskFull(error),
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } => Unavailable(
                "database_unavailable",
                "does not exist. Create it with CREATE DATABASE, or correct QUOIN_DATABASE.",
                error
            ),
            PostgresException { SqlState: PostgresErrorCodes.InvalidSchemaName } when address.Schema.Length > 0 => Unavailable(
                "database_unavailable",
                $"has no schema {address.QuotedSchemas}. Create it with CREATE SCHEMA, or correct QUOIN_DATABASE.",
                error
            ),
            PostgresException { SqlState: PostgresErrorCodes.TooManyColumns or PostgresErrorCodes.ProgramLimitExceeded } limit =>
                new QuoinException(
                    Failure.TooLarge,
                    "database_limit",
                    $"PostgreSQL refused: {limit.MessageText}. Group fields in nested models.",
                    error
                ),
            PostgresException { SqlState: PostgresErrorCodes.DependentObjectsStillExist } dependent => new QuoinException(
                Failure.Conflict,
                "database_dependency",
                $"PostgreSQL refused: {dependent.MessageText}. Drop your own views on it first.",
                error
            ),
            PostgresException full when IsFull(full) => Unavailable(
                "database_unavailable",
                $"has no connection to spare: {full.MessageText.TrimEnd('.')}. Each node opens up to {address.Settings.MaxPoolSize}; "
                    + "lower connection_limit in QUOIN_DATABASE, or allow more.",
                error
            ),
            // Classes 08, 28, 3F, 53 and 57: the connection, sign-in, the schema's name, resources, a shutdown.
            PostgresException refusal
                when refusal is { SqlState: PostgresErrorCodes.InternalError, InvariantSeverity: not "ERROR" }
                    || refusal.SqlState[..2] is "08" or "28" or "3F" or "53" or "57"
                    || refusal.SqlState is PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.ReadOnlySqlTransaction =>
                Unavailable("database_unavailable", $"refused: {refusal.MessageText}. Check the server and QUOIN_DATABASE.", error),
            PostgresException => null,
            _ => Unavailable(
                "database_unavailable",
                $"cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. Check that it is running, and QUOIN_DATABASE.",
                error
            ),
        };

    /// <summary>Poolers have no code for it: PgBouncer reports a violation of the protocol, and others an internal error.</summary>
    private static bool IsFull(PostgresException error) =>
        error.SqlState switch
        {
            PostgresErrorCodes.TooManyConnections => true,
            PostgresErrorCodes.InternalError or PostgresErrorCodes.ProtocolViolation => FullWords.Any(word =>
                error.MessageText.Contains(word, StringComparison.OrdinalIgnoreCase)
            ),
            _ => false,
        };

    private static bool IsOutdatedPlan(PostgresException error) =>
        error is { SqlState: PostgresErrorCodes.FeatureNotSupported, Routine: "RevalidateCachedQuery" };

    private static bool IsLostRace(PostgresException error) =>
        error.SqlState
            is PostgresErrorCodes.UniqueViolation
                or PostgresErrorCodes.DeadlockDetected
                or PostgresErrorCodes.SerializationFailure;

    private static async Task<T> InTransactionAsync<T>(PostgresSession session, SessionMode mode, Func<Session, Task<T>> work)
    {
        await using var transaction = await session.BeginAsync(System.Data.IsolationLevel.ReadCommitted);
        if (mode == SessionMode.Exclusive)
        {
            await session.EnqueueAsync(WaitForSnapshots);
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock({WriteLock})");
        }
        else
        {
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock_shared({WriteLock})");
        }

        var result = await work(session);
        await session.FlushAsync();
        await transaction.CommitAsync();
        return result;
    }

    /// <summary>A snapshot dates from the first query. LOCK and SET are none, so it dates from after the wait for a sync.</summary>
    private async Task<T> InSnapshotAsync<T>(PostgresSession session, Func<Session, Task<T>> work)
    {
        await using var transaction = await session.BeginAsync(System.Data.IsolationLevel.RepeatableRead);
        var searchPath = address.Schema.Length == 0 ? "" : $"SET LOCAL search_path = {address.QuotedSchemas};";
        await session.ExecuteWithoutSettingsAsync(
            $"{searchPath} SET LOCAL lock_timeout = {(int)Limits.LockWait.TotalMilliseconds}; SAVEPOINT locking"
        );
        try
        {
            await session.ExecuteWithoutSettingsAsync("LOCK TABLE quoin_state IN ROW SHARE MODE; RELEASE SAVEPOINT locking");
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            // A role that may only read can still export. A sync does not wait for it, and may make it fail.
            await session.ExecuteWithoutSettingsAsync("ROLLBACK TO SAVEPOINT locking");
        }
        return await work(session);
    }

    /// <summary>When the server takes no more connections, one of those that are open is soon free.</summary>
    private async ValueTask<PostgresSession> OpenAsync()
    {
        var start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return await connections.OpenAsync(Log);
            }
            catch (PostgresException full) when (IsFull(full) && Stopwatch.GetElapsedTime(start) < WaitWhenFull)
            {
                await Task.Delay(Random.Shared.Next(10, 100));
            }
        }
    }

    private async Task<T> RunWithRetriesAsync<T>(SessionMode mode, Func<Session, Task<T>> work)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var session = await OpenAsync();
                await using var connection = session.Connection;
                return mode switch
                {
                    SessionMode.Read => await work(session),
                    SessionMode.Snapshot => await InSnapshotAsync(session, work),
                    _ => await InTransactionAsync(session, mode, work),
                };
            }
            catch (PostgresException error)
                when (mode is SessionMode.Read or SessionMode.Write && attempt < Attempts && IsOutdatedPlan(error))
            {
                // The tables were made anew, so every connection's prepared statements are of no use.
                connections.Clear();
            }
            catch (PostgresException error) when (mode == SessionMode.Write && attempt < Attempts && IsLostRace(error))
            {
                // The next attempt sees what the winner wrote, and can say which value is taken.
                await Task.Delay(Random.Shared.Next(10 * attempt));
            }
        }
    }
}
