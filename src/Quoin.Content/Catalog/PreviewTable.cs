using Quoin.Content.Storage;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Catalog;

/// <summary>
/// Holds the entries of a collection that would read differently once published, as they would read. Its columns are named as the
/// collection's own, so that one filter serves both. It is derived from revisions, and can always be made again.
/// </summary>
internal sealed class PreviewTable(Collection collection)
{
    /// <summary>The layer with everything that is unpublished. Each release has one of its own, named by its id.</summary>
    public const string Everything = "";

    private static readonly TableColumn[] OwnColumns =
    [
        new("slot", ColumnType.Text),
        new("layer", ColumnType.Text),
        new("is_changed", ColumnType.Boolean),
    ];

    public string Name { get; } = NameOf(collection.TableId);

    public SearchTable Search => new($"{Name}_search", Name, Key: "slot");

    /// <summary>What a row fills: its slot, its layer, whether <c>_changed</c> finds it, then the collection's columns.</summary>
    public TableDefinition Row =>
        field ??= new(Name, "slot", [.. OwnColumns, .. collection.AllColumns.Select(column => new TableColumn(column.Name, column.Type))]);

    public List<Column> Stamps => field ??= [.. collection.Columns.Where(column => column.Field.IsStamp)];

    /// <summary>The slugs that a previewed row may have been lent, and that another entry can take from it.</summary>
    public List<Column> LentSlugs =>
        field ??= [.. collection.Columns.Where(column => column.Field is { SlugSource: not null, IsUnique: true })];

    /// <summary>The columns that publishing fills, and in which a previewed row is lent a value until then.</summary>
    public List<Column> Lendable =>
        field ??= [.. collection.Columns.Where(column => column.Field is { IsStamp: true } or { SlugSource: not null })];

    /// <summary>The condition for the entries that have a row here for no other reason than <see cref="Borrows"/>.</summary>
    public string Borrowers =>
        Lendable is []
            ? "1 = 0"
            : $"status = '{EntryStatus.Draft}' AND ({string.Join(" OR ", Lendable.Select(column => $"{column.Name} IS NULL"))})";

    /// <summary>A site that finds entries by a stamp or a slug would otherwise never show a draft that lacks it.</summary>
    public bool Borrows(Entry entry) =>
        entry.Status == EntryStatus.Draft && Lendable.Exists(column => entry.Values[column.Field.Name] is null);

    public static string SlotOf(string layer, string id) => $"{layer} {id}";

    public static async Task DropAsync(Session session, long tableId)
    {
        await session.ExecuteAsync($"DROP TABLE IF EXISTS {NameOf(tableId)}_search");
        await session.ExecuteAsync($"DROP TABLE IF EXISTS {NameOf(tableId)}");
        await session.ExecuteAsync(
            "DELETE FROM quoin_preview_links WHERE column_id NOT IN (SELECT id FROM quoin_columns WHERE table_id <> $1)",
            tableId
        );
    }

    /// <summary>It has the retired columns too, for a read that began under the schema before.</summary>
    public async Task CreateAsync(Session session, PhysicalTable entries)
    {
        var dialect = session.Dialect;
        var columns = OwnColumns.Concat(entries.Definition.Columns).Select(column => $"{column.Name} {dialect.TypeName(column.Type)}");
        var rowKey = dialect.RowKey is null ? "" : $"{dialect.RowKey}, ";
        await session.EnqueueAsync($"CREATE TABLE {Name} ({rowKey}{string.Join(", ", columns)}, UNIQUE (slot), UNIQUE (id, layer))");

        var keys =
            from column in collection.Columns
            from isNatural in (bool[])[false, true]
            let key = new ColumnKey(column, dialect, isNatural)
            where key.IsIndexed
            select $"({key.Indexed}), ";
        foreach (var (i, leading) in keys.Prepend("updated_at, ").Prepend("").Index())
            await session.EnqueueAsync($"CREATE INDEX {Name}_{i} ON {Name} (layer, {leading}created_at, id)");
        if (collection.IsSearchable)
            await dialect.Search.CreateAsync(session, Search);
    }

    private static string NameOf(long tableId) => $"quoin_preview_{tableId}";
}
