using System.Diagnostics;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Queries;

/// <summary>Follows paths in SQL. It enters only entries that the caller may see, so a hidden one is as good as none.</summary>
internal sealed class PathSql(QueryScope scope)
{
    private readonly SqlDialect dialect = scope.Dialect;
    private int aliases;

    /// <summary>A condition so far can be met from the far end of its reference, through an index.</summary>
    public bool CanStartFromTargets { get; private set; }

    /// <summary>Whether the path leads to any value that meets the condition.</summary>
    public string Any(Column start, PathStep way, Func<Column, string> condition)
    {
        CanStartFromTargets |= (start.IsIndexed && way is not PathStep.AllReferrers) || HoldsOnlyIds(start);
        return Any(InRow(scope.Collection, scope.Collection.Table, start), way, condition);
    }

    /// <summary>The value at the end of a path that crosses no list; null where the path ends early.</summary>
    public string Value(Column start, PathStep way) => Value(InRow(scope.Collection, scope.Collection.Table, start), way);

    private static Place InRow(Collection collection, string table, Column column) =>
        new($"{table}.{column.Name}", table, column, collection);

    /// <summary>A column's links also count the references inside its nested values.</summary>
    private static bool HoldsOnlyIds(Column column) =>
        column.Field.Type is ListType list && list.Item.Alternatives.All(member => member is ReferenceType);

    private string Any(Place place, PathStep step, Func<Column, string> condition) =>
        step switch
        {
            PathStep.Arrival arrival => condition(ColumnAt(place, arrival.Field)),
            PathStep.IntoNested nested => AnyInNested(place, nested, condition),
            PathStep.IntoEntry entry => AnyInEntry(IdAt(place), entry, condition),
            PathStep.EachItem { Next: PathStep.IntoEntry entry }
                when place is { Column: { } list, Collection: { } owner } && HoldsOnlyIds(list) => AnyLinked(
                $"{place.Table}.id",
                owner,
                list,
                entry,
                condition
            ),
            PathStep.EachItem each => AnyItem(place, each.Next, condition),
            PathStep.EachReferrer each => AnyReferrer(place.Sql, each, condition),
            PathStep.AllReferrers all => condition(new Column(all.Next.Field, all.Referrers.AllIds(place.Sql, scope), Column.Computed)),
            PathStep.Fork fork => WhereCompiler.Join("OR", [.. fork.Ways.Select(way => Any(place, way, condition))]),
            _ => throw new UnreachableException(),
        };

    private string AnyInNested(Place place, PathStep.IntoNested step, Func<Column, string> condition)
    {
        var owner = OwnerAt(place, step);
        return $"({owner} IS NOT NULL AND {Any(new Place(dialect.JsonMember(owner, step.Name)), step.Next, condition)})";
    }

    private string AnyInEntry(string id, PathStep.IntoEntry step, Func<Column, string> condition)
    {
        var row = NewAlias();
        var fits = Any(InRow(step.Target, row, step.Column), step.Next, condition);
        return IsAmong(id, $"{row}.id", scope.Lens.RowsOf(step.Target, row), fits);
    }

    /// <summary>The table of links has an index in both directions, which a list in JSON has not.</summary>
    private string AnyLinked(string id, Collection owner, Column list, PathStep.IntoEntry step, Func<Column, string> condition)
    {
        var link = NewAlias();
        var fits = AnyInEntry($"{link}.target_id", step, condition);
        return IsAmong(id, $"{link}.source_id", scope.Lens.LinksFrom(owner, link), $"{link}.column_id = {list.Id} AND {fits}");
    }

    private string AnyReferrer(string id, PathStep.EachReferrer step, Func<Column, string> condition)
    {
        var link = NewAlias();
        var fits = AnyInEntry($"{link}.source_id", step.Next, condition);
        return IsAmong(
            id,
            $"{link}.target_id",
            scope.Lens.LinksFrom(step.Next.Target, link),
            $"{link}.column_id = {step.Through.Id} AND {fits}"
        );
    }

    private string IsAmong(string value, string column, RowSource[] sources, string condition)
    {
        string Clauses(RowSource source) => $"FROM {source.From} WHERE {source.Condition} AND {condition}";
        return scope.StartsFromRows
            ? $"EXISTS ({Lens.Union(sources, source => $"SELECT 1 {Clauses(source)} AND {column} = {value}")})"
            : $"{value} IN ({Lens.Union(sources, source => $"SELECT {dialect.AsValue(column)} {Clauses(source)}")})";
    }

    private string AnyItem(Place place, PathStep next, Func<Column, string> condition)
    {
        var (from, item) = dialect.JsonItems(place.Sql, NewAlias());
        return $"EXISTS (SELECT 1 FROM {from} WHERE {Any(new Place(item), next, condition)})";
    }

    private string Value(Place place, PathStep step) =>
        step switch
        {
            PathStep.Arrival arrival => AsRead(ColumnAt(place, arrival.Field)),
            PathStep.IntoNested nested => Value(new Place(dialect.JsonMember(OwnerAt(place, nested), nested.Name)), nested.Next),
            PathStep.IntoEntry entry => ValueInEntry(IdAt(place), entry),
            PathStep.Fork fork => $"coalesce({string.Join(", ", fork.Ways.Select(way => Value(place, way)))})",
            _ => throw new UnreachableException(),
        };

    private string ValueInEntry(string id, PathStep.IntoEntry step)
    {
        var row = NewAlias();
        var value = Value(InRow(step.Target, row, step.Column), step.Next);
        string ValueIn(RowSource source) => $"SELECT {value} FROM {source.From} WHERE {row}.id = {id} AND {source.Condition}";
        return $"({Lens.Union(scope.Lens.RowsOf(step.Target, row), ValueIn)})";
    }

    /// <summary>A nested value is stored as it reads, and a column is not.</summary>
    private static string AsRead(Column column) =>
        column is { Id: not Column.Computed, Field.UnsetReads: UnsetReading.Zero, Type: not ColumnType.Text }
            ? $"coalesce({column.Name}, {(column.Type == ColumnType.Boolean ? "false" : "0")})"
            : column.Name;

    private Column ColumnAt(Place place, Field field) =>
        place.Column is { } column
            ? new Column(field, place.Sql, column.Id)
            : new Column(field, dialect.FromJson(place.Sql, Cell.TypeFor(field.Type)), Column.Computed);

    /// <summary>In a column, it is spelled as the column's index has it.</summary>
    private string IdAt(Place place) =>
        place.Column is { Type: ColumnType.Text } column
            ? new ColumnKey(ColumnAt(place, column.Field), dialect).Indexed
            : $"coalesce({dialect.FromJson(place.Sql, ColumnType.Text)}, '')";

    /// <summary>Null for another member, whose field of that name may have another type.</summary>
    private string OwnerAt(Place place, PathStep.IntoNested step)
    {
        if (step.Tags is null)
            return place.Sql;
        // The value is spelled once, or the statement would double with every step.
        var member = NewAlias();
        var tag = dialect.FromJson(dialect.JsonMember($"{member}.json", SystemFields.TypeTag), ColumnType.Text);
        var tags = string.Join(", ", step.Tags.Select(SqlDialect.QuoteText));
        return $"(SELECT {member}.json FROM (SELECT {place.Sql} AS json LIMIT 1) AS {member} WHERE {tag} IN ({tags}))";
    }

    private string NewAlias() => $"step{++aliases}";

    /// <summary>A column of a row, or else a part of one as JSON.</summary>
    private sealed record Place(string Sql, string? Table = null, Column? Column = null, Collection? Collection = null);
}
