using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Content.Revisions;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Transfer;

/// <summary>One pass over a file, inside a transaction. A batch is read and checked on another thread while the last is written.</summary>
internal sealed class ImportRun(EntryWriter writer, Collection collection, ImportFile file, ImportOptions options)
{
    private const int BatchRows = 128;
    private const int BatchBytes = 1024 * 1024;
    private const int BatchWeight = 8 * BatchBytes;
    private const int RowsWorthAnalyzing = 1000;

    private readonly Column? key = options.Upsert is null ? null : UpsertColumn(collection, options.Upsert);
    private readonly List<ValueError> errors = [];
    private readonly List<(MissingReference Reference, long Row)> deferred = [];
    private long created;
    private long updated;
    private long unchanged;
    private Deferrals? deferrals;

    /// <inheritdoc cref="Importer.Prepare"/>
    public Func<JsonNode?, Entry?, Task<JsonNode?>>? Prepare { get; init; }

    private bool HasEnoughErrors => errors.Count >= Limits.ReportedImportErrors;

    /// <summary>A row that may update an entry has to see the rows before it.</summary>
    private bool GoesRowByRow => key is not null || Prepare is not null;

    public async Task<ImportSummary> RunAsync(Action<Progress>? progress)
    {
        writer.BeginImport();

        // Rows that update entries may swap unique values.
        deferrals = key is null ? null : writer.BeginBatch();
        await foreach (var (batch, position, _) in ReadAhead.Of(ReadBatchesAsync(), next => next.Weight >= BatchWeight))
        {
            await (GoesRowByRow ? WriteEachAsync(batch) : CreateAsync(batch));
            if (HasEnoughErrors)
                break;
            batch.Clear();
            progress?.Invoke(new Progress($"Importing {collection.Name}", position, file.Length));
        }
        await ReportTakenValuesAsync();
        await ReportMissingReferencesAsync();
        if (errors.Count > 0)
        {
            var count = HasEnoughErrors ? $"at least {errors.Count} errors" : Wording.Count(errors.Count, "error");
            throw new QuoinException(Failure.Invalid, "invalid_rows", $"{file.Name} has {count}. Nothing was imported.")
            {
                Errors = errors,
            };
        }
        if (created >= RowsWorthAnalyzing)
        {
            await writer.Session.Dialect.AnalyzeAsync(writer.Session, collection.Table);
            await writer.Session.Dialect.AnalyzeAsync(writer.Session, SystemTables.Links.Name);
        }
        return new ImportSummary(created, updated, unchanged);
    }

    private static Column UpsertColumn(Collection collection, string name)
    {
        var column = collection.Require(name, "--upsert");
        return column.Field.IsUnique || column == Collection.IdColumn
            ? column
            : throw BadQuery.At(
                "--upsert",
                "not_unique",
                $"{name} is not unique, so it cannot say which entry a row means. Use id or a unique field."
            );
    }

    private async IAsyncEnumerable<(List<Row> Batch, long Position, long Weight)> ReadBatchesAsync()
    {
        var (batch, start, weight) = (new List<Row>(), 0L, 0L);
        await foreach (var row in file.RowsAsync(collection, options))
        {
            if (options.Status is not null && row.Body is JsonObject fields)
                fields[SystemFields.Status] ??= options.Status;
            batch.Add(new Row(row, GoesRowByRow ? null : new ImportedEntry(collection, row.Body)));
            weight += batch[^1].Checked?.Weight ?? 0;
            if (batch.Count < BatchRows && file.Position - start < BatchBytes && weight < BatchWeight)
                continue;
            yield return (batch, file.Position, Math.Max(weight, file.Position - start));
            (batch, start, weight) = ([], file.Position, 0);
        }
        yield return (batch, file.Length, weight);
    }

    private async Task CreateAsync(List<Row> batch)
    {
        List<ImportedEntry> entries = [.. batch.Select(row => row.Checked ?? new ImportedEntry(collection, row.Source.Body))];
        await writer.ImportAsync(entries);
        created += entries.Count;
        foreach (var (row, entry) in batch.Zip(entries))
        {
            Report(row.Source, entry.Errors);
            foreach (var missing in entry.Missing)
                Defer(missing, row.Source);
        }
    }

