using System.Net;
using System.Net.Sockets;
using Npgsql;
using Quoin.Tests.Support;

[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace Quoin.Tests.Support;

public enum Engine
{
    Sqlite,
    Postgres,
}

/// <summary>Runs a test's one body on both engines.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class BothEnginesAttribute : Xunit.v3.DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        System.Reflection.MethodInfo testMethod,
        Xunit.Sdk.DisposalTracker disposalTracker
    ) => new([new TheoryDataRow(Engine.Sqlite), new TheoryDataRow(Engine.Postgres)]);

    public override bool SupportsDiscoveryEnumeration() => true;
}

/// <summary>The one server that most tests share, each with a database of its own. It starts when first needed.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private static readonly Lazy<Task<PostgresServer>> Server = new(PostgresServer.StartAsync);

    private static readonly Lazy<Task<Pooler>> SharedPooler = new(async () => await Pooler.StartAsync(await NewDirectDatabaseAsync()));

    /// <summary>With THROUGH_POOLER=1, its address is a pooler's.</summary>
    public static async Task<string> NewDatabaseAsync()
    {
        var url = await NewDirectDatabaseAsync();
        return Environment.GetEnvironmentVariable("THROUGH_POOLER") == "1" ? (await SharedPooler.Value).Before(url) : url;
    }

    public static async Task<string> NewDirectDatabaseAsync() => await (await Server.Value).NewDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (SharedPooler is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await SharedPooler.Value).DisposeAsync();
        if (Server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await Server.Value).DisposeAsync();
    }
}

internal sealed class PostgresServer(string binaries, string folder, int port) : IAsyncDisposable
{
    private int databases;

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static async Task<PostgresServer> StartAsync()
    {
        var debian = Directory.Exists("/usr/lib/postgresql")
            ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending().Select(version => $"{version}/bin")
            : [];
        var binaries = debian
            .Concat(Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator))
            .FirstOrDefault(path => File.Exists(Path.Combine(path, "initdb")));
        Repository.Require(
            binaries is not null,
            "PostgreSQL",
            "Install it with \"apt-get install postgresql\" or \"brew install postgresql\"; the tests start their own server."
        );

        var server = new PostgresServer(binaries!, Path.Combine(Path.GetTempPath(), $"quoin-postgres-{Guid.NewGuid():N}"), FreePort());
        // A linguistic default collation shows up any comparison that Quoin leaves to the server's locale.
        if (
            (
                await server.RunAsync(
                    "initdb",
                    "-U",
                    "quoin",
                    "-A",
                    "trust",
                    "-E",
                    "UTF8",
                    "--no-sync",
                    "--locale=C",
                    "--locale-provider=icu",
                    "--icu-locale=en"
                )
            ).ExitCode != 0
        )
            (await server.RunAsync("initdb", "-U", "quoin", "-A", "trust", "-E", "UTF8", "--no-sync")).Succeeded();
        await server.ControlAsync("start");
        return server;
    }

    /// <param name="disk">A folder for its tables and indexes, apart from the server's log.</param>
    public async Task<string> NewDatabaseAsync(string? disk = null)
    {
        var name = $"test{Interlocked.Increment(ref databases)}";
        await using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={port};Username=quoin;Database=postgres;Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.OpenAsync();
        if (disk is not null)
        {
            (await Child.RunAsync("chown", ["--reference", folder, disk], ".")).Succeeded();
            await new NpgsqlCommand($"CREATE TABLESPACE {name} LOCATION '{disk}'", connection).ExecuteNonQueryAsync();
        }
        await new NpgsqlCommand($"CREATE DATABASE {name}{(disk is null ? "" : $" TABLESPACE {name}")}", connection).ExecuteNonQueryAsync();
        return $"postgres://quoin@127.0.0.1:{port}/{name}";
    }

    /// <summary>"start", or "stop", which is a crash: there is no checkpoint and no goodbye.</summary>
    public async Task ControlAsync(string action) =>
        (
            await RunAsync(
                "pg_ctl",
                action,
                "-w",
                "-m",
                "immediate",
                "-l",
                Path.Combine(folder, "log"),
                "-o",
                $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300 -c fsync=off"
            )
        ).Succeeded();

    public async ValueTask DisposeAsync()
    {
        await ControlAsync("stop");
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Task<Outcome> RunAsync(string tool, params string[] arguments)
    {
        string[] command =
        [
            .. Environment.IsPrivilegedProcess ? ["runuser", "-u", "nobody", "--"] : Array.Empty<string>(),
            Path.Combine(binaries, tool),
            "-D",
            folder,
            .. arguments,
        ];
        return Child.RunAsync(command[0], command[1..], Path.GetTempPath());
    }
}
