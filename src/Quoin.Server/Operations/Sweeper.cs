using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Operations;

internal sealed class Sweeper(Backend backend, ServerOptions options, ILogger<Sweeper> log) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        BackgroundLoop.RunAsync(
            "Erasing what is past its retention",
            TimeSpan.FromHours(6),
            async () =>
            {
                await options.Retention.SweepAsync(backend.Store.Database, Timestamps.Now, stoppingToken);
                return false;
            },
            log,
            stoppingToken
        );
}
