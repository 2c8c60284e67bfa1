using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Quoin.Content.Catalog;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Content.Transfer;

/// <param name="Number">As the user counts: a spreadsheet's row, or the position in a JSON file.</param>
/// <param name="Errors">Cells that could not be read; their fields are missing from the body.</param>
internal sealed record ImportRow(long Number, JsonNode? Body, IReadOnlyList<ValueError> Errors, bool IsSpreadsheet = false);

/// <summary>A file of entries, which can be read as often as needed and is never held in memory.</summary>
/// <param name="name">What the user calls it.</param>
internal sealed class ImportFile(string path, string name, bool isTemporary = false) : IDisposable
{
    private const int BufferBytes = 64 * 1024;

    private static readonly JsonSerializerOptions JsonOptions = new()
    {
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
        MaxDepth = Limits.JsonNesting,
        DefaultBufferSize = BufferBytes,
    };

    private Encoding? encoding;
    private FileStream? reading;

    public string Name => name;

    public long Length => new FileInfo(path).Length;

    /// <summary>How far the latest reading has come, in bytes.</summary>
    public long Position => reading is { CanRead: true } ? reading.Position : Length;

    public bool IsLegacyEncoded => Encoding.CodePage == TextDecoder.Windows1252.CodePage;

    private Encoding Encoding => encoding ??= FileEncoding.Detect(path, name);

    public static QuoinException Unreadable(string message) => new(Failure.BadRequest, "bad_file", $"{message} Nothing was imported.");

    /// <summary>For input that can only be read once.</summary>
    public static async Task<ImportFile> SpoolAsync(Stream content, string name)
    {
        var path = Path.GetTempFileName();
        try
        {
            await using var copy = File.OpenWrite(path);
            await content.CopyToAsync(copy);
            return new ImportFile(path, name, isTemporary: true);
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    public void Dispose()
    {
        reading?.Dispose();
        if (isTemporary)
            File.Delete(path);
    }

    public TextReader OpenText() => new StreamReader(Open(), Encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);

    public IAsyncEnumerable<ImportRow> RowsAsync(Collection collection, ImportOptions options)
    {
        var first = FirstCharacter();
        var isJson = Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".csv" or ".tsv" => false,
            ".json" or ".jsonl" or ".ndjson" => true,
            _ => first is '[' or '{',
        };
        var format = options.Format ?? (isJson ? TransferFormat.Json : TransferFormat.Csv);
        if (first < 0)
            return AsyncEnumerable.Empty<ImportRow>();
        if (format == TransferFormat.Csv)
            return new CsvTable(this, collection, options).Rows().ToAsyncEnumerable();
        return JsonRowsAsync(isArray: first == '[', options);
    }

    private async IAsyncEnumerable<ImportRow> JsonRowsAsync(bool isArray, ImportOptions options)
    {
        await using var bytes = new InlineReads(Open(), isWide: Encoding is UnicodeEncoding or UTF32Encoding);
        await using var stream = Encoding is UTF8Encoding ? bytes : Encoding.CreateTranscodingStream(bytes, Encoding, Encoding.UTF8);
        await using var values = JsonSerializer
            .DeserializeAsyncEnumerable<JsonElement>(stream, topLevelValues: !isArray, JsonOptions)
            .GetAsyncEnumerator();
        for (var number = 1L; ; number++)
        {
            try
            {
                if (!await values.MoveNextAsync())
                    yield break;
            }
            catch (InvalidDataException)
            {
                throw RowTooLarge(number);
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                var reason = error is JsonException json
                    ? $"at line {json.LineNumber + 1}: {JsonText.Reason(json).Split(" Path: ")[0]}"
                    : "because a key holds a lone surrogate.";
                throw Unreadable($"{name} is not valid JSON {reason}");
            }

            bytes.ReadSinceRow = 0;
            if (IsTooLarge(values.Current))
                throw RowTooLarge(number);

            var body = values.Current.ValueKind switch
            {
                JsonValueKind.Object => JsonObject.Create(values.Current),
                JsonValueKind.Array => JsonArray.Create(values.Current),
                _ => (JsonNode?)JsonValue.Create(values.Current),
            };
            foreach (var key in options.Ignore)
                (body as JsonObject)?.Remove(key);
            yield return new ImportRow(number, body, []);
        }
    }

    private static bool IsTooLarge(JsonElement row)
    {
        var json = JsonMarshal.GetRawUtf8Value(row);
        return json.Length > Limits.BodyBytes || JsonSize.HasTooManyValues(json);
    }

    private QuoinException RowTooLarge(long number) =>
        Unreadable($"Row {number} of {name} has more than {Limits.BodyBytes >> 20} MB or {Limits.JsonValues:N0} values.");

    private int FirstCharacter()
    {
        using var text = OpenText();
        int c;
        while ((c = text.Read()) >= 0 && (TextDecoder.IsBlank((char)c) || (c == '/' && text.Peek() == '/')))
        {
            if (c == '/')
                text.ReadLine();
        }
        return c;
    }

    /// <summary>Past the byte-order mark.</summary>
    private FileStream Open()
    {
        var mark = IsLegacyEncoded ? Encoding.UTF8.GetPreamble() : Encoding.GetPreamble();
        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes, FileOptions.SequentialScan);
        var start = new byte[mark.Length];
        stream.Position =
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == mark.Length && start.SequenceEqual(mark)
                ? mark.Length
                : 0;
        return reading = stream;
    }

    /// <summary>A file's own ReadAsync hands every read to another thread, which takes longer than the read.</summary>
    private sealed class InlineReads(FileStream file, bool isWide) : ReadOnlyStream
    {
        /// <summary>The parser holds a row whole, and fills a buffer of up to twice its size. UTF-16 takes twice as much of the file.</summary>
        private readonly long mostPerRow = (isWide ? 4L : 2L) * Limits.BodyBytes;

        public long ReadSinceRow { get; set; }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (ReadSinceRow >= mostPerRow && file.Position < file.Length && buffer.Length > 0)
                throw new InvalidDataException("The row does not end.");

            var count = file.Read(buffer.Span);
            ReadSinceRow += count;
            return new(count);
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
