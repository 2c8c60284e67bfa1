using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;

namespace Quoin.Content.Backups;

/// <param name="Format">The store's format version, which the tables follow.</param>
/// <param name="Version">The sync whose schema was in force.</param>
internal sealed record Manifest(string Product, long Format, long Version, DateTime CreatedAt, List<TableManifest> Tables, long Assets);

/// <param name="Sha256">Of the table's member, since .NET does not check a zip's own checksums.</param>
internal sealed record TableManifest(string Name, List<string> Columns, long Rows, string Sha256);

/// <summary>What a backup or a restore moved.</summary>
internal sealed record BackupSummary(long Entries, long Assets);

/// <summary>
/// A backup is a zip of <c>manifest.json</c>, <c>tables/NAME.jsonl</c> (a JSON array for each row) and
/// <c>assets/NAME</c>. Nothing in it depends on an engine.
/// </summary>
internal static class BackupFormat
{
    public const string Product = "quoin";
    public const string ManifestMember = "manifest.json";
    public const string AssetFolder = "assets/";

    /// <summary>What a backup carries besides the tables of entries.</summary>
    public static IEnumerable<TableDefinition> TablesOf(Store store) => store.Tables.Where(table => table.InBackups != InBackups.LeftOut);

    public static string MemberOf(TableDefinition table) => $"tables/{table.Name}.jsonl";

    /// <summary>Null when the archive is something else.</summary>
    public static Manifest? ReadManifest(ZipArchive archive)
    {
        using var stream = archive.GetEntry(ManifestMember)?.Open();
        return stream is not null && JsonSerializer.Deserialize(stream, BackupJson.Default.Manifest) is { Product: Product } manifest
            ? manifest
            : null;
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    WriteIndented = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(Manifest))]
internal sealed partial class BackupJson : JsonSerializerContext;
