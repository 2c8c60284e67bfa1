using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Catalog;

/// <summary>The indexes that <c>unique</c> and <c>index</c> ask for. They are built on the same keys that queries compare.</summary>
internal static class FieldIndexes
{
    /// <param name="before">The collection as its table is indexed now; null for a new table.</param>
    public static async Task UpdateAsync(Session session, Collection? before, Collection after, Action<string>? announce = null)
    {
        var existing = before is null ? [] : Describe(before, session.Dialect).ToHashSet();
        var wanted = Describe(after, session.Dialect).ToList();
        foreach (var index in existing.Except(wanted))
            await session.ExecuteAsync($"DROP INDEX {index.Name}");

        var missing = wanted.Except(existing).ToList();
        foreach (var index in missing)
        {
            announce?.Invoke($"Indexing {after.Name}");
            await session.ExecuteAsync(index.Sql);
        }
        if (missing.Count > 0 && before is not null)
            await session.Dialect.AnalyzeAsync(session, after.Table);
    }

    /// <summary>Whether the column holds a value that can collide with another.</summary>
    public static string IsSet(Column column) =>
        $"{column.Name} {(column.Field is { IsRequired: false, Type.IsText: true } ? "<> ''" : "IS NOT NULL")}";

    public static bool CanCollide(Field field, Cell value) =>
        value.Value is not null && !(field is { IsRequired: false, Type.IsText: true } && value.Value is "");

    private static IEnumerable<(string Name, string Sql)> Describe(Collection collection, SqlDialect dialect)
    {
        foreach (var column in collection.Columns.Where(column => column.IsIndexed))
        {
            var key = new ColumnKey(column, dialect).Indexed;
            if (column.Field.IsUnique)
            {
                // Unset values get their entry's id as a second part, so they never collide and still take part in sorting.
                var second =
                    $"CASE WHEN {IsSet(column)} THEN {(column.Type == ColumnType.Text ? dialect.Remainder(column.Name) : "''")} ELSE id END";
                var name = $"quoin_unique_{column.Id}";
                yield return (name, $"CREATE UNIQUE INDEX {name} ON {collection.Table} (({key}), ({second}))");
            }
            if (column.Field.IsIndexed)
            {
                var name = $"quoin_index_{column.Id}";
                yield return (name, $"CREATE INDEX {name} ON {collection.Table} (({key}), created_at, id)");
            }
            if (column.Field.IsNaturallyIndexed)
            {
                var (name, natural) = ($"quoin_natural_{column.Id}", new ColumnKey(column, dialect, isNatural: true).Indexed);
                yield return (name, $"CREATE INDEX {name} ON {collection.Table} (({natural}), created_at, id)");
            }
        }
    }
}
