using Quoin.Content.Catalog;
using Quoin.Content.Conversion;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Migrations;

/// <summary>A batch of entries with the values that their changed columns get, one list for each change.</summary>
/// <param name="Differs">For each change, whether any value is not what its column holds now.</param>
internal sealed record ConvertedBatch(List<string> Ids, List<Cell>[] Values, bool[] Differs);

/// <summary>The cells of a row that a migration needs, from live and retired columns.</summary>
/// <param name="Places">By the column's id.</param>
internal sealed record StoredRow(string Id, long Born, Cell[] Cells, Dictionary<long, int> Places)
{
    public Cell this[Column? column] => column is not null && Places.TryGetValue(column.Id, out var place) ? Cells[place] : default;
}

/// <summary>One pass over a collection that works out new values in batches, so that memory does not grow with the rows.</summary>
internal sealed class RowPass(Session session, Migration migration, Collection collection, IReadOnlyList<ColumnChange> changes)
{
    private const int BatchRows = 1000;
    private const int BatchCharacters = 4 * 1024 * 1024;

    private readonly List<Column> columns = [.. changes.SelectMany(change => change.Reads).DistinctBy(column => column.Id)];
    private readonly HashSet<(Collection Target, string Id)> askedAbout = [];
    private HashSet<(Collection, string)> existing = [];

    public async Task RunAsync(Findings findings, string step, Action<Progress>? progress, Func<ConvertedBatch, Task> handle)
    {
        var total = progress is null ? 0 : await session.NumberAsync($"SELECT count(*) FROM {collection.Table}");
        var converter = new RowConverter(migration, collection, findings, Exists);
        var rehearsal = changes.Any(change => change.Target.HoldsReferences)
            ? new RowConverter(migration, collection, new Findings(), Exists)
            : null;
        var done = 0L;
        var rows = await ReadAsync(after: "");
        while (rows.Count > 0)
        {
            // Converting is synchronous, so a rehearsal collects the ids that it will ask about and one query answers for all.
            if (rehearsal is not null)
            {
                askedAbout.Clear();
                Convert(rows, rehearsal);
                existing = await ReferenceTargets.FindAsync(session, askedAbout.Where(asked => !migration.IsNew(asked.Target.TableId)));
            }

            await handle(Convert(rows, converter));
            progress?.Invoke(new Progress(step, done += rows.Count, total));
            rows = await ReadAsync(after: rows[^1].Id);
        }
    }

    private ConvertedBatch Convert(List<StoredRow> rows, RowConverter converter)
    {
        var batch = new ConvertedBatch(
            [.. rows.Select(row => row.Id)],
            [.. changes.Select(_ => new List<Cell>(rows.Count))],
            new bool[changes.Count]
        );
        foreach (var row in rows)
        {
            for (var i = 0; i < changes.Count; i++)
            {
                var cell = Cell.From(converter.ValueOf(row, changes[i]), changes[i].Target.Type);
                batch.Values[i].Add(cell);
                batch.Differs[i] |= !Equals(cell.Value, row[changes[i].Holding].Value);
            }
        }

        return batch;
    }

    private bool Exists(StoredSchema schema, string id, FieldType type)
    {
        var candidates = schema.TargetsOf(type).Select(target => (target, id)).ToList();
        askedAbout.UnionWith(candidates);
        return candidates.Exists(existing.Contains);
    }

    private async Task<List<StoredRow>> ReadAsync(string after)
    {
        var places = columns.Index().ToDictionary(column => column.Item.Id, column => column.Index);
        var (batch, characters) = (new List<StoredRow>(), 0L);
        await using var rows = await session.QueryAsync(
            $"SELECT id, born{string.Concat(columns.Select(column => $", {column.Name}"))} FROM {collection.Table} WHERE id > $1 AND {EntryStatus.HasValues} ORDER BY id LIMIT {BatchRows}",
            after
        );
        while (characters < BatchCharacters && await rows.NextAsync())
        {
            var row = new StoredRow(
                rows.Text(0),
                rows.Integer(1),
                [.. columns.Select((column, i) => rows.Cell(2 + i, column.Type))],
                places
            );
            characters += row.Cells.Sum(cell => (cell.Value as string)?.Length ?? 0);
            batch.Add(row);
        }

        return batch;
    }
}
