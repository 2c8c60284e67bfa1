using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;

namespace Quoin.Content.Queries;

/// <summary>An inverse in SQL.</summary>
internal sealed class Referrers
{
    private readonly Inverse inverse;

    public Referrers(StoredSchema schema, Inverse inverse)
    {
        (this.inverse, Source) = (inverse, schema.Require(inverse.Source.Name));
        Through = Source.Require(inverse.Through, inverse.Name);
    }

    public Collection Source { get; }

    public Column Through { get; }

    /// <summary>A JSON list of the first of them, in the inverse's order.</summary>
    /// <param name="id">An expression for the entry that they refer to. It must not name the source's table.</param>
    public string FirstIds(string id, QueryScope scope)
    {
        var order = new Ordering(scope with { Collection = Source }, new EntryQuery { OrderBy = inverse.Order }, isScored: false).Order;
        var limit = $"LIMIT {Limits.InverseEntries}";
        var firsts = Array.ConvertAll(scope.Lens.RowsOf(Source), rows => $"{Clauses(rows, id, scope.Dialect)} ORDER BY {order} {limit}");
        return scope.Dialect.JsonList(firsts is [var only] ? $"SELECT id {only}" : $"{order.Merge("id", shown: "id", firsts)} {limit}");
    }

    /// <summary>A JSON list of all of them.</summary>
    public string AllIds(string id, QueryScope scope) =>
        scope.Dialect.JsonList(
            $"{Lens.Union(scope.Lens.RowsOf(Source, "referrer"), rows => $"SELECT id {Clauses(rows, id, scope.Dialect)}")} ORDER BY id"
        );

    /// <summary>The field's own index also has the default order, so the first few of many are found without the rest.</summary>
    private string Clauses(RowSource rows, string id, SqlDialect dialect)
    {
        var links = rows.Layer is null ? "quoin_links WHERE" : $"quoin_preview_links WHERE layer = {rows.Layer} AND";
        var refersTo = Through.IsIndexed
            ? $"{new ColumnKey(Through, dialect).Indexed} = {id}"
            : $"id IN (SELECT source_id FROM {links} target_id = {id} AND column_id = {Through.Id})";
        return $"FROM {rows.From} WHERE {refersTo} AND {rows.Condition}";
    }
}
