using System.Text.Json.Nodes;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Storage;

namespace Quoin.Content.Transfer;

internal sealed record ImportSummary(long Created, long Updated, long Unchanged)
{
    public JsonObject ToEvent(string model) =>
        new()
        {
            ["model"] = model,
            ["created"] = Created,
            ["updated"] = Updated,
            ["unchanged"] = Unchanged,
        };

    public JsonObject ToJson(bool isDryRun)
    {
        var json = new JsonObject
        {
            ["created"] = Created,
            ["updated"] = Updated,
            ["dryRun"] = isDryRun,
        };
        if (Unchanged > 0)
            json["unchanged"] = Unchanged;
        return json;
    }
}

/// <summary>Imports a file through the one write path, in one transaction: all of it or, with every bad row named, none.</summary>
internal sealed class Importer(EntryStore entries, Caller caller, Action<Progress>? progress = null)
{
    /// <summary>Changes a row's body before it is written, given the entry that it updates, if any. Pipes come in here.</summary>
    public Func<JsonNode?, Entry?, Task<JsonNode?>>? Prepare { get; init; }

    public async Task<ImportSummary> ImportAsync(string model, ImportFile file, ImportOptions options)
    {
        try
        {
            return await entries.WriteAsync(
                caller,
                async writer =>
                {
                    var collection = writer.Schema.Require(model);
                    var summary = await new ImportRun(writer, collection, file, options) { Prepare = Prepare }.RunAsync(progress);
                    if (options.IsDryRun)
                        throw new RolledBackException(summary);

                    await writer.AnnounceAsync(Announcement.ImportFinished, [collection], summary.ToEvent(model));
                    return summary;
                },
                SessionMode.BulkWrite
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
}
