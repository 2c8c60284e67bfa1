using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content;
using Quoin.Content.Migrations;

namespace Quoin.Cli.Syncing;

internal sealed class LocalSync(Store store, string? scratchFolder = null) : ISyncTarget
{
    /// <summary>A dry run must not make the database, so where there is none it plans against an empty one that is thrown away.</summary>
    public static async Task<ISyncTarget> OpenAsync(Project project, bool mayCreate)
    {
        if (mayCreate || project.HasStore())
            return new LocalSync(await project.OpenStoreAsync(creates: true));
        var scratch = Directory.CreateTempSubdirectory("quoin-").FullName;
        return new LocalSync(await Store.OpenAsync(Path.Combine(scratch, "empty.db")), scratch);
    }

    public Task<Plan> PlanAsync(SyncRequest request) =>
        ProgressDisplay.ShowAsync(progress => new Migrator(store, ProjectData.Actor, progress).PlanAsync(request));

    public Task<Plan> ApplyAsync(SyncRequest request, Plan plan, Impact accepted) =>
        ProgressDisplay.ShowAsync(progress => new Migrator(store, ProjectData.Actor, progress).ApplyAsync(request, plan, accepted));

    public async Task<JsonArray> HistoryAsync() =>
        [.. (await new Migrator(store, ProjectData.Actor).HistoryAsync()).Select(sync => sync.ToJson())];

    public async ValueTask DisposeAsync()
    {
        await store.DisposeAsync();
        if (scratchFolder is not null)
            Directory.Delete(scratchFolder, recursive: true);
    }
}
