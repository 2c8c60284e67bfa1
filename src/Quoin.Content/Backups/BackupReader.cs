using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Entries;
using Quoin.Content.Search;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;
using Quoin.Schema.Text;

namespace Quoin.Content.Backups;

/// <summary>
/// Loads a backup into an empty store, in one transaction. No name from the archive reaches SQL or a path: tables are
/// named from numbers, and assets from their content.
/// </summary>
internal sealed class BackupReader(Store store, Caller caller, Action<Progress>? progress = null)
{
    private const int RowsPerReport = 1000;

    /// <param name="loadAssets">Takes the assets out of the archive, given how many it should have. It runs before the commit.</param>
    public async Task<BackupSummary> RestoreAsync(string path, Func<ZipArchive, long, Task> loadAssets)
    {
        caller.Rights.Require(Scopes.Admin);
        try
        {
            using var archive = ZipFile.OpenRead(path);
            var manifest = BackupFormat.ReadManifest(archive) ?? throw new InvalidDataException("it has no manifest");
            StoreFormat.RefuseNewer(manifest.Format, $"The backup {path}");
            return await store.Database.RunAsync(SessionMode.Exclusive, async session =>
            {
                var entries = await LoadAsync(session, archive, manifest);
                await loadAssets(archive, manifest.Assets);
                return new BackupSummary(entries, manifest.Assets);
            });
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            throw new QuoinException(
                Failure.BadRequest,
                "bad_backup",
                $"{path} is damaged, or is not a file that \"quoin backup\" wrote: {Wording.LowerFirst(error.Message).TrimEnd('.')}. Nothing was restored.",
                error
            );
        }
    }

    /// <summary>Returns the number of entries.</summary>
    private async Task<long> LoadAsync(Session session, ZipArchive archive, Manifest manifest)
    {
        if ((await SyncLog.StampAsync(session)).Version != 0)
        {
            throw new QuoinException(
                Failure.Conflict,
                "not_empty",
                $"The database {store.Database.Description} holds a project already, and restore never overwrites. Point QUOIN_DATABASE at an empty one."
            );
        }

        // Every checksum comes first, so that nothing below meets damaged data.
        foreach (var table in manifest.Tables)
            await VerifyAsync(archive, table);

        foreach (var table in BackupFormat.TablesOf(store).Where(table => table.SinceFormat <= manifest.Format))
            await CopyAsync(session, table, archive, manifest);
        var rowCounts = new Dictionary<long, long>();
        foreach (var table in await EntryTables.ListAsync(session))
        {
            await EntryTables.CreateAsync(session, table);
            rowCounts[table.Id] = await CopyAsync(session, table.Definition, archive, manifest);
        }
        await session.ExecuteAsync("UPDATE quoin_state SET schema_version = $1", manifest.Version);

        var schema = await SyncLog.LoadAsync(session, manifest.Version);
        await IndexAsync(session, schema, rowCounts.Keys);
        if (manifest.Format < AssetTables.Details.SinceFormat)
            await Migrations.DerivedTables.CompleteAssetsAsync(session);
        await new PreviewRows(new StoreView(store, session, schema)).RebuildAsync(schema.Collections);
        await session.Dialect.AnalyzeAsync(session, SystemTables.Links.Name);
        await ReadableViews.UpdateAsync(session, schema);
        await ChangeRows.ResetAsync(session);
        return schema.Collections.Sum(collection => rowCounts[collection.TableId]);
    }

    /// <summary>A retired table gets the indexes that it had last, since an undo expects to find them.</summary>
    private async Task IndexAsync(Session session, StoredSchema schema, IEnumerable<long> tableIds)
    {
        var pending = tableIds.ToHashSet();
        while (pending.Count > 0 && schema.Version > 0)
        {
            foreach (var collection in schema.Collections.Where(collection => pending.Remove(collection.TableId)))
            {
                await FieldIndexes.UpdateAsync(session, null, collection, step => progress?.Invoke(new Progress(step)));
                await SearchIndex.RebuildAsync(session, collection, progress);
                await session.Dialect.AnalyzeAsync(session, collection.Table);
            }
            schema = await SyncLog.LoadAsync(session, schema.Version - 1);
        }
    }

    private static async Task VerifyAsync(ZipArchive archive, TableManifest table)
    {
        await using var stream = Open(archive, BackupFormat.MemberOf(new TableDefinition(table.Name, "")));
        if (Convert.ToHexStringLower(await SHA256.HashDataAsync(stream)) != table.Sha256)
            throw new InvalidDataException($"the checksum of {Wording.Excerpt(table.Name)} is wrong");
    }

    private async Task<long> CopyAsync(Session session, TableDefinition table, ZipArchive archive, Manifest manifest)
    {
        if (
            manifest.Tables.Find(listed => listed.Name == table.Name) is not { } listed
            || !listed.Columns.SequenceEqual(table.Columns.Select(column => column.Name))
        )
            throw new InvalidDataException($"it lacks the table {table.Name}");

        var insert = table.InBackups == InBackups.Merged ? table.InsertUnlessTaken : table.Insert;
        using var lines = new StreamReader(Open(archive, BackupFormat.MemberOf(table)));
        var count = 0L;
        while (await lines.ReadLineAsync() is { } line)
        {
            await session.EnqueueAsync(insert, ReadRow(line, table));
            if (++count % RowsPerReport == 0)
                progress?.Invoke(new Progress("Loading rows", count, listed.Rows));
        }
        return count;
    }

    private static object?[] ReadRow(string line, TableDefinition table)
    {
        if (JsonText.Read(line) is not System.Text.Json.Nodes.JsonArray cells || cells.Count != table.Columns.Length)
            throw new InvalidDataException($"a row of {table.Name} has the wrong shape");
        return
        [
            .. table.Columns.Zip(cells, (column, value) =>
                column.Type == ColumnType.Json ? new Cell(column.Type, value.AsText()) : Cell.From(value, column.Type)
            ),
        ];
    }

    private static Stream Open(ZipArchive archive, string member) =>
        archive.GetEntry(member)?.Open() ?? throw new InvalidDataException($"it lacks {Wording.Excerpt(member)}");
}
