using System.Text.Json.Nodes;
using Quoin.Content.Storage;
using Quoin.Schema.Models;

namespace Quoin.Content.Catalog;

/// <summary>Columns in which no two entries may agree. A singleton's rule has none, so any two agree.</summary>
/// <param name="source">The field, index or model that asks for it.</param>
internal sealed class UniqueRule(object source, IReadOnlyList<Column> columns)
{
    public object Source => source;

    public IReadOnlyList<Column> Columns => columns;

    public bool IgnoresCase => source is Field { IsUniqueInAnyCase: true };

    public string Code => columns is [] ? "singleton_exists" : "not_unique";

    /// <summary>The column to leave unset, for an entry that has to be stored although its values are taken.</summary>
    public Column? Yielding =>
        columns.LastOrDefault(column => column.Field.SlugSource is not null)
        ?? columns.LastOrDefault(column => !column.Field.IsRequired)
        ?? (columns is [.., var last] ? last : null);

    public static List<UniqueRule> Of(Collection collection) =>
        [
            .. collection.Model.IsSingleton ? [new UniqueRule(collection.Model, [])] : Array.Empty<UniqueRule>(),
            .. collection.Columns.Where(column => column.Field.IsUnique).Select(column => new UniqueRule(column.Field, [column])),
            .. collection.Model.Indexes.Where(index => index.IsUnique).Select(index => new UniqueRule(index, collection.ColumnsOf(index))),
        ];

    /// <summary>Whether the column holds a value that can collide with another.</summary>
    public static string IsSet(Column column) => $"{column.Name} {(TakesEmptyAsUnset(column) ? "<> ''" : "IS NOT NULL")}";

    /// <summary>What the index of <c>unique: "insensitive"</c> holds. An unset value is null there, and so collides with none.</summary>
    public static string FoldedKey(Column column, SqlDialect dialect) =>
        $"CASE WHEN {IsSet(column)} THEN {Folded(column.Name, dialect)} END";

    public static string Folded(string text, SqlDialect dialect) =>
        dialect.Digest($"{CaseFolding.Function}({text})") ?? $"{CaseFolding.Function}({text})";

    public bool Involves(IEnumerable<Column> changed) => columns.Intersect(changed).Any();

    public List<Cell> CellsIn(JsonObject values) => [.. columns.Select(column => Cell.From(values[column.Field.Name], column.Type))];

    public bool CanCollide(IEnumerable<Cell> cells) =>
        columns.Zip(cells).All(pair => pair.Second.Value is not null && !(TakesEmptyAsUnset(pair.First) && pair.Second.Value is ""));

    /// <summary>The conditions for the rows that collide with these values.</summary>
    public IEnumerable<string> Collides(IEnumerable<Cell> cells, SqlDialect dialect, Arguments arguments) =>
        columns.Zip(cells, (column, cell) =>
            IgnoresCase
                ? $"{FoldedKey(column, dialect)} = {Folded(arguments.Add(cell), dialect)}"
                : $"{new ColumnKey(column, dialect).Compare("=", cell, arguments)} AND {IsSet(column)}"
        );

    private static bool TakesEmptyAsUnset(Column column) => column.Field is { IsRequired: false, Type.IsText: true };
}
