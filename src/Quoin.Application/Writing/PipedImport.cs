using System.Text.Json.Nodes;
using Quoin.Compose.Pipes;
using Quoin.Content;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Transfer;
using Quoin.Schema;

namespace Quoin.Application.Writing;

/// <summary>
/// An import that runs pipes. A dry run comes first, so that a bad file costs nothing; then the functions run with no
/// transaction open, so that they hold up no editor; then the import finds every result known.
/// </summary>
internal sealed class PipedImport(EntryStore entries, FunctionSet functions, Caller caller, Action<Progress>? progress)
{
    private readonly PipeResults results = new();

    public async Task<ImportSummary> ImportAsync(string model, ImportFile file, ImportOptions options)
    {
        var collection = (await entries.SchemaAsync()).Require(model);
        Task<JsonNode?> CompleteAsync(JsonNode? body, Entry? existing) =>
            WritePipes.CompleteAsync(body, existing?.ToJson(), collection.Model, functions, results, CancellationToken.None);

        var rows = new List<(JsonNode? Body, Entry? Existing)>();
        await new Importer(entries, caller, progress)
        {
            Prepare = (body, existing) =>
            {
                rows.Add((body?.DeepClone(), existing));
                return Task.FromResult(body);
            },
        }.ImportAsync(model, file, options with { IsDryRun = true });

        var done = 0;
        await Parallel.ForEachAsync(rows, new ParallelOptions { MaxDegreeOfParallelism = Limits.ConcurrentFunctionCalls }, async (row, _) =>
        {
            await CompleteAsync(row.Body, row.Existing);
            progress?.Invoke(new Progress("Running pipes", Interlocked.Increment(ref done), rows.Count));
        });
        return await new Importer(entries, caller, progress) { Prepare = CompleteAsync }.ImportAsync(model, file, options);
    }
}
