using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Catalog;

/// <summary>The version of Quoin's own tables, which has nothing to do with the user's schema.</summary>
internal static class StoreFormat
{
    /// <summary>docs/architecture.md says what sets each apart.</summary>
    public const long Current = 3;

    /// <summary>Makes the store if there is none, upgrades an older one, and refuses one that a newer Quoin wrote.</summary>
    /// <param name="reindex">Makes the derived tables anew.</param>
    public static async Task EnsureAsync(Database database, IEnumerable<TableDefinition> tables, Func<Session, Task> reindex)
    {
        var format = await database.RunAsync(SessionMode.Read, ReadAsync);
        if (format is null or < Current)
            format = await database.RunAsync(SessionMode.Exclusive, session => CreateOrUpgradeAsync(session, tables, reindex));
        RefuseNewer(format.Value, $"The database {database.Description}");
    }

    public static void RefuseNewer(long format, string subject)
    {
        if (format > Current)
        {
            throw new QuoinException(
                Failure.Unavailable,
                "newer_format",
                $"{subject} was written by a newer Quoin (format {format}; this one reads up to {Current}). Upgrade Quoin. Nothing was changed."
            );
        }
    }

    private static async Task<long?> ReadAsync(Session session) =>
        await session.NumberAsync(session.Dialect.TableExists, SystemTables.State.Name) == 0
            ? null
            : await session.NumberAsync("SELECT format FROM quoin_state");

    /// <summary>It reads the format again, since another process may have come first.</summary>
    private static async Task<long> CreateOrUpgradeAsync(Session session, IEnumerable<TableDefinition> tables, Func<Session, Task> reindex)
    {
        switch (await ReadAsync(session))
        {
            case null:
                foreach (var table in tables)
                    await table.CreateAsync(session);
                await session.Dialect.DefineFunctionsAsync(session);
                await session.ExecuteAsync(SystemTables.State.Insert, Current, 0);
                await ChangeRows.CreateAsync(session);
                return Current;
            case 1:
                foreach (var table in await EntryTables.ListAsync(session))
                    await EntryTables.IndexDefaultOrderAsync(session, Collection.TableOf(table.Id));
                // A running node of format 1 never looks at the format again, and its writes would overwrite first revisions.
                await session.ExecuteAsync("ALTER TABLE quoin_state RENAME COLUMN version TO schema_version");
                goto case 2;
            case 2:
                foreach (var table in tables.Where(table => table.SinceFormat == 3))
                {
                    if (await session.NumberAsync(session.Dialect.TableExists, table.Name) == 0)
                        await table.CreateAsync(session);
                }
                foreach (var table in tables.Where(table => table.IndexesSinceFormat == 3))
                    await table.ReindexAsync(session);
                await session.Dialect.DefineFunctionsAsync(session);
                await reindex(session);
                await ChangeRows.CreateAsync(session);
                // Older nodes have to stop, since they would misread jobs and leave retired values behind.
                await session.ExecuteAsync("UPDATE quoin_state SET format = $1", Current);
                return Current;
            case { } format:
                return format;
        }
    }
}
