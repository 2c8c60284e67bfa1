using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Content.Storage;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Queries;

/// <summary>Some of the rows that a read sees, under a name for the statement to use.</summary>
internal sealed record RowSource(string Table, string Alias, string Condition)
{
    /// <summary>For the rows of a <see cref="PreviewTable"/>, their layer as SQL; else null.</summary>
    public string? Layer { get; init; }

    public string From => Table == Alias ? Table : $"{Table} AS {Alias}";
}

/// <summary>
/// Which rows stand for a collection's entries in one caller's read. Under preview these are of two tables, and a previewed row hides the
/// entry's own. Each is queried by itself, since neither engine reliably uses its indexes through a union of the two.
/// </summary>
internal sealed class Lens
{
    private readonly Rights rights;
    private readonly SqlDialect dialect;
    private readonly string? layer;

    private Lens(Rights rights, SqlDialect dialect, string? layer) => (this.rights, this.dialect, this.layer) = (rights, dialect, layer);

    public bool IsPreview => layer is not null;

    public Lens WithoutPreview => new(rights, dialect, layer: null);

    /// <summary>A release's id is one that the database holds.</summary>
    private string Layer => SqlDialect.QuoteText(layer ?? PreviewTable.Everything);

    public static Lens Plain(Session session, Rights rights) => new(rights, session.Dialect, layer: null);

    public static async ValueTask<Lens> ForAsync(Session session, Rights rights, EntryQuery query)
    {
        if (query.Preview is not { } layer)
        {
            if (query.IsDraft)
                rights.RequireUnpublished("?draft=true");
            return Plain(session, rights);
        }

        rights.RequirePreview("?preview");
        const string Find = "SELECT id FROM quoin_releases WHERE id = $1";
        if (
            layer != PreviewTable.Everything
            && await session.FirstAsync(rows => rows.Text(0), Find, Ids.IsUsable(layer) ? layer : null) is null
        )
        {
            var message = $"There is no release with the id {Wording.Quote(layer)}. preview takes true, false or a release's id.";
            throw new QuoinException(Failure.NotFound, "release_not_found", message);
        }

        return new Lens(rights, session.Dialect, layer);
    }

    /// <summary>The condition on a row's status, in either table.</summary>
    public string Visible(bool asksForArchived = false) =>
        layer is null
            ? rights.VisibleRows(dialect)
            : rights.PreviewedRows(dialect, isOfRelease: layer != PreviewTable.Everything, asksForArchived);

    /// <summary>The collection's own table comes first.</summary>
    public RowSource[] RowsOf(Collection collection, string? alias = null, bool asksForArchived = false)
    {
        var (name, visible) = (alias ?? collection.Table, Visible(asksForArchived));
        if (layer is null)
            return [new(collection.Table, name, visible)];
        return
        [
            new(collection.Table, name, $"{visible} AND {IsNotPreviewed(collection, $"{name}.id")}"),
            new(collection.Preview.Name, name, $"{visible} AND {dialect.Likely($"{name}.layer = {Layer}")}") { Layer = Layer },
        ];
    }

    /// <summary>The references that a collection's entries hold, whether or not the caller may see those entries.</summary>
    public RowSource[] LinksFrom(Collection collection, string alias) =>
        layer is null
            ? [new(SystemTables.Links.Name, alias, WhereCompiler.Always)]
            :
            [
                new(SystemTables.Links.Name, alias, IsNotPreviewed(collection, $"{alias}.source_id")),
                new(SystemTables.PreviewLinks.Name, alias, $"{alias}.layer = {Layer}") { Layer = Layer },
            ];

    /// <summary>A query for some columns of the entries that meet a condition, in no order.</summary>
    public string Select(Collection collection, string columns, string condition) =>
        Union(RowsOf(collection), rows => $"SELECT {columns} FROM {rows.From} WHERE {condition} AND {rows.Condition}");

    /// <summary>A query for the ids of the entries that have a previewed row.</summary>
    public string PreviewedIds(Collection collection) => $"SELECT id FROM {collection.Preview.Name} WHERE layer = {Layer}";

    /// <summary>A query for the ids of the entries that have unpublished changes, or are in the release.</summary>
    public string ChangedIds(Collection collection)
    {
        rights.RequirePreview(SystemFields.Changed);
        return $"{PreviewedIds(collection)} AND is_changed";
    }

    public static string Union(RowSource[] sources, Func<RowSource, string> query) =>
        sources is [var only] ? query(only) : string.Join(" UNION ALL ", sources.Select(query));

    private string IsNotPreviewed(Collection collection, string id) =>
        $"NOT EXISTS (SELECT 1 FROM {collection.Preview.Name} AS previewed WHERE previewed.id = {id} AND previewed.layer = {Layer})";
}
