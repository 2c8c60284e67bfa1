using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;
using Quoin.Schema.Values;

namespace Quoin.Content.Transfer;

internal sealed record ImportSummary(long Created, long Updated);

/// <summary>Imports a file through the one write path, in one transaction: all of it or, with every bad row named, none.</summary>
internal sealed class Importer(Store store, string actor, Action<Progress>? progress = null)
{
    private const int RowsPerReport = 1000;

    /// <summary>Changes a row's body before it is written, given the entry that it updates, if any. Pipes come in here.</summary>
    public Func<JsonNode?, Entry?, Task<JsonNode?>>? Prepare { get; init; }

    public async Task<ImportSummary> ImportAsync(string model, ImportFile file, ImportOptions options)
    {
        try
        {
            return await store.WriteAsync(
                actor,
                async writer =>
                {
                    var summary = await new Run(writer, writer.Schema.Require(model), options, Prepare).ImportAsync(file, progress);
                    return options.IsDryRun ? throw new RolledBackException(summary) : summary;
                },
                Access.BulkWrite
            );
        }
        catch (RolledBackException dryRun)
        {
            return dryRun.Summary;
        }
    }

    private sealed class RolledBackException(ImportSummary summary) : Exception
    {
        public ImportSummary Summary => summary;
    }

    private sealed class Run(
        EntryWriter writer,
        Collection collection,
        ImportOptions options,
        Func<JsonNode?, Entry?, Task<JsonNode?>>? prepare
    )
    {
        private readonly List<ValueError> errors = [];
        private readonly Dictionary<MissingReference, long> deferred = [];
        private long created;
        private long updated;

        public async Task<ImportSummary> ImportAsync(ImportFile file, Action<Progress>? progress)
        {
            var key = options.Upsert is null ? null : UpsertColumn(options.Upsert);
            var number = 0L;
            writer.SkipsPipes = true;
            writer.DefersReferences = options.AllowsMissingReferences ? _ => { } : missing => deferred[missing] = number;
            await foreach (var row in file.RowsAsync(collection, options))
            {
                number = row.Number;
                await WriteAsync(row, key);
                if (errors.Count >= Limits.ReportedImportErrors)
                    break;
                if (number % RowsPerReport == 0)
                    progress?.Invoke(new Progress($"Importing {collection.Name}", file.Position, file.Length));
            }

            // A row may refer to one further down, so a reference is only missing once the file has been read to its end.
            foreach (var batch in errors.Count < Limits.ReportedImportErrors ? deferred.Keys.Chunk(Limits.PageSize) : [])
            {
                foreach (var missing in await ReferenceTargets.StillMissingAsync(writer.View.Session, [.. batch]))
                    Report(deferred[missing], new ValueError(missing.Path.ToString(), missing.Flaw.Code, missing.Flaw.Message));
            }

            if (errors.Count > 0)
            {
                var count =
                    errors.Count >= Limits.ReportedImportErrors ? $"at least {errors.Count} errors" : Wording.Count(errors.Count, "error");
                throw new QuoinException(Failure.Invalid, "invalid_rows", $"{file.Name} has {count}. Nothing was imported.")
                {
                    Errors = errors,
                };
            }
            if (created >= RowsPerReport)
                await writer.View.Session.Dialect.AnalyzeAsync(writer.View.Session, collection.Table);
            return new ImportSummary(created, updated);
        }

        private Column UpsertColumn(string name)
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

        private async Task WriteAsync(ImportRow row, Column? key)
        {
            IReadOnlyList<ValueError> refusals = [];
            try
            {
                var existing = key is null ? null : await FindAsync(key, (row.Body as JsonObject)?[key.Field.Name]);
                var body = prepare is null || row.Errors.Count > 0 ? row.Body : await prepare(row.Body, existing);
                if (options.Status is not null && body is JsonObject fields)
                    fields[SystemFields.Status] ??= options.Status;

                await (
                    existing is null
                        ? writer.ImportAsync(collection, body)
                        : writer.UpdateAsync(collection.Name, existing.Id, body, action: WriteAction.Import)
                );
                (created, updated) = existing is null ? (created + 1, updated) : (created, updated + 1);
            }
            catch (QuoinException refusal) when (refusal.Errors.Count > 0)
            {
                refusals = refusal.Errors;
            }

            foreach (var error in row.Errors.Concat(refusals.Where(refusal => row.Errors.All(unread => unread.Path != refusal.Path))))
                Report(row.Number, error);
        }

        private async Task<Entry?> FindAsync(Column key, JsonNode? given)
        {
            var value = key == Collection.IdColumn && given.AsNumber() is not null ? JsonText.Write(given) : given;
            if (value is null || value.AsText() is "" || UnionChoice.OfPrimitive(value, key.Field.Type) is null)
                return null;

            var query = new EntryQuery
            {
                Where = new JsonObject { [key.Field.Name] = value.DeepClone() },
                Limit = Limits.PageSize,
            };
            return (await new EntryReader(writer.View, seesDrafts: true).PageAsync(collection, query)).Items.Find(entry =>
                key.IsSystem || entry.Values[key.Field.Name] is not null
            );
        }

        private void Report(long row, ValueError error)
        {
            if (errors.Count < Limits.ReportedImportErrors)
                errors.Add(error with { Path = error.Path.Length == 0 ? $"row {row}" : $"row {row}, column {error.Path}" });
        }
    }
}
