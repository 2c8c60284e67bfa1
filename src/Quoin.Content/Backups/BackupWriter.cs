using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Backups;

/// <summary>Copies a live project. The tables come from one snapshot; assets are listed after it, so the only ones missing are those erased for good meanwhile.</summary>
internal sealed class BackupWriter(Store store, Caller caller, Action<Progress>? progress = null)
{
    private const int RowsPerReport = 1000;

    /// <summary>The file appears whole or not at all, and only ever replaces another backup.</summary>
    /// <param name="addAssets">Adds the assets to the archive, and returns their number.</param>
    public async Task<BackupSummary> WriteAsync(string path, Func<ZipArchive, Task<long>> addAssets)
    {
        caller.Rights.Require(Scopes.Admin);
        if (Directory.Exists(path) || (File.Exists(path) && new FileInfo(path).Length > 0 && !IsBackup(path)))
            throw new QuoinException(Failure.Conflict, "file_exists", $"{path} exists and is not a Quoin backup. Choose another name.");

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        var temporary = $"{path}.{Guid.NewGuid():N}.part";
        try
        {
            BackupSummary summary;
            await using (var file = File.Create(temporary))
            {
                await using (var archive = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
                    summary = await FillAsync(archive, addAssets);
                file.Flush(flushToDisk: true);
            }
            File.Move(temporary, path, overwrite: true);
            return summary;
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    private static bool IsBackup(string path)
    {
        try
        {
            using var archive = ZipFile.OpenRead(path);
            return BackupFormat.ReadManifest(archive) is not null;
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            return false;
        }
    }

    private async Task<BackupSummary> FillAsync(ZipArchive archive, Func<ZipArchive, Task<long>> addAssets)
    {
        var tables = new List<TableManifest>();
        var schema = await store.ReadAsync(
            async (session, inForce) =>
            {
                var ofEntries = (await EntryTables.ListAsync(session)).Select(table => table.Definition);
                foreach (var table in BackupFormat.TablesOf(store).Concat(ofEntries))
                    tables.Add(await CopyAsync(session, table, archive));
                return inForce;
            },
            SessionMode.Snapshot
        );

        var assetCount = await addAssets(archive);

        await using var manifest = archive.CreateEntry(BackupFormat.ManifestMember).Open();
        await JsonSerializer.SerializeAsync(
            manifest,
            new Manifest(BackupFormat.Product, StoreFormat.Current, schema.Version, Timestamps.Now, tables, assetCount),
            BackupJson.Default.Manifest
        );
        var live = schema.Collections.Select(collection => collection.Table).ToHashSet();
        return new BackupSummary(tables.Where(table => live.Contains(table.Name)).Sum(table => table.Rows), assetCount);
    }

    private async Task<TableManifest> CopyAsync(Session session, TableDefinition table, ZipArchive archive)
    {
        using var hash = SHA256.Create();
        var count = 0L;
        await using (
            var output = new BufferedStream(
                new CryptoStream(
                    archive.CreateEntry(BackupFormat.MemberOf(table), CompressionLevel.Fastest).Open(),
                    hash,
                    CryptoStreamMode.Write
                ),
                1 << 16
            )
        )
        {
            var line = new System.Buffers.ArrayBufferWriter<byte>();
            await using var writer = new Utf8JsonWriter(line, JsonText.WriterOptions);
            await using var rows = await session.QueryAsync($"SELECT {table.ColumnList} FROM {table.Name} ORDER BY {table.Key}");
            while (await rows.NextAsync())
            {
                WriteRow(writer, rows, table);
                output.Write(line.WrittenSpan);
                output.WriteByte((byte)'\n');
                line.ResetWrittenCount();
                writer.Reset();
                if (++count % RowsPerReport == 0)
                    progress?.Invoke(new Progress("Copying rows", count));
            }
        }
        return new TableManifest(
            table.Name,
            [.. table.Columns.Select(column => column.Name)],
            count,
            Convert.ToHexStringLower(hash.Hash ?? [])
        );
    }

    /// <summary>JSON columns go in as strings, so that they come back byte for byte.</summary>
    private static void WriteRow(Utf8JsonWriter writer, Rows rows, TableDefinition table)
    {
        writer.WriteStartArray();
        foreach (var (i, column) in table.Columns.Index())
        {
            if (rows.IsNull(i))
                writer.WriteNullValue();
            else
                rows.WriteTo(writer, i, column.Type == ColumnType.Json ? ColumnType.Text : column.Type);
        }
        writer.WriteEndArray();
        writer.Flush();
    }
}
