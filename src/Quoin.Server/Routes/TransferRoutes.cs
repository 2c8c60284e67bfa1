using Microsoft.Net.Http.Headers;
using Quoin.Content.Callers;
using Quoin.Content.Transfer;
using Quoin.Schema.Notations;
using Quoin.Schema.Text;
using Quoin.Server.Http;

namespace Quoin.Server.Routes;

internal static class TransferRoutes
{
    /// <summary>This much of a file can stand for an entry at its largest.</summary>
    private const int LightFileBytes = 64 * 1024;

    public static readonly Route[] All =
    [
        new("GET", EntryRoutes.Entries + "/export", Scopes.ContentWrite, ExportAsync, "format") { IsTransfer = true },
        new(
            "POST",
            EntryRoutes.Entries + "/import",
            Scopes.ContentWrite,
            ImportAsync,
            "filename",
            "format",
            "dryRun",
            "upsert",
            "status",
            "dateOrder",
            "decimal",
            "ignore"
        )
        {
            IsTransfer = true,
        },
    ];

    private static async Task ExportAsync(Call call)
    {
        var format = call.Choice<TransferFormat>("format") ?? TransferFormat.Json;
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName($"{(await call.Store.SchemaAsync()).Require(call.Model).Name}.{format.ToString().ToLowerInvariant()}");
        call.Response.Headers.ContentDisposition = disposition.ToString();
        call.Response.ContentType = format switch
        {
            TransferFormat.Csv => "text/csv; charset=utf-8",
            TransferFormat.Jsonl => "application/jsonl",
            _ => Call.Json,
        };
        // An export holds a connection and keeps syncs waiting, so it goes to a file, from which the caller reads at their own pace.
        await call
            .Store.ExporterFor(call.Caller)
            .ExportAsync(call.Model, format, call.Backlog.Stream, isFile: true, call.Http.RequestAborted);
    }

    /// <summary>The body goes to a file first: an import reads it more than once, and a slow upload must not hold the write lock.</summary>
    private static async Task ImportAsync(Call call)
    {
        var options = new ImportOptions
        {
            Format = call.Choice<TransferFormat>("format"),
            IsDryRun = call.Flag("dryRun"),
            Upsert = call.Query("upsert"),
            Status = call.Query("status"),
            DateOrder = call.Choice<DateOrder>("dateOrder"),
            Decimal = call.Choice<DecimalMark>("decimal"),
            Ignore = [.. call.Http.Request.Query["ignore"].OfType<string>()],
        };
        using var file = await ImportFile.SpoolAsync(call.Http.Request.Body, Wording.Excerpt(call.Query("filename") ?? "The file"));
        if (file.Length > LightFileBytes)
            await call.Turn.TakeAsync();
        var summary = await call.Store.ImporterFor(call.Caller).ImportAsync(call.Model, file, options);
        await call.ReplyAsync(summary.ToJson(options.IsDryRun));
    }
}
