using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Entries;
using Quoin.Content.Search;
using Quoin.Content.Storage;

namespace Quoin.Content.Migrations;

/// <summary>
/// Changes the tables. It only ever adds: values that change go into a new column, and the old one stays as it is,
/// which is all that an undo needs.
/// </summary>
internal sealed class Applier(
    Session session,
    Migration migration,
    Dictionary<Collection, List<ColumnChange>> rewrites,
    Action<Progress>? progress
)
{
    /// <summary>Returns the schema with its final columns.</summary>
    public async Task<StoredSchema> ApplyAsync()
    {
        var result = WithNewColumns();
        foreach (var (planned, collection) in migration.To.Collections.Zip(result.Collections))
        {
            if (migration.IsNew(collection.TableId))
            {
                await EntryTables.CreateAsync(session, collection);
                await FieldIndexes.UpdateAsync(session, null, collection);
                await SearchIndex.RebuildAsync(session, collection);
                continue;
            }

            foreach (var column in collection.Columns.Where(column => migration.IsNew(column.Id)))
                await EntryTables.AddColumnAsync(session, collection, column);
            if (rewrites.TryGetValue(planned, out var changes))
                await FillAsync(planned, changes, collection);

            var inForce = migration.From.Find(collection.TableId);
            var before = inForce ?? await SyncLog.LastStateAsync(session, collection.TableId);
            await FieldIndexes.UpdateAsync(session, before, collection, step => progress?.Invoke(new Progress(step)));
            // One that was retired during an upgrade of the store has the older format's words.
            if (inForce is null || !SearchIndex.IsAlike(inForce, collection))
                await SearchIndex.RebuildAsync(session, collection, progress);
            foreach (var change in migration.ChangesOf(planned).Where(change => change.Target.HasLinks))
                await Links.RebuildAsync(session, collection, collection.Columns.First(column => column.FieldId == change.Target.FieldId));
        }
        return result;
    }

    private StoredSchema WithNewColumns()
    {
        var to = migration.To;
        var nextId = to.Ids.NextId;
        var models = new Dictionary<string, ModelIds>(to.Ids.Models);
        foreach (var (collection, changes) in rewrites)
        {
            var fields = new Dictionary<string, FieldIds>(models[collection.Name].Fields);
            foreach (var name in changes.Where(change => !migration.IsNew(change.Target.Id)).Select(change => change.Target.Field.Name))
                fields[name] = fields[name] with { Column = nextId++ };
            models[collection.Name] = models[collection.Name] with { Fields = fields };
        }
        return new StoredSchema(to.Version, to.AppliedAt, to.Schema, to.Ids with { NextId = nextId, Models = models });
    }

    private Task FillAsync(Collection planned, List<ColumnChange> changes, Collection result) =>
        new RowPass(session, migration, planned, changes).RunAsync(new Findings(), $"Converting {result.Name}", progress, async batch =>
        {
            foreach (var (change, cells) in changes.Zip(batch.Values))
            {
                var column = result.Columns.First(column => column.FieldId == change.Target.FieldId);
                var set = batch.Ids.Zip(cells).Where(row => row.Second.Value is not null).ToList();
                await session.Dialect.SetColumnAsync(
                    session,
                    result.Table,
                    column.Name,
                    CellList.OfText(set.Select(row => row.First)),
                    new CellList(column.Type, [.. set.Select(row => row.Second.Value)])
                );
            }
        });
}
