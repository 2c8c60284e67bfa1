using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Queries;
using Quoin.Schema.Models;
using Quoin.Schema.Values;

namespace Quoin.Content.Migrations;

/// <summary>The value that a migration gives a column of a row: converted, moved, restored or revived.</summary>
internal sealed class RowConverter
{
    private readonly Migration migration;
    private readonly Collection collection;
    private readonly Collection? inForce;
    private readonly ValueConverter converter;
    private readonly ValueRestorer? restorer;
    private readonly Dictionary<long, Reviver> revivers;

    /// <param name="exists">Whether an id names an entry that a reference of a schema's type can point at.</param>
    public RowConverter(Migration migration, Collection collection, Findings findings, Func<StoredSchema, string, FieldType, bool> exists)
    {
        (this.migration, this.collection, inForce) = (migration, collection, migration.From.Find(collection.TableId));
        converter = new ValueConverter(migration.Correspondence, findings, migration.To.AppliedAt)
        {
            LeavesGaps = migration.Reverted is not null,
            Exists = (id, type) => exists(migration.To, id, type),
        };
        revivers = migration.Revives.ToDictionary(past => past.Version, past => new Reviver(past, converter));
        if (migration.Reverted is { } reverted)
        {
            var forward = new ValueConverter(reverted, new Findings(), reverted.To.AppliedAt)
            {
                Exists = (id, type) => exists(reverted.To, id, type),
            };
            restorer = new ValueRestorer(forward, converter);
        }
    }

    public JsonNode? ValueOf(StoredRow row, ColumnChange change)
    {
        converter.Findings.Entry = row.Id;
        var (target, source, restores) = change;
        JsonNode? Current(Field field) => row[inForce?.Find(field.Name)].ToJson();

        if (restores && inForce is null)
            return WithoutDangling(row[target].ToJson(), target);
        if (restores && restorer is not null && row.Born < migration.Reverted?.To.Version)
            return WithoutDangling(restorer.Restore(collection.Model, target.Field, row[target].ToJson(), Current), target);

        var value = change.MovedFrom is []
            ? converter.ConvertField(row[source].ToJson(), source?.Field, target.Field)
            : new MemberConverter(converter, collection.Model, Current).ValueOf(target.Field);
        if (change.RevivedFrom is [])
            return value;

        foreach (var (version, retired) in change.RevivedFrom.Where(past => row.Born <= past.Version))
            value = revivers[version].Apply(value, row[retired].ToJson(), retired.Field, target.Field);
        value = WithoutDangling(value, target);
        foreach (var part in ValueWalker.Parts(value, target.Field))
        {
            if (part is { Value: JsonObject nested, Type: NestedType { Model: var model } })
                converter.ApplyChecks(model, nested, isRevived: true);
        }

        return value;
    }

    private JsonNode? WithoutDangling(JsonNode? value, Column column)
    {
        if (!column.HoldsReferences)
            return value;

        var holder = new JsonObject { [column.Name] = value };
        foreach (
            var (_, part) in ReferenceTargets
                .In(value, column.Field)
                .Where(found => !converter.Exists(found.Id, found.Part.Declared))
                .ToList()
        )
        {
            converter.Findings.Lose(column.Field, Aspect.Dangling, part.Value);
            ReferenceTargets.Clear(part, holder);
        }

        return holder[column.Name];
    }
}
