using Quoin.Content.Credentials;
using Quoin.Server.Access;
using Quoin.Server.Apps;
using Quoin.Server.Assets;
using Quoin.Server.Composing;
using Quoin.Server.Content;
using Quoin.Server.Mcp;
using Quoin.Server.Operations;
using Quoin.Server.Schemas;
using Quoin.Server.Studio;
using Quoin.Server.Webhooks;

namespace Quoin.Server.Http;

/// <param name="Needs">Null for a route that is open; <see cref="Scopes.None"/> for any caller who is known.</param>
/// <param name="Query">The query parameters that it takes. Any other is refused, since a misspelt filter would match everything.</param>
internal sealed record Route(string Method, string Pattern, Scopes? Needs, Func<Call, Task> Handle, params string[] Query)
{
    /// <summary>Every route there is.</summary>
    public static readonly IReadOnlyList<Route> All =
    [
        .. HealthRoutes.All,
        .. EntryRoutes.All,
        .. HistoryRoutes.All,
        .. BatchRoutes.All,
        .. TransferRoutes.All,
        .. AssetRoutes.All,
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

    /// <summary>A public app's visitors may use it too.</summary>
    public bool AdmitsVisitors { get; init; }
}
