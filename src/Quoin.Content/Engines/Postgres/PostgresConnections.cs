using Npgsql;
using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Engines.Postgres;

/// <summary>
/// Opens connections, and finds out whether a pooler is in between. A pooler may give each transaction another connection of the
/// server's, so behind one nothing is prepared, and each transaction makes its own settings.
/// </summary>
internal sealed class PostgresConnections : IAsyncDisposable
{
    private readonly PostgresAddress address;
    private readonly Lazy<NpgsqlDataSource> direct;
    private readonly Lazy<NpgsqlDataSource> pooled;
    private volatile bool isPooled;

    public PostgresConnections(PostgresAddress address)
    {
        (this.address, isPooled) = (address, address.HasPooler == true);
        direct = new(() => Source(prepares: true));
        pooled = new(() => Source(prepares: false));
    }

    public async ValueTask<PostgresSession> OpenAsync(StatementLog? log)
    {
        if (isPooled)
            return new PostgresSession(
                await pooled.Value.OpenConnectionAsync(),
                log,
                new LocalSettings(Settings(isLocal: true), address.Schema)
            );
        try
        {
            return new PostgresSession(await direct.Value.OpenConnectionAsync(), log);
        }
        catch (PoolerFoundException)
        {
            isPooled = true;
            return await OpenAsync(log);
        }
    }

    /// <summary>Closes every connection, and with it what it has prepared.</summary>
    public void Clear() => (isPooled ? pooled : direct).Value.Clear();

    public async ValueTask DisposeAsync()
    {
        foreach (var source in new[] { direct, pooled }.Where(source => source.IsValueCreated))
            await source.Value.DisposeAsync();
    }

    /// <summary>A server set to answer before the commit is on disk would break the promise about answered writes.</summary>
    private static string Settings(bool isLocal) =>
        $"""
            SELECT set_config('lock_timeout', '{(int)Limits.LockWait.TotalMilliseconds}', {isLocal}),
                CASE WHEN current_setting('synchronous_commit') = 'off' THEN set_config('synchronous_commit', 'on', {isLocal}) END,
                CASE WHEN $1 <> '' THEN set_config('search_path', $1, {isLocal}) END
            """;

    private NpgsqlDataSource Source(bool prepares)
    {
        var settings = new NpgsqlConnectionStringBuilder(address.Settings.ConnectionString)
        {
            MaxAutoPrepare = prepares ? 128 : 0,
            AutoPrepareMinUsages = 2,
        };
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        builder.UsePhysicalConnectionInitializer(
            _ => throw new NotSupportedException("Connections open asynchronously."),
            connection => InitializeAsync(connection, keepsState: prepares)
        );
        return builder.Build();
    }

    private async Task InitializeAsync(NpgsqlConnection connection, bool keepsState)
    {
        if (connection.PostgresParameters.GetValueOrDefault("server_encoding") is { } encoding and not "UTF8")
        {
            throw new QuoinException(
                Failure.Unavailable,
                "database_unavailable",
                $"The database {address.Description} is encoded as {encoding}. Create one with ENCODING 'UTF8', which can hold any text."
            );
        }
        if (!keepsState)
            return;

        // A pooler makes up the process id that it greets a client with, since it has to cancel statements itself.
        var session = new PostgresSession(connection, null);
        if (address.HasPooler is null && await session.NumberAsync("SELECT pg_backend_pid()::bigint") != connection.ProcessID)
            throw new PoolerFoundException();
        await session.ExecuteAsync(Settings(isLocal: false), address.Schema);
    }

    private sealed class PoolerFoundException : Exception;
}
