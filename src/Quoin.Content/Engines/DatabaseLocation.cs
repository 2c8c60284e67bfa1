using Quoin.Content.Engines.Postgres;
using Quoin.Content.Engines.Sqlite;
using Quoin.Content.Storage;

namespace Quoin.Content.Engines;

/// <summary>A file's path for SQLite, or a postgres:// URL.</summary>
internal static class DatabaseLocation
{
    public static bool IsUrl(string location) => location.Contains("://", StringComparison.Ordinal);

    public static Database Open(string location, StatementLog? log = null) =>
        IsUrl(location) ? new PostgresDatabase(location) { Log = log } : new SqliteDatabase(location) { Log = log };
}
