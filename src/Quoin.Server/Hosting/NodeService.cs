using Microsoft.Extensions.Hosting;
using Quoin.Application;

namespace Quoin.Server.Hosting;

/// <summary>Runs a node's background work for as long as the server runs.</summary>
internal sealed class NodeService(Node node, ServerOptions options) : BackgroundService
{
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await node.StopJobsAsync();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => node.WorkAsync(options.Retention, stoppingToken);
}
