namespace Quoin.Tests.Support;

/// <summary>A real PgBouncer in transaction mode, before one PostgreSQL server.</summary>
internal sealed class Pooler(Child process, string folder, int port) : IAsyncDisposable
{
    private static readonly string? Program = ((string[])["/usr/sbin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin"])
        .Select(path => Path.Combine(path, "pgbouncer"))
        .FirstOrDefault(File.Exists);

    /// <summary>From 1.21 on it can track prepared statements.</summary>
    public static async Task<bool> CanPrepareAsync() =>
        Version.Parse((await Child.RunAsync(Installed(), ["--version"], ".")).Out.Split(' ', '\n')[1]) >= new Version(1, 21);

    /// <param name="settings">Lines of its configuration.</param>
    public static async Task<Pooler> StartAsync(string directUrl, params string[] settings)
    {
        var (folder, port) = (Directory.CreateTempSubdirectory("quoin-pooler-").FullName, PostgresServer.FreePort());
        await File.WriteAllTextAsync(Path.Combine(folder, "users"), "\"quoin\" \"\"\n");

        // In turn, so that a client seldom gets the same connection twice.
        await File.WriteAllTextAsync(
            Path.Combine(folder, "pgbouncer.ini"),
            $"""
            [databases]
            * = host=127.0.0.1 port={new Uri(directUrl).Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = trust
            auth_file = {Path.Combine(folder, "users")}
            pool_mode = transaction
            server_round_robin = 1
            server_idle_timeout = 5
            max_client_conn = 500
            log_connections = 0
            log_disconnections = 0
            {string.Join('\n', settings)}
            """
        );
        (await Child.RunAsync("chmod", ["-R", "a+rX", folder], ".")).Succeeded();

        string[] user = Environment.IsPrivilegedProcess ? ["--user=nobody"] : [];
        var process = new Child(Installed(), [.. user, "pgbouncer.ini"], folder);
        await process.WaitForAsync("process up");
        return new Pooler(process, folder, port);
    }

    public string Before(string directUrl) =>
        new UriBuilder(directUrl) { Port = port }
            .Uri
            .AbsoluteUri;

    public async ValueTask DisposeAsync()
    {
        await process.DisposeAsync();
        Directory.Delete(folder, recursive: true);
    }

    private static string Installed()
    {
        Repository.Require(
            Program is not null,
            "PgBouncer",
            "Install it with \"apt-get install pgbouncer\" or \"brew install pgbouncer\"."
        );
        return Program!;
    }
}
