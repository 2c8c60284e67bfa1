using System.Security.Cryptography;
using System.Text;
using Quoin.Content.Storage;

namespace Quoin.Content.Catalog;

/// <summary>Views under the user's names, for reading with plain SQL. Quoin never uses them, so trouble with one never fails a sync.</summary>
internal static class ReadableViews
{
    private const int LongestNameBytes = 63;
    private const int HashCharacters = 8;

    /// <summary>Returns a note for each view that could not be made or replaced.</summary>
    public static async Task<List<string>> UpdateAsync(Session session, StoredSchema schema)
    {
        var notes = new List<string>();
        var wanted = schema.Collections.ToDictionary(collection => Fit(collection.Name), Define);
        var existing = await session.ListAsync(rows => (rows.Text(0), rows.Text(1)), "SELECT name, definition FROM quoin_views");
        foreach (var (name, definition) in existing)
        {
            if (wanted.GetValueOrDefault(name) == definition)
            {
                wanted.Remove(name);
            }
            else if (
                !await TryAsync(
                    session,
                    $"DROP VIEW IF EXISTS {SqlDialect.QuoteName(name)}",
                    "DELETE FROM quoin_views WHERE name = $1",
                    name
                )
            )
            {
                notes.Add($"The SQL view {name} is out of date, because another object in the database depends on it.");
                wanted.Remove(name);
            }
        }

        foreach (var (name, definition) in wanted)
        {
            if (
                !await TryAsync(
                    session,
                    $"CREATE VIEW {SqlDialect.QuoteName(name)} AS {definition}",
                    SystemTables.Views.Insert,
                    name,
                    definition
                )
            )
                notes.Add($"There is no SQL view {name}, because the database does not allow that name or uses it already.");
        }
        return notes;
    }

    private static Task<bool> TryAsync(Session session, string change, string record, params object?[] arguments) =>
        session.TryAsync(async () =>
        {
            await session.ExecuteAsync(change);
            await session.ExecuteAsync(record, arguments);
        });

    private static string Define(Collection collection)
    {
        var columns = collection.AllColumns.Select(column => $"{column.Name} AS {SqlDialect.QuoteName(Fit(column.Field.Name))}");
        return $"SELECT {string.Join(", ", columns)} FROM {collection.Table} WHERE {EntryStatus.HasValues}";
    }

    /// <summary>PostgreSQL cuts longer names short, which could make two alike.</summary>
    private static string Fit(string name)
    {
        if (Encoding.UTF8.GetByteCount(name) <= LongestNameBytes)
            return name;

        var start = name[..Math.Min(name.Length, LongestNameBytes)];
        while (Encoding.UTF8.GetByteCount(start) > LongestNameBytes - HashCharacters - 1)
            start = start[..^1];
        return $"{start}_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..HashCharacters]}";
    }
}
