using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Entries;
using Quoin.Content.Migrations.Planning;
using Quoin.Content.Releases;
using Quoin.Content.Revisions;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Migrations;

/// <summary>The only code that erases what a sync retired: tables, columns, and their values in old revisions.</summary>
internal sealed class Purger(Session session, Store store, StoredSchema schema)
{
    private const int RevisionsPerBatch = 200;

    private static readonly string[] RetiringOperations = ["remove_model", "remove_field", "change_type", "remove_union_member"];

    private string QuotesRetired => $"(version < {schema.Version} OR action = '{WriteAction.Delete}')";

    public async Task<Plan> PlanAsync()
    {
        var (tables, columns) = await RetiredAsync();
        var steps = new List<PlanStep>();
        foreach (var table in tables)
        {
            var count = await session.NumberAsync($"SELECT count(*) FROM {Collection.TableOf(table.Id)}");
            steps.Add(
                new PlanStep(
                    "purge_model",
                    table.Label,
                    null,
                    Impact.Destructive,
                    $"Erase the retired collection {table.Label} and its history for good"
                )
                {
                    Affected = count,
                    Lost = count,
                }
            );
        }
        foreach (var column in columns)
        {
            var count = await session.NumberAsync(
                $"SELECT count(*) FROM {Collection.TableOf(column.TableId)} WHERE {column.Name} IS NOT NULL"
            );
            var field = column.Label.Split('.')[^1];
            steps.Add(
                new PlanStep(
                    "purge_field",
                    schema.Find(column.TableId)?.Name ?? "",
                    field,
                    Impact.Destructive,
                    $"Erase the retired values of {field} for good"
                )
                {
                    Affected = count,
                    Lost = count,
                }
            );
        }

        if (steps.Count > 0 || await MayHistoryHoldRetiredAsync())
        {
            var revisions = await session.NumberAsync("SELECT count(*) FROM quoin_revisions WHERE version < $1", schema.Version);
            steps.Add(
                new PlanStep(
                    "purge_history",
                    "",
                    null,
                    Impact.Destructive,
                    $"Erase those values from {Wording.Count(revisions, "earlier revision")}, and the logs of finished jobs and webhooks. No sync so far can be undone afterwards"
                )
            );
        }
        return new Plan(steps, [], Applied: false, schema.Version);
    }

    public async Task EraseAsync(Plan plan, string actor, Action<Progress>? progress)
    {
        var (tables, columns) = await RetiredAsync();
        foreach (var table in tables)
        {
            progress?.Invoke(new Progress($"Erasing {table.Label}"));
            await session.ExecuteAsync($"DROP TABLE {Collection.TableOf(table.Id)}");
            await SearchIndex.DropAsync(session, table.Id);
            await PreviewTable.DropAsync(session, table.Id);
            foreach (var pending in (TableDefinition[])[SystemTables.Drafts, SystemTables.Autosaves])
            {
                await session.ExecuteAsync(
                    $"DELETE FROM {pending.Name} WHERE entry_id IN (SELECT entry_id FROM quoin_revisions WHERE table_id = $1)",
                    table.Id
                );
            }
            await session.ExecuteAsync("DELETE FROM quoin_revisions WHERE table_id = $1", table.Id);
            await session.ExecuteAsync("DELETE FROM quoin_columns WHERE table_id = $1", table.Id);
            await session.ExecuteAsync("DELETE FROM quoin_tables WHERE id = $1", table.Id);
        }
        foreach (var column in columns)
        {
            progress?.Invoke(new Progress($"Erasing {column.Label}"));
            await session.ExecuteAsync($"ALTER TABLE {Collection.TableOf(column.TableId)} DROP COLUMN {column.Name}");
            await session.ExecuteAsync("DELETE FROM quoin_columns WHERE id = $1", column.Id);
        }

        await session.ExecuteAsync("DELETE FROM quoin_links WHERE column_id NOT IN (SELECT id FROM quoin_columns)");

        var result = new StoredSchema(schema.Version + 1, Timestamps.Now, schema.Schema, schema.Ids with { Revived = null });
        await RewriteRevisionsAsync(result.Version, progress);
        await ReleaseRows.ForgetErrorsAsync(session);
        await SyncLog.AppendAsync(
            session,
            new SyncRecord(result.Version, SyncRecord.Purge, result.AppliedAt, actor, null, plan.ToHistory()),
            result,
            await SyncLog.SourcesAsync(session, schema.Version)
        );
        await new PreviewRows(new StoreView(store, session, result)).RebuildAsync(result.Collections);
    }

    /// <summary>A change that altered no row retires no column, and old revisions may still hold what it removed.</summary>
    private async Task<bool> MayHistoryHoldRetiredAsync()
    {
        var sinceLastPurge = (await SyncLog.ListAsync(session)).AsEnumerable().Reverse().TakeWhile(sync => sync.Kind != SyncRecord.Purge);
        return sinceLastPurge.SelectMany(sync => sync.Operations).Any(step => RetiringOperations.Contains(step?["operation"].AsText()));
    }

    private async Task<(List<PhysicalTable> Tables, List<PhysicalColumn> Columns)> RetiredAsync()
    {
        var live = schema.Collections.SelectMany(collection => collection.Columns).Select(column => column.Id).ToHashSet();
        var tables = (await EntryTables.ListAsync(session)).ToLookup(table => schema.Find(table.Id) is null);
        return ([.. tables[true]], [.. tables[false].SelectMany(table => table.Columns).Where(column => !live.Contains(column.Id))]);
    }

    private async Task RewriteRevisionsAsync(long version, Action<Progress>? progress)
    {
        // Those whose values are in their rows have been converted with them.
        await session.ExecuteAsync("UPDATE quoin_revisions SET version = $1 WHERE version < $2 AND data IS NULL", version, schema.Version);

        var converter = new RevisionConverter(new StoreView(store, session, schema));
        var total = await session.NumberAsync($"SELECT count(*) FROM quoin_revisions WHERE {QuotesRetired}");
        var done = 0L;
        var batch = await OlderRevisionsAsync(afterId: "", afterNumber: 0);
        while (batch is [.., var last])
        {
            foreach (var revision in batch)
            {
                var (values, _) = await converter.ConvertAsync(
                    JsonText.Read(revision.Data) as JsonObject ?? [],
                    revision.Table,
                    revision.Version
                );
                await session.EnqueueAsync(
                    "UPDATE quoin_revisions SET data = $1, version = $2 WHERE entry_id = $3 AND rev = $4",
                    Cell.Json(values),
                    version,
                    revision.Id,
                    revision.Number
                );
            }
            progress?.Invoke(new Progress("Erasing from history", done += batch.Count, total));
            batch = await OlderRevisionsAsync(last.Id, last.Number);
        }
    }

    /// <summary>Those of an earlier schema, and those of deletes, which keep their row's retired columns.</summary>
    private async Task<List<StoredRevision>> OlderRevisionsAsync(string afterId, long afterNumber)
    {
        var (batch, _) = await session.ListSomeAsync(
            rows => new StoredRevision(rows.Text(0), rows.Integer(1), rows.Integer(2), rows.Integer(3), rows.Text(4)),
            revision => revision.Data.Length,
            $"""
            SELECT entry_id, rev, table_id, version, data FROM quoin_revisions
            WHERE (entry_id, rev) > ($1, $2) AND {QuotesRetired} ORDER BY entry_id, rev LIMIT {RevisionsPerBatch}
            """,
            afterId,
            afterNumber
        );
        return batch;
    }

    private sealed record StoredRevision(string Id, long Number, long Table, long Version, string Data);
}
