using System.Data.Common;
using Npgsql;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Engines.Postgres;

/// <summary>
/// Writes share an advisory lock that a sync takes alone. Snapshots share a second one that a sync takes first, so that
/// it waits for a long backup before it starts to hold up writes.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private const long WriteLock = 0x51554F494E01;
    private const long SnapshotLock = 0x51554F494E02;
    private const int Attempts = 5;

    private readonly NpgsqlDataSource source;

    /// <summary>Writes that wait for a lock must not take every connection, or reads would stop too.</summary>
    private readonly SemaphoreSlim writeSlots;

    // Npgsql would store the first and last day of the calendar as infinities.
    static PostgresDatabase() => AppContext.SetSwitch("Npgsql.DisableDateTimeInfinityConversions", true);

    public PostgresDatabase(string url)
    {
        var settings = PostgresUrl.Parse(url);
        Description = $"postgres://{settings.Host}:{settings.Port}/{settings.Database}";
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        builder.UsePhysicalConnectionInitializer(_ => throw new NotSupportedException("Connections open asynchronously."), PrepareAsync);
        source = builder.Build();
        writeSlots = new SemaphoreSlim(Math.Max(1, settings.MaxPoolSize * 3 / 4));
    }

    public override SqlDialect Dialect => PostgresDialect.Instance;

    public override string Description { get; }

    public override Task CompactAsync(IEnumerable<string> tables) => RunAsync(SessionMode.Read, async session =>
        {
            foreach (var table in tables)
                await session.ExecuteAsync($"VACUUM FULL {table}");
        });

    public override ValueTask DisposeAsync()
    {
        writeSlots.Dispose();
        return source.DisposeAsync();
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
            // Classes 08, 28, 3F, 53 and 57: the connection, sign-in, the schema's name, resources, a shutdown.
            PostgresException refusal
                when refusal.SqlState[..2] is "08" or "28" or "3F" or "53" or "57"
                    || refusal.SqlState is PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.ReadOnlySqlTransaction =>
                Unavailable("database_unavailable", $"refused: {refusal.MessageText}. Check the server and QUOIN_DATABASE.", error),
            PostgresException => null,
            _ => Unavailable(
                "database_unavailable",
                $"cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. Check that it is running, and QUOIN_DATABASE.",
                error
            ),
        };

    private static bool IsOutdatedPlan(PostgresException error) =>
        error is { SqlState: PostgresErrorCodes.FeatureNotSupported, Routine: "RevalidateCachedQuery" };

    private static bool IsLostRace(PostgresException error) =>
        error.SqlState
            is PostgresErrorCodes.UniqueViolation
                or PostgresErrorCodes.DeadlockDetected
                or PostgresErrorCodes.SerializationFailure;

    private static async Task<T> InTransactionAsync<T>(
        NpgsqlConnection connection,
        PostgresSession session,
        SessionMode mode,
        Func<Session, Task<T>> work
    )
    {
        await using var transaction = await connection.BeginTransactionAsync(System.Data.IsolationLevel.ReadCommitted);
        if (mode == SessionMode.Exclusive)
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock({SnapshotLock}), pg_advisory_xact_lock({WriteLock})");
        else
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock_shared({WriteLock})");

        var result = await work(session);
        await session.FlushAsync();
        await transaction.CommitAsync();
        return result;
    }

    /// <summary>The lock is taken before the transaction, whose snapshot would otherwise date from before the wait.</summary>
    private static async Task<T> InSnapshotAsync<T>(NpgsqlConnection connection, PostgresSession session, Func<Session, Task<T>> work)
    {
        await session.ExecuteAsync($"SELECT pg_advisory_lock_shared({SnapshotLock})");
        try
        {
            await using var transaction = await connection.BeginTransactionAsync(System.Data.IsolationLevel.RepeatableRead);
            return await work(session);
        }
        finally
        {
            if (connection.State == System.Data.ConnectionState.Open)
                await new PostgresSession(connection, null).ExecuteAsync($"SELECT pg_advisory_unlock_shared({SnapshotLock})");
        }
    }

    private async Task<T> RunWithRetriesAsync<T>(SessionMode mode, Func<Session, Task<T>> work)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await using var connection = await source.OpenConnectionAsync();
                var session = new PostgresSession(connection, Log);
                return mode switch
                {
                    SessionMode.Read => await work(session),
                    SessionMode.Snapshot => await InSnapshotAsync(connection, session, work),
                    _ => await InTransactionAsync(connection, session, mode, work),
                };
            }
            catch (PostgresException error)
                when (mode is SessionMode.Read or SessionMode.Write && attempt < Attempts && IsOutdatedPlan(error))
            {
                // The tables were made anew, so every connection's prepared statements are of no use.
                source.Clear();
            }
            catch (PostgresException error) when (mode == SessionMode.Write && attempt < Attempts && IsLostRace(error))
            {
                // The next attempt sees what the winner wrote, and can say which value is taken.
                await Task.Delay(Random.Shared.Next(10 * attempt));
            }
        }
    }

    private async Task PrepareAsync(NpgsqlConnection connection)
    {
        if (connection.PostgresParameters["server_encoding"] is var encoding and not "UTF8")
        {
            throw new QuoinException(
                Failure.Unavailable,
                "database_unavailable",
                $"The database {Description} is encoded as {encoding}. Create one with ENCODING 'UTF8', which can hold any text."
            );
        }

        // A server set to answer before the commit is on disk would break the promise about answered writes.
        await new PostgresSession(connection, null).ExecuteAsync(
            $"""
            SELECT set_config('lock_timeout', '{(int)Limits.LockWait.TotalMilliseconds}', false),
                CASE WHEN current_setting('synchronous_commit') = 'off' THEN set_config('synchronous_commit', 'on', false) END
            """
        );
    }
}
