using System.Text.Json.Nodes;
using Quoin.Application;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations;
using Quoin.Content.Migrations.Planning;

namespace Quoin.Cli.Syncing;

internal sealed class LocalSync(ProjectStore store, string? scratchFolder = null) : ISyncTarget
{
    /// <summary>A dry run must not make the database, so where there is none it plans against an empty one that is thrown away.</summary>
    public static async Task<ISyncTarget> OpenAsync(Project project, bool mayCreate)
    {
        if (mayCreate || project.HasStore())
            return new LocalSync(await project.OpenStoreAsync(creates: true));
        var scratch = Directory.CreateTempSubdirectory("quoin-").FullName;
        return new LocalSync(await ProjectStore.OpenAsync(Path.Combine(scratch, "empty.db"), webhooks: []), scratch);
    }

    public Task<Plan> PlanAsync(SyncRequest request) =>
        ProgressDisplay.ShowAsync(progress => store.MigratorFor(ProjectData.Operator, progress).PlanAsync(request));

    public Task<Plan> ApplyAsync(SyncRequest request, Plan plan, Impact accepted) =>
        ProgressDisplay.ShowAsync(progress => store.MigratorFor(ProjectData.Operator, progress).ApplyAsync(request, plan, accepted));

    public async Task<JsonArray> HistoryAsync() =>
        [.. (await store.MigratorFor(ProjectData.Operator).HistoryAsync()).Select(sync => sync.ToJson())];

    public async ValueTask DisposeAsync()
    {
        await store.DisposeAsync();
        if (scratchFolder is not null)
            Directory.Delete(scratchFolder, recursive: true);
    }
}
