using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Npgsql;
using Quoin.Content.Engines;
using Quoin.Content.Storage;
using Quoin.Tests.Support;

namespace Quoin.Tests.Operations;

/// <summary>PostgreSQL as hosting services hand it out.</summary>
public sealed class HostedDatabaseTests
{
    private const string Schema = "model Post { title: String { searchable }  rank: String }";

    private static async Task<Sandbox> ProjectAtAsync(string url)
    {
        var project = await Sandbox.CreateAsync(Schema, syncs: false);
        project.Environment["QUOIN_DATABASE"] = url;
        return project;
    }

    private static async Task<object?> SqlAsync(string url, string sql)
    {
        var at = new Uri(url);
        await using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={at.Port};Username=quoin;Database={at.AbsolutePath[1..]};Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.OpenAsync();
        return await new NpgsqlCommand(sql, connection).ExecuteScalarAsync();
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("?pgbouncer=true&supa=base-pooler.x&schema=My_Site", true)]
    public async Task Everything_works_through_a_transaction_pooler_and_leaves_nothing_on_its_connections(
        string options,
        bool preparesIfItCan
    )
    {
        var (direct, second) = (await SharedPostgres.NewDirectDatabaseAsync(), await SharedPostgres.NewDirectDatabaseAsync());

        string[] tracking = await Pooler.CanPrepareAsync() ? [$"max_prepared_statements = {(preparesIfItCan ? 100 : 0)}"] : [];
        await using var pooler = await Pooler.StartAsync(direct, ["default_pool_size = 3", "server_idle_timeout = 600", .. tracking]);
        await using var project = await ProjectAtAsync(pooler.Before(direct) + options);
        foreach (var database in new[] { direct, second })
            await SqlAsync(database, "CREATE SCHEMA my_site");

        (await project.RunAsync("sync")).Succeeded();
        var (_, api) = await project.ServeAsync();
        await Task.WhenAll(
            Enumerable
                .Range(0, 40)
                .Select(async i =>
                {
                    var post = await api.CreateAsync("Post", $$"""{"title":"Tea {{i}}","rank":"{{i}}"}""");
                    (await api.GetAsync($"/api/content/Post/{post.Id()}")).Is(post);
                })
        );
        Assert.Equal(40, (await project.RunAsync("export", "Post")).Succeeded().Json.Items().Count);
        project.WriteSchema(Schema.Replace("rank: String", "rank: Int { unique }"));
        (await project.RunAsync("sync", "--force")).Succeeded();
        (await project.RunAsync("sync", "--purge", "--force")).Succeeded();
        (await api.ListAsync("Post", "search=tea&orderBy=-rank&limit=1")).Pluck("rank").Is("[39]");
        (await project.RunAsync("backup", "all.zip")).Succeeded();

        const string Leftovers = """
            SELECT (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid())
                + (SELECT count(*) FROM pg_prepared_statements) + (SELECT count(*) FROM pg_class WHERE relnamespace = pg_my_temp_schema())
                + (SELECT count(*) FROM pg_settings WHERE source = 'session' AND name <> 'application_name')
            """;
        for (var connection = 0; connection < 6; connection++)
            Assert.Equal(0L, await SqlAsync(pooler.Before(direct), Leftovers));
        Assert.Equal(
            options.Length > 0 ? "my_site" : "public",
            await SqlAsync(direct, "SELECT schemaname::text FROM pg_tables WHERE tablename = 'quoin_state'")
        );

        project.Environment["QUOIN_DATABASE"] = pooler.Before(second) + options;
        (await project.RunAsync("restore", "all.zip")).Succeeded();
        project.Environment["QUOIN_DATABASE"] = second + options.Replace("pgbouncer=true&", "");
        Assert.Equal(40, (await project.RunAsync("export", "Post")).Succeeded().Json.Items().Count);
    }

    [Fact]
    public async Task A_direct_connection_still_prepares_its_statements()
    {
        await using var database = DatabaseLocation.Open(await SharedPostgres.NewDirectDatabaseAsync());

        var prepared = 0L;
        for (var i = 0; i < 3; i++)
            prepared = await database.ReadAsync(session => session.NumberAsync("SELECT count(*) FROM pg_prepared_statements"));

        Assert.Equal(1, prepared);
    }

    [Fact]
    public async Task A_snapshot_that_waited_for_a_sync_sees_what_it_did()
    {
        await using var site = await Site.StartAsync(Engine.Postgres, Schema);
        var (database, isLocked) = (site.Store.Database, new TaskCompletionSource());
        var sync = database.RunAsync(SessionMode.Exclusive, async session =>
        {
            await session.ExecuteAsync("CREATE TABLE made AS SELECT 1");
            isLocked.SetResult();
            await Eventually.TrueAsync(async () =>
                (await site.SqlAsync("SELECT mode FROM pg_locks WHERE NOT granted")).Contains("RowShareLock")
            );
        });
        await isLocked.Task;

        var seen = await database.RunAsync(SessionMode.Snapshot, async session => await session.NumberAsync("SELECT count(*) FROM made"));

        await sync;
        Assert.Equal(1, seen);
    }

