using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Entries;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>A batch of entries with the values that their changed columns get, one list for each change.</summary>
/// <param name="Differs">For each change, whether any value is not what its column holds now.</param>
internal sealed record ConvertedBatch(List<string> Ids, List<Cell>[] Values, bool[] Differs);

/// <summary>One pass over a collection that works out new values in batches, so that memory does not grow with the rows.</summary>
internal sealed class RowPass(Session session, Migration migration, Collection collection, IReadOnlyList<ColumnChange> changes)
{
    private const int BatchRows = 1000;
    private const int BatchCharacters = 4 * 1024 * 1024;

    private readonly HashSet<(Collection Target, string Id)> askedAbout = [];
    private HashSet<(Collection, string)> existing = [];

    public async Task RunAsync(Findings findings, string step, Action<Progress>? progress, Func<ConvertedBatch, Task> handle)
    {
        var total = progress is null ? 0 : await session.NumberAsync($"SELECT count(*) FROM {collection.Table}");
        var convert = Converter(findings);
        var rehearse = changes.Any(change => change.Target.HoldsReferences) ? Converter(new Findings()) : null;
        var done = 0L;
        var rows = await ReadAsync(after: "");
        while (rows.Count > 0)
        {
            // Converting is synchronous, so a rehearsal collects the ids that it will ask about and one query answers for all.
            if (rehearse is not null)
            {
                askedAbout.Clear();
                rehearse(rows);
                existing = await ReferenceTargets.FindAsync(session, askedAbout.Where(asked => !migration.IsNew(asked.Target.TableId)));
            }
            await handle(convert(rows));
            progress?.Invoke(new Progress(step, done += rows.Count, total));
            rows = await ReadAsync(after: rows[^1].Id);
        }
    }

    private Func<List<Row>, ConvertedBatch> Converter(Findings findings)
    {
        var converter = new ValueConverter(migration.Correspondence, findings, migration.To.AppliedAt)
        {
            LeavesGaps = migration.Reverted is not null,
            Exists = (id, type) => Exists(migration.To, id, type),
        };
        var restorer = migration.Reverted is not { } reverted
            ? null
            : new ValueRestorer(
                new ValueConverter(reverted, new Findings(), reverted.To.AppliedAt)
                {
                    Exists = (id, type) => Exists(reverted.To, id, type),
                },
                converter
            );

        JsonNode? WithoutDangling(JsonNode? value, Column column)
        {
            if (!column.HoldsReferences)
                return value;
            var holder = new JsonObject { [column.Name] = value };
            var dangling = ReferenceTargets
                .In(value, column.Field)
                .Where(found => !Exists(migration.To, found.Id, found.Part.Declared))
                .ToList();
            foreach (var (_, part) in dangling)
            {
                findings.Lose(column.Field, Aspect.Dangling, part.Value);
                ReferenceTargets.Clear(part, holder);
            }
            return holder[column.Name];
        }

        JsonNode? ValueOf(Row row, int i)
        {
            var (target, source, restores) = changes[i];
            return restores && restorer is not null && row.Born < migration.Reverted?.To.Version
                ? WithoutDangling(restorer.Restore(row.Retired[i].ToJson(), row.Current[i].ToJson(), source?.Field, target.Field), target)
                : converter.ConvertField(row.Current[i].ToJson(), source?.Field, target.Field);
        }

        return rows =>
        {
            var batch = new ConvertedBatch(
                [.. rows.Select(row => row.Id)],
                [.. changes.Select(_ => new List<Cell>(rows.Count))],
                new bool[changes.Count]
            );
            foreach (var row in rows)
            {
                findings.Entry = row.Id;
                for (var i = 0; i < changes.Count; i++)
                {
                    var cell = Cell.From(ValueOf(row, i), changes[i].Target.Type);
                    batch.Values[i].Add(cell);
                    batch.Differs[i] |= !Equals(cell.Value, (changes[i].Restores ? row.Retired[i] : row.Current[i]).Value);
                }
            }
            return batch;
        };
    }

    private bool Exists(StoredSchema schema, string id, FieldType type)
    {
        var candidates = schema.TargetsOf(type).Select(target => (target, id)).ToList();
        askedAbout.UnionWith(candidates);
        return candidates.Exists(existing.Contains);
    }

    private async Task<List<Row>> ReadAsync(string after)
    {
        var columns = string.Concat(
            changes.Select(change => $", {change.Source?.Name ?? "NULL"}, {(change.Restores ? change.Target.Name : "NULL")}")
        );
        var (batch, characters) = (new List<Row>(), 0L);
        await using var rows = await session.QueryAsync(
            $"SELECT id, born{columns} FROM {collection.Table} WHERE id > $1 ORDER BY id LIMIT {BatchRows}",
            after
        );
        while (characters < BatchCharacters && await rows.NextAsync())
        {
            var row = new Row(
                rows.Text(0),
                rows.Integer(1),
                [.. changes.Select((change, i) => rows.Cell(2 + (2 * i), change.Source?.Type ?? default))],
                [.. changes.Select((change, i) => rows.Cell(3 + (2 * i), change.Target.Type))]
            );
            characters += row.Current.Concat(row.Retired).Sum(cell => (cell.Value as string)?.Length ?? 0);
            batch.Add(row);
        }
        return batch;
    }

    private sealed record Row(string Id, long Born, Cell[] Current, Cell[] Retired);
}
