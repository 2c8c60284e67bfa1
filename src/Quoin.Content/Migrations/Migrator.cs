using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>Plans without holding anything up, then applies in one transaction with no write in flight.</summary>
internal sealed class Migrator(Store store, IReadOnlyList<Annex> annexes, Caller caller, Action<Progress>? progress = null)
{
    /// <summary>The schema in force, with the files that it was compiled from.</summary>
    public Task<(StoredSchema Schema, List<SourceFile> Sources)> InForceAsync()
    {
        caller.Rights.Require(Scopes.ReadSchema);
        return store.ReadAsync(async (session, schema) => (schema, await SyncLog.SourcesAsync(session, schema.Version)));
    }

    public Task<List<SyncRecord>> HistoryAsync()
    {
        caller.Rights.Require(Scopes.ReadSchema);
        return store.Database.ReadAsync(SyncLog.ListAsync);
    }

    /// <summary>What is amiss with the project's settings under the schema in force.</summary>
    public Task<List<string>> WarningsAsync() => store.ReadAsync((session, schema) => WarningsAsync(session, schema, schema));

    /// <summary>A plan quotes values of any entry, so it is for admins alone.</summary>
    public Task<Plan> PlanAsync(SyncRequest request)
    {
        caller.Rights.Require(Scopes.Admin);
        return store.ReadAsync((session, schema) => PlanAsync(session, schema, request), SessionMode.Snapshot);
    }

    /// <summary>
    /// Applies a plan that the user has accepted. If rows written since it was made block it, or make it more serious
    /// than <paramref name="accepted"/>, nothing changes and a fresh plan comes back unapplied.
    /// </summary>
    public async Task<Plan> ApplyAsync(SyncRequest request, Plan plan, Impact accepted)
    {
        caller.Rights.Require(Scopes.Admin);
        if (plan.Impact == Impact.Blocked || plan.Impact > accepted || (plan.IsEmpty && request is SyncRequest.Purge))
            return plan;

        var outcome = await store.Database.RunAsync(
            plan.IsEmpty && request is SyncRequest.To ? SessionMode.Write : SessionMode.Exclusive,
            async session =>
            {
                var schema = await store.SchemaAsync(session);
                RefuseStale(plan.BaseVersion, schema.Version);
                if (request is not SyncRequest.Purge)
                    return await MigrateAsync(session, await PrepareAsync(session, schema, request), plan, accepted);

                var reader = new EntryReader(new StoreView(store, session, schema), caller.Rights);
                foreach (var annex in annexes)
                    await (annex.Purge?.Invoke(session, reader) ?? Task.CompletedTask);
                await new Purger(session, store, schema).EraseAsync(plan, caller.Actor, progress);
                return plan with { Applied = true };
            }
        );

        if (request is SyncRequest.Purge)
        {
            progress?.Invoke(new Progress("Compacting"));
            await store.Database.CompactAsync([
                SystemTables.Revisions.Name,
                SystemTables.Releases.Name,
                .. annexes.Where(annex => annex.Purge is not null).SelectMany(annex => annex.Tables).Select(table => table.Name),
                .. (await store.SchemaAsync()).Collections.Select(collection => collection.Table),
            ]);
        }
        return outcome ?? await PlanAsync(request);
    }

    public static void RefuseStale(long baseVersion, long version)
    {
        if (baseVersion != version)
        {
            throw new QuoinException(
                Failure.Conflict,
                "schema_changed",
                "Another sync changed the schema after this plan was made. Nothing was applied; run it again to see the new plan."
            );
        }
    }

    private static async Task<Migration> PrepareAsync(Session session, StoredSchema schema, SyncRequest request) =>
        request is SyncRequest.To to
            ? await Migration.ForSyncAsync(session, schema, to, Timestamps.Now)
            : await Migration.ForUndoAsync(session, schema, Timestamps.Now);

    private async Task<Plan> PlanAsync(Session session, StoredSchema schema, SyncRequest request)
    {
        if (request is SyncRequest.Purge)
            return await new Purger(session, store, schema).PlanAsync();

        var migration = await PrepareAsync(session, schema, request);
        var assessment = new Assessment(session, migration, progress);
        await assessment.CheckRowsAsync();
        await assessment.CountRemovalsAsync();
        await assessment.CheckUnpublishedAsync(store);
        var revivable = request is SyncRequest.To { Revives: false } to ? await RevivalNotes.OfAsync(session, migration, to) : [];
        return assessment.ToPlan() with
        {
            Notes =
            [
                .. revivable,
                .. new MoveSteps(migration.Correspondence, new Findings()).Idle(),
                .. await WarningsAsync(session, schema, migration.To),
            ],
        };
    }

    private async Task<List<string>> WarningsAsync(Session session, StoredSchema inForce, StoredSchema next)
    {
        var checks = annexes.Select(annex => annex.Warn).OfType<Func<CollectionNames, CollectionNames, IEnumerable<string>>>().ToList();
        if (checks.Count == 0 || next.Version == 0)
            return [];

        var names = await CollectionNames.OfAsync(session, inForce);
        return [.. checks.SelectMany(warn => warn(names, names.Under(next)))];
    }

    private async Task AnnounceRenamesAsync(Session session, Migration migration)
    {
        var renames = migration
            .From.Collections.Select(former => (From: former.Name, To: migration.To.Find(former.TableId)?.Name ?? former.Name))
            .Where(rename => rename.From != rename.To)
            .ToDictionary();
        foreach (var annex in annexes.Where(_ => renames.Count > 0))
            await (annex.Rename?.Invoke(session, renames) ?? Task.CompletedTask);
    }

    private async Task<Plan?> MigrateAsync(Session session, Migration migration, Plan plan, Impact accepted)
    {
        if (plan.IsEmpty && migration.Reverted is null)
        {
            await SyncLog.ReplaceSourcesAsync(session, migration.From.Version, migration.Sources);
            return plan;
        }

        var assessment = new Assessment(session, migration, progress);
        await assessment.CheckRowsAsync();
        if (assessment.ToPlan().Impact is var impact && (impact == Impact.Blocked || impact > accepted))
            return null;

        var result = await new Applier(session, migration, assessment.Rewrites, progress).ApplyAsync();
        await AnnounceRenamesAsync(session, migration);
        var kind = migration.Reverted is null ? SyncRecord.Sync : SyncRecord.Undo;
        await SyncLog.AppendAsync(
            session,
            new SyncRecord(result.Version, kind, result.AppliedAt, caller.Actor, migration.NextUndoTarget, plan.ToHistory()),
            result,
            migration.Sources
        );
        var after = new StoreView(store, session, result);
        await new CarriedDrafts(migration, after, caller.Actor).RunAsync();
        await DerivedTables.FollowAsync(migration, after);
        return plan with { Applied = true, Notes = [.. plan.Notes, .. await ReadableViews.UpdateAsync(session, result)] };
    }
}