    [Fact]
    public async Task A_role_that_may_only_read_can_export()
    {
        var url = await SharedPostgres.NewDirectDatabaseAsync();
        await using var project = await ProjectAtAsync(url);
        (await project.RunAsync("sync")).Succeeded();
        await SqlAsync(url, "CREATE ROLE onlooker LOGIN IN ROLE pg_read_all_data");
        project.Environment["QUOIN_DATABASE"] = url.Replace("quoin@", "onlooker@");

        (await project.RunAsync("export", "Post")).Succeeded().Json.Is("[]");
    }

    [Fact]
    public async Task A_full_pooler_is_waited_for_and_then_is_a_503_that_names_the_limit()
    {
        var direct = await SharedPostgres.NewDirectDatabaseAsync();
        await using var pooler = await Pooler.StartAsync(direct, "max_client_conn = 2");
        await using var database = DatabaseLocation.Open(pooler.Before(direct) + "?pgbouncer=true");
        Task<long> NestAsync(int depth) =>
            database.RunAsync(SessionMode.Read, session =>
                depth == 0 ? session.NumberAsync("SELECT 1::bigint").AsTask() : NestAsync(depth - 1)
            );

        Assert.Equal(10, (await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => NestAsync(0)))).Sum());
        var refusal = await Assert.ThrowsAsync<Quoin.Schema.QuoinException>(() => NestAsync(2));

        Assert.Equal(Quoin.Schema.Failure.Unavailable, refusal.Failure);
        Assert.Contains("lower connection_limit", refusal.Message);
    }

    [Fact]
    public async Task A_schema_that_is_missing_is_named()
    {
        await using var project = await ProjectAtAsync(await SharedPostgres.NewDirectDatabaseAsync() + "?schema=cms");

        Assert.Contains("has no schema \"cms\"", (await project.RunAsync("sync")).Exited(1).Error);
    }

    [Theory]
    [InlineData("Max client connections reached", "lower connection_limit")]
    [InlineData("Tenant or user not found", "refused: Tenant or user not found")]
    public async Task A_poolers_internal_error_at_the_door_is_explained(string said, string explained)
    {
        await using var door = new TcpDoor(async client =>
        {
            var fields = Encoding.ASCII.GetBytes($"SFATAL\0VFATAL\0CXX000\0M{said}\0\0");
            _ = await client.ReadAsync(new byte[1024]);
            await client.WriteAsync((byte[])[(byte)'E', 0, 0, 0, (byte)(fields.Length + 4), .. fields]);
        });
        await using var project = await ProjectAtAsync($"postgres://quoin@127.0.0.1:{door.Port}/site?sslmode=disable");

        Assert.Contains(explained, (await project.RunAsync("sync")).Exited(1).Error);
    }

    [Fact]
    public async Task TLS_can_be_negotiated_directly_and_checked_against_the_systems_roots()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only there does a variable name the system's roots.");
        var direct = new Uri(await SharedPostgres.NewDirectDatabaseAsync());
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest(
            "CN=localhost",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await using var door = new TcpDoor(async client =>
        {
            await using var tls = new SslStream(client);
            await tls.AuthenticateAsServerAsync(
                new SslServerAuthenticationOptions { ServerCertificate = certificate, ApplicationProtocols = [new("postgresql")] }
            );
            using var server = new TcpClient("127.0.0.1", direct.Port);
            await Task.WhenAny(tls.CopyToAsync(server.GetStream()), server.GetStream().CopyToAsync(tls));
        });
        await using var project = await ProjectAtAsync(
            $"postgres://quoin@localhost:{door.Port}{direct.AbsolutePath}?sslrootcert=system&sslnegotiation=direct"
        );

        Assert.Contains("certificate", (await project.RunAsync("sync")).Exited(1).Error);
        project.Write("roots.pem", certificate.ExportCertificatePem());
        project.Environment["SSL_CERT_FILE"] = project.PathOf("roots.pem");
        (await project.RunAsync("sync")).Succeeded();
    }

    /// <summary>Stands in for what a service has before its database.</summary>
    private sealed class TcpDoor : IAsyncDisposable
    {
        private readonly TcpListener listener = new(IPAddress.Loopback, 0);
        private readonly Task accepting;

        public TcpDoor(Func<Stream, Task> serve)
        {
            listener.Start();
            accepting = Task.Run(async () =>
            {
                while (true)
                {
                    var client = await listener.AcceptTcpClientAsync();
                    _ = serve(client.GetStream()).ContinueWith(_ => client.Dispose(), TaskScheduler.Default);
                }
            });
        }

        public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

        public async ValueTask DisposeAsync()
        {
            listener.Dispose();
            await accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }
    }
}
