using System.Text.Json.Nodes;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Migrations.Planning;

namespace Quoin.Cli.Syncing;

/// <summary>What <c>sync</c> acts on: the project's database, or a running server.</summary>
internal interface ISyncTarget : IAsyncDisposable
{
    Task<Plan> PlanAsync(SyncRequest request);

    Task<Plan> ApplyAsync(SyncRequest request, Plan plan, Impact accepted);

    Task<JsonArray> HistoryAsync();
}
