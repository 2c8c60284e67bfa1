using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Catalog;

/// <summary>
/// A column as filters, sorting and indexes see it: what reads show, and never null. A value that reads as null sorts
/// below all others. With no nulls, both engines agree and NOT is the plain opposite.
/// </summary>
/// <param name="isNatural">It is text, in <see cref="NaturalOrder"/>.</param>
internal readonly struct ColumnKey(Column column, SqlDialect dialect, bool isNatural = false)
{
    public Column Column => column;

    public bool IsNatural => isNatural;

    public bool IsIndexed => isNatural ? column.Field.IsNaturallyIndexed : column.IsIndexed;

    public bool ReadsZero => column.Field.UnsetReads == UnsetReading.Zero;

    /// <summary>What an unset value is in <see cref="Whole"/>.</summary>
    public string Unset =>
        !ReadsZero
            ? dialect.Lowest(column.Type)
            : column.Type switch
            {
                ColumnType.Text => "''",
                ColumnType.Json => "'[]'",
                ColumnType.Integer or ColumnType.Real or ColumnType.Boolean or ColumnType.Timestamp => "0",
            };

    public string Whole => column.IsSystem ? column.Name : Collated($"coalesce({dialect.Comparable(column.Name, column.Type)}, {Unset})");

    /// <summary>The part of <see cref="Whole"/> that an index holds.</summary>
    public string Indexed => Prefix(Whole) ?? Whole;

    /// <summary>The expressions to sort by. A prefix comes first so that its index is used.</summary>
    public string[] SortTerms => Prefix(Whole) is { } prefix && !IsAlwaysShort ? [prefix, Whole] : [Indexed];

    /// <summary>True of every row. Without it SQLite sorts the whole table sooner than use an index that leaves ties.</summary>
    public string FromLowest => $"{Indexed} >= {dialect.Lowest(column.Type)}";

    /// <summary>The most that <see cref="Indexed"/> takes, where an index holds only a prefix of a text.</summary>
    public long MostBytes =>
        column switch
        {
            { Type: not ColumnType.Text } => 16,
            { IsSystem: true } or { Field.Type: ReferenceType } => Ids.Longest + 8,
            _ => (4L * Math.Min(LongestText(column.Field), SqlDialect.IndexedCharacters)) + 8,
        };

    private bool IsAlwaysShort => dialect.IsShort(LongestText(column.Field));

    public string Compare(string comparison, Cell value, Arguments arguments)
    {
        var operand = value.Value is null ? Unset : Collated(dialect.Comparable(arguments.Add(value), column.Type));
        if (Prefix(Whole) is not { } prefix)
            return $"{Whole} {comparison} {operand}";
        if (value.Value is not string text || dialect.IsShort(text.Length))
            return $"{prefix} {comparison} {operand}";
        return $"{prefix} {(comparison.Length == 1 && comparison != "=" ? comparison + "=" : comparison)} {Prefix(operand)} AND {Whole} {comparison} {operand}";
    }

    private string Collated(string expression) => isNatural ? dialect.Natural(expression) : expression;

    private string? Prefix(string text) =>
        !isNatural && column is { Type: ColumnType.Text, IsSystem: false } ? dialect.IndexablePrefix(text) : null;

    private static int LongestText(Field field) =>
        field.Type.Alternatives.Max(member =>
            member switch
            {
                LiteralType { Value: string word } => word.Length,
                ReferenceType => Ids.Longest,
                ScalarType { Kind: DateScalar } => "2024-01-15".Length,
                _ => field.Constraints.MaxLength ?? int.MaxValue,
            }
        );
}
