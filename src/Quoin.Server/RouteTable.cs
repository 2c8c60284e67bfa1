using Quoin.Server.Http;
using Quoin.Server.Mcp;
using Quoin.Server.Routes;

namespace Quoin.Server;

internal static class RouteTable
{
    /// <summary>Every route there is.</summary>
    public static readonly IReadOnlyList<Route> All =
    [
        .. HealthRoutes.All,
        .. EntryRoutes.All,
        .. SingletonRoutes.All,
        .. HistoryRoutes.All,
        .. BatchRoutes.All,
        .. PublishingRoutes.All,
        .. ChangeRoutes.All,
        .. TransferRoutes.All,
        .. AssetRoutes.All,
        .. DownloadRoutes.All,
        .. SchemaRoutes.All,
        .. ComposeRoutes.All,
        .. WebhookRoutes.All,
        .. McpRoutes.All,
        .. SessionRoutes.All,
        .. AccessRoutes.All,
        .. AppRoutes.All,
        .. DevRoutes.All,
        .. RendererRoutes.All,
        .. StudioRoutes.All,
    ];
}
