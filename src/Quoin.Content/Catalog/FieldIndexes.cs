using System.Security.Cryptography;
using System.Text;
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
            await session.ExecuteAsync($"DROP INDEX IF EXISTS {index.Name}");

        var missing = wanted.Except(existing).ToList();
        // A store may be older than the function.
        if (missing.Exists(index => index.Sql.Contains(CaseFolding.Function, StringComparison.Ordinal)))
            await session.Dialect.DefineFunctionsAsync(session);
        foreach (var index in missing)
        {
            announce?.Invoke($"Indexing {after.Name}");
            await session.ExecuteAsync(index.Sql);
        }
        if (missing.Count > 0 && before is not null)
            await session.Dialect.AnalyzeAsync(session, after.Table);
    }

    private static IEnumerable<(string Name, string Sql)> Describe(Collection collection, SqlDialect dialect)
    {
        // Every row has the same key.
        if (collection.Model.IsSingleton)
            yield return ($"{collection.Table}_only", $"CREATE UNIQUE INDEX {collection.Table}_only ON {collection.Table} ((rev * 0))");
        foreach (var index in collection.Model.Indexes)
            yield return Describe(collection, index, dialect);

        foreach (var column in collection.Columns.Where(column => column.IsIndexed))
        {
            var key = new ColumnKey(column, dialect).Indexed;
            if (column.Field.IsUnique)
            {
                // Unset values get their entry's id as a second part, so they never collide and still take part in sorting.
                var second =
                    $"CASE WHEN {UniqueRule.IsSet(column)} THEN {(column.Type == ColumnType.Text ? dialect.Remainder(column.Name) : "''")} ELSE id END";
                var name = $"quoin_unique_{column.Id}";
                yield return (name, $"CREATE UNIQUE INDEX {name} ON {collection.Table} (({key}), ({second}))");
            }
            if (column.Field.IsUniqueInAnyCase)
            {
                var name = $"quoin_folded_{column.Id}";
                yield return (name, $"CREATE UNIQUE INDEX {name} ON {collection.Table} (({UniqueRule.FoldedKey(column, dialect)}))");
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

    /// <summary>A text that might not fit is left out, which makes the index less quick and no less right: a unique one has its digest.</summary>
    private static (string Name, string Sql) Describe(Collection collection, CompoundIndex index, SqlDialect dialect)
    {
        static bool IsText(ColumnKey key) => key.Column.Type == ColumnType.Text;

        var columns = collection.ColumnsOf(index);
        var all = columns.ConvertAll(column => new ColumnKey(column, dialect));
        var (keys, room) = (new List<string>(), dialect.KeyBytes - all.Where(key => !IsText(key)).Sum(key => key.MostBytes));
        foreach (var key in all.Where(key => !IsText(key) || key.MostBytes <= room))
        {
            keys.Add(key.Indexed);
            room -= IsText(key) ? key.MostBytes : 0;
        }

        if (index.IsUnique)
        {
            var texts = columns.Where(column => column.Type == ColumnType.Text).Select(column => dialect.Digest(column.Name));
            var whole = dialect.Digest(string.Join(" || ", texts.Append("''"))) ?? "''";
            keys.Add($"CASE WHEN {string.Join(" AND ", columns.Select(UniqueRule.IsSet))} THEN {whole} ELSE id END");
        }
        else
        {
            keys.AddRange(["created_at", "id"]);
        }

        // PostgreSQL cuts a name at 63 bytes.
        var identity = $"{collection.Table} {index.IsUnique} {string.Join(' ', columns.Select(column => column.Name))}";
        var name = $"quoin_compound_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)), 0, 8)}";
        var terms = string.Join(", ", keys.Distinct().Select(key => $"({key})"));
        return (name, $"CREATE {(index.IsUnique ? "UNIQUE " : "")}INDEX {name} ON {collection.Table} ({terms})");
    }
}
