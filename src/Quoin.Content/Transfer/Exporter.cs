using System.Buffers;
using System.Text;
using System.Text.Json;
using CsvHelper;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Queries;
using Quoin.Content.Storage;
using Quoin.Schema.Primitives;

namespace Quoin.Content.Transfer;

/// <summary>Streams a collection from one snapshot: flat, oldest first, and unset values as null or an empty cell.</summary>
internal sealed class Exporter(EntryStore entries, Caller caller, Action<Progress>? progress = null)
{
    private const int FlushedBytes = 64 * 1024;
    private const int RowsPerReport = 1000;

    /// <summary>Returns the number of entries.</summary>
    /// <param name="isFile">A CSV file gets a byte-order mark, without which Excel misreads it. A pipe gets none.</param>
    public Task<long> ExportAsync(
        string model,
        TransferFormat format,
        Stream output,
        bool isFile = false,
        CancellationToken cancellation = default
    ) => entries.ReadSnapshotAsync(caller, async reader =>
        {
            var collection = reader.Schema.Require(model);
            var total = progress is null ? 0 : await reader.CountAsync(collection, EntryQuery.All);
            await using var rows = await reader.ScanAsync(collection);
            var count = 0L;
            async ValueTask<bool> NextAsync()
            {
                cancellation.ThrowIfCancellationRequested();
                var hasRow = await rows.NextAsync();
                if (hasRow && ++count % RowsPerReport == 0)
                    progress?.Invoke(new Progress($"Exporting {model}", count, total));
                return hasRow;
            }

            if (format == TransferFormat.Csv && isFile)
                await output.WriteAsync(Encoding.UTF8.GetPreamble());
            await (
                format == TransferFormat.Csv
                    ? WriteCsvAsync(collection, rows, NextAsync, output)
                    : WriteJsonAsync(collection, rows, NextAsync, output, format == TransferFormat.Json)
            );
            return count;
        });

    private static async Task WriteJsonAsync(Collection collection, Rows rows, Func<ValueTask<bool>> next, Stream output, bool isArray)
    {
        var buffer = new ArrayBufferWriter<byte>(2 * FlushedBytes);
        await using var writer = new Utf8JsonWriter(buffer, JsonText.WriterOptions);
        var isFirst = true;
        while (await next())
        {
            if (isArray)
                buffer.Write(isFirst ? "[\n"u8 : ",\n"u8);
            isFirst = false;
            WriteEntry(writer, collection, rows);
            if (!isArray)
                buffer.Write("\n"u8);
            if (buffer.WrittenCount < FlushedBytes)
                continue;
            await output.WriteAsync(buffer.WrittenMemory);
            buffer.ResetWrittenCount();
        }
        if (isArray)
            buffer.Write(isFirst ? "[]\n"u8 : "\n]\n"u8);
        await output.WriteAsync(buffer.WrittenMemory);
    }

    private static void WriteEntry(Utf8JsonWriter writer, Collection collection, Rows rows)
    {
        writer.WriteStartObject();
        for (var i = 0; i < collection.AllColumns.Count; i++)
        {
            writer.WritePropertyName(collection.AllColumns[i].JsonName);
            if (rows.IsNull(i))
                writer.WriteNullValue();
            else
                rows.WriteTo(writer, i, collection.AllColumns[i].Type);
        }
        writer.WriteEndObject();
        writer.Flush();
        writer.Reset();
    }

    private static async Task WriteCsvAsync(Collection collection, Rows rows, Func<ValueTask<bool>> next, Stream output)
    {
        // The writer flushes by itself when a long field fills its buffer, and a response cannot be written to synchronously.
        using var buffer = new MemoryStream();
        await using var csv = CsvWriter.Create(buffer, new CsvWriterOptions { HasHeader = false, NewLine = "\r\n" }, leaveOpen: true);
        foreach (var column in collection.AllColumns)
            csv.WriteField(column.Field.Name);
        await csv.EndRecordAsync();

        while (await next())
        {
            foreach (var (i, column) in collection.AllColumns.Index())
            {
                var text = CsvText(rows.Cell(i, column.Type));
                // A spreadsheet that separates with semicolons must not find a formula after one either.
                csv.WriteField(text, text.AsSpan().ContainsAny(';', '\t') ? CsvQuoting.Always : CsvQuoting.WhenNeededOrWhitespace);
            }
            await csv.EndRecordAsync();
            if (buffer.Length >= FlushedBytes)
                await SendAsync();
        }
        await csv.FlushAsync();
        await SendAsync();

        async Task SendAsync()
        {
            await output.WriteAsync(buffer.GetBuffer().AsMemory(0, (int)buffer.Length));
            buffer.SetLength(0);
        }
    }

    private static string CsvText(Cell cell)
    {
        if (cell.Value is string text)
            return FormulaGuard.Protect(text);
        if (cell.ToJson() is not { } json)
            return "";
        return json.AsText() ?? JsonText.Write(json);
    }
}
