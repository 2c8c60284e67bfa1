using Quoin.Content.Storage;
using Quoin.Schema;

namespace Quoin.Content.Catalog;

/// <summary>The version of Quoin's own tables, which has nothing to do with the user's schema.</summary>
internal static class StoreFormat
{
    public const long Current = 1;

    /// <summary>Makes the store if there is none, and refuses one that a newer Quoin wrote.</summary>
    public static async Task EnsureAsync(Database database)
    {
        var format = await database.RunAsync(Access.Read, ReadAsync)
            ?? await database.RunAsync(Access.Exclusive, async session => await ReadAsync(session) ?? await CreateAsync(session));
        RefuseNewer(format, $"The database {database.Description}");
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

    private static async Task<long> CreateAsync(Session session)
    {
        foreach (var table in SystemTables.All)
            await table.CreateAsync(session);
        await session.ExecuteAsync(SystemTables.State.Insert, Current, 0);
        return Current;
    }
}
