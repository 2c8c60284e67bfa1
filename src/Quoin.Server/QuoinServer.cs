using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Quoin.Application;
using Quoin.Schema;
using Quoin.Server.Hosting;
using Quoin.Server.Http;
using Quoin.Server.Mcp;
using Quoin.Server.Routes;

namespace Quoin.Server;

/// <summary>The HTTP server with its background work. It keeps no state of its own, so any number can share a database.</summary>
internal sealed class QuoinServer(WebApplication app) : IAsyncDisposable
{
    /// <summary>With the port that was taken, and the base path.</summary>
    public string Url => app.Urls.First() + app.Services.GetRequiredService<ServerOptions>().BasePath;

    /// <summary>Fails as starting would, before a command has changed anything.</summary>
    public static void CheckPort(ServerOptions options)
    {
        try
        {
            using var probe = new Socket(options.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new System.Net.IPEndPoint(options.Address, options.Port));
        }
        catch (SocketException error)
        {
            throw CannotListen(options, error);
        }
    }

    public static async Task<QuoinServer> StartAsync(Backend backend, ServerOptions options)
    {
        // A missing secret is found now, and not at the first delivery.
        foreach (var webhook in backend.Store.Webhooks)
            _ = webhook.Key;

        // The empty builder reads no appsettings.json and no ASPNETCORE_* variable from the user's project.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(options.Address, options.Port);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Limits.UploadBytes;
                // Kestrel's own refusal has no body, so it leaves room for the one that names the limit.
                kestrel.Limits.MaxRequestLineSize = 16 * Limits.UrlBytes;
            });
        ServerLog.Configure(builder.Logging, options.LogsJson);
        builder
            .Services.AddRoutingCore()
            .AddSingleton(backend)
            .AddSingleton(options)
            .AddSingleton<Authenticator>()
            .AddSingleton<RendererRoutes>()
            .AddSingleton(services => new Node(
                backend,
                options.App,
                services.GetRequiredService<ILoggerFactory>().CreateLogger("Quoin"),
                options.LongestPause
            ))
            .AddHostedService<NodeService>();
        if (options.Telemetry.ContainsKey(Telemetry.Endpoint))
            Telemetry.Add(builder.Services, builder.Configuration, options.Telemetry);
        McpRoutes.AddServices(builder.Services);

        var app = builder.Build();
        Proxies.Trust(app, options.Proxies);
        Pipeline.Map(app, options.BasePath);
        try
        {
            await app.StartAsync();
            return new QuoinServer(app);
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            await app.DisposeAsync();
            throw CannotListen(options, error);
        }
    }

    /// <summary>Ends on SIGINT or SIGTERM, once the requests in flight have been answered.</summary>
    public Task WaitForShutdownAsync() => app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
            await app.StopAsync();
        await app.DisposeAsync();
    }

    private static QuoinException CannotListen(ServerOptions options, Exception error) =>
        new(
            Failure.Unavailable,
            "cannot_listen",
            error.GetBaseException() is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                ? $"Port {options.Port} is in use. Stop the program that has it, or choose another with --port."
                : $"Cannot listen on {options.Address}:{options.Port}: {error.GetBaseException().Message.TrimEnd('.')}. Check --host and --port.",
            error
        );
}