    private async Task WriteEachAsync(List<Row> batch)
    {
        foreach (var row in batch.Select(row => row.Source).TakeWhile(_ => !HasEnoughErrors))
        {
            deferrals?.Step = row.Number;
            try
            {
                var existing = key is null ? null : await FindAsync(key, (row.Body as JsonObject)?[key.Field.Name]);
                var body = Prepare is null || row.Errors.Count > 0 ? row.Body : await Prepare(row.Body, existing);
                if (existing is null)
                {
                    await CreateAsync([new Row(row with { Body = body }, null)]);
                    continue;
                }
                writer.DeferReferences(missing => Defer(missing, row));
                var sent = EntryBody.Imported(row.IsSpreadsheet ? WithoutBlanksOverEmptyText(body, existing) : body);
                var written = await writer.UpdateAsync(collection.Name, existing.Id, sent, action: WriteAction.Import);
                if (written.Revision == existing.Revision)
                    unchanged++;
                else
                    updated++;
                Report(row, []);
            }
            catch (QuoinException refusal) when (refusal.Errors.Count > 0)
            {
                Report(row, refusal.Errors);
            }
        }
    }

    /// <summary>An empty cell cannot tell empty text from none, so it changes neither into the other.</summary>
    private static JsonNode? WithoutBlanksOverEmptyText(JsonNode? body, Entry existing)
    {
        foreach (var (name, _) in existing.Values.Where(pair => pair.Value.AsText() is "" && body?[pair.Key] is null))
            (body as JsonObject)?.Remove(name);
        return body;
    }

    private async Task ReportTakenValuesAsync()
    {
        while (deferrals is not null && !HasEnoughErrors)
        {
            try
            {
                await deferrals.SettleAsync();
                return;
            }
            catch (QuoinException refusal) when (refusal.Errors.Count > 0)
            {
                foreach (var error in refusal.Errors)
                    Report(deferrals.Step, error);
            }
        }
    }

    private async Task<Entry?> FindAsync(Column column, JsonNode? given)
    {
        var value = column == Collection.IdColumn && given.AsNumber() is not null ? JsonText.Write(given) : given;
        if (value is null || value.AsText() is "" || UnionChoice.OfPrimitive(value, column.Field.Type) is null)
            return null;
        var query = new EntryQuery
        {
            Where = new JsonObject { [column.Field.Name] = new JsonObject { ["eq"] = value.DeepClone() } },
            Limit = Limits.PageSize,
        };
        if (column.Field.IsUniqueInAnyCase)
            query.Where[column.Field.Name]?["mode"] = "insensitive";
        var found = await writer.Reader.PageAsync(collection, query, entry =>
            column.IsSystem || entry.Values[column.Field.Name] is not null ? entry : null
        );
        return found.Items.Find(entry => entry is not null);
    }

    private void Defer(MissingReference missing, ImportRow row)
    {
        if (!options.AllowsMissingReferences)
            deferred.Add((missing, row.Number));
    }

    /// <summary>A row may refer to one further down, so a reference is only missing once the file has been read to its end.</summary>
    private async Task ReportMissingReferencesAsync()
    {
        foreach (var batch in deferred.Chunk(Limits.PageSize).TakeWhile(_ => !HasEnoughErrors))
        {
            var isMissing = await ReferenceTargets.TestForMissingAsync(writer.Session, batch.Select(item => item.Reference));
            foreach (var (reference, row) in batch.Where(item => isMissing(item.Reference)))
                Report(row, reference.ToError());
        }
    }

    /// <summary>A cell that could not be read is missing from the body, which is no second error.</summary>
    private void Report(ImportRow row, IReadOnlyList<ValueError> refusals)
    {
        if (row.Errors.Count + refusals.Count == 0)
            return;
        foreach (var error in row.Errors.Concat(refusals.Where(refusal => row.Errors.All(unread => unread.Path != refusal.Path))))
            Report(row.Number, error);
    }

    private void Report(long row, ValueError error)
    {
        if (!HasEnoughErrors)
            errors.Add(error with { Path = error.Path.Length == 0 ? $"row {row}" : $"row {row}, column {error.Path}" });
    }

    /// <param name="Checked">Null until it is known that the row is a new entry.</param>
    private readonly record struct Row(ImportRow Source, ImportedEntry? Checked);
}
