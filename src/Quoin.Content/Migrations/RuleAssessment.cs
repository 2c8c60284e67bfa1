using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>Holds a collection's entries, as a migration would leave them, against the rules that span their fields.</summary>
internal sealed class RuleAssessment(Session session, Migration migration, Collection collection, Findings findings)
{
    private string NeverValid => $"SELECT id FROM {collection.Table} WHERE status = '{EntryStatus.Placeholder}'";

    public async Task RunAsync(Action<Progress>? progress)
    {
        var model = collection.Model;
        if (model is { Checks: [], Indexes: [], IsSingleton: false } || migration.IsNew(collection.TableId))
            return;

        var added = migration.AddedRules(model).ToHashSet();
        var changing = migration.ChangesOf(collection).Select(change => change.Target.Field).ToHashSet();
        var checks = model.Checks.Where(check => added.Contains(check) || changing.Overlaps(check.FieldsIn(model))).ToList();
        var unique = collection
            .UniqueRules.Where(rule => rule.Source is not Field)
            .Where(rule => added.Contains(rule.Source) || rule.Columns.Any(column => changing.Contains(column.Field)))
            .ToList();
        if (checks.Count + unique.Count == 0)
            return;

        var read = checks.SelectMany(check => check.FieldsIn(model)).ToHashSet();
        read.UnionWith(unique.SelectMany(rule => rule.Columns).Select(column => column.Field));
        List<ColumnChange> changes =
        [
            .. collection.Columns.Where(column => read.Contains(column.Field)).Select(column => migration.ChangeOf(collection, column)),
        ];

        var duplicates = new DuplicateFinder(session, unique, changes);
        await duplicates.BeginAsync();

        // What the values lose on their way has been counted already.
        await new RowPass(session, migration, collection, changes).RunAsync(
            new Findings(),
            $"Checking {collection.Name}",
            progress,
            async batch =>
            {
                await duplicates.AddAsync(batch);
                foreach (var entry in checks is [] ? [] : await EntriesOfAsync(batch, changes))
                    Judge(entry, checks);
            }
        );
        if (model.IsSingleton)
            await duplicates.AddValuelessAsync(await session.ListAsync(rows => rows.Text(0), NeverValid));
        await duplicates.ReportAsync(findings);
    }

    private void Judge(Entry entry, List<Check> checks)
    {
        findings.Entry = entry.Id;
        foreach (var check in checks.Where(entry.ToChecked().Breaks))
        {
            var read = check.Condition.Paths.Select(path => path.Names[0]).Distinct().Except(SystemFields.All);
            findings.Break(
                check,
                check.Flaw,
                new JsonObject(read.Select(name => KeyValuePair.Create(name, entry.Values[name]?.DeepClone())))
            );
        }
    }

    /// <summary>With their system fields, and of their own only the converted ones.</summary>
    private async Task<List<Entry>> EntriesOfAsync(ConvertedBatch batch, List<ColumnChange> changes)
    {
        var columns = string.Join(", ", collection.AllColumns.Select(column => column.IsSystem ? column.Name : "NULL"));
        var entries = await session.ListAsync(
            rows => Entry.Read(rows, collection),
            $"SELECT {columns} FROM {collection.Table} WHERE id >= $1 AND id <= $2 AND {EntryStatus.HasValues} ORDER BY id",
            batch.Ids[0],
            batch.Ids[^1]
        );
        foreach (var (change, cells) in changes.Zip(batch.Values))
        {
            foreach (var (entry, cell) in entries.Zip(cells).Where(row => row.Second.Value is not null))
                entry.Values[change.Target.Field.Name] = cell.ToJson();
        }

        return entries;
    }
}
