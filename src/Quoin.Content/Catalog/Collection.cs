using System.Text.Json.Nodes;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Content.Catalog;

/// <summary>A stored model and its table.</summary>
internal sealed class Collection
{
    public static readonly Column IdColumn = System(SystemFields.Id, "id");
    public static readonly Column CreatedAtColumn = System(SystemFields.CreatedAt, "created_at");
    public static readonly Column UpdatedAtColumn = System(SystemFields.UpdatedAt, "updated_at");
    public static readonly Column StatusColumn = System(SystemFields.Status, "status");
    public static readonly Column RevisionColumn = System(SystemFields.Revision, "rev");
    public static readonly IReadOnlyList<Column> SystemColumns = [IdColumn, CreatedAtColumn, UpdatedAtColumn, StatusColumn, RevisionColumn];

    private readonly Dictionary<string, Column> byFieldName;
    private bool? isSearchable;

    public Collection(Model model, ModelIds ids)
    {
        Model = model;
        TableId = ids.Table ?? throw new InvalidOperationException($"{model.Name} has no table.");
        Table = TableOf(TableId);
        Columns =
        [
            .. model.Fields.Select(field =>
                ids.Fields[field.Name] is { Column: { } column } stored
                    ? new Column(field, Column.NameOf(column), column, stored.Id)
                    : throw new InvalidOperationException($"{model.Name}.{field.Name} has no column.")
            ),
        ];
        AllColumns = [.. Columns, .. SystemColumns];
        ColumnList = string.Join(", ", AllColumns.Select(column => column.Name));
        byFieldName = AllColumns.ToDictionary(column => column.Field.Name);
    }

    public Model Model { get; }

    public string Name => Model.Name;

    public long TableId { get; }

    public string Table { get; }

    /// <summary>The model's own fields, in its order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>What a read shows: <see cref="Columns"/>, then the system fields.</summary>
    public IReadOnlyList<Column> AllColumns { get; }

    public string ColumnList { get; }

    /// <summary>What a new row fills: <see cref="AllColumns"/>, then the schema version under which it is made.</summary>
    public TableDefinition NewRow =>
        field ??= new(Table, "id", [.. AllColumns.Select(column => new TableColumn(column.Name, column.Type)), PhysicalTable.Born]);

    public SearchTable SearchTable => new(SearchTable.NameOf(TableId), Table);

    public PreviewTable Preview => field ??= new(this);

    public bool IsSearchable => isSearchable ??= Columns.Any(column => column.SearchedFields.Count > 0);

    public IReadOnlyList<UniqueRule> UniqueRules => field ??= UniqueRule.Of(this);

    public static string TableOf(long id) => $"quoin_entries_{id}";

    /// <summary>An entry's own fields as reads show them.</summary>
    public JsonObject Show(JsonObject values)
    {
        var json = new JsonObject();
        if (Model.CarriesTypeTag)
            json[SystemFields.TypeTag] = Name;
        foreach (var field in Model.Fields)
            field.Show(json, values[field.Name]?.DeepClone());
        return json;
    }

    public List<Column> ColumnsOf(CompoundIndex index) => [.. index.Fields.Select(name => byFieldName[name])];

    public Column? Find(string fieldName) => byFieldName.GetValueOrDefault(fieldName);

    /// <param name="place">The part of the query that names the field.</param>
    public Column Require(string fieldName, string place)
    {
        if (Find(fieldName) is { } column)
            return column;
        var known = byFieldName.Keys.Concat(Model.Inverses.Select(inverse => inverse.Name)).Except([fieldName]);
        var message = $"{Name} has no field {Wording.Quote(fieldName)}. {Spelling.Suggest(fieldName, known)}";
        throw BadQuery.At(place, "unknown_field", message);
    }

    private static Column System(string fieldName, string name) => new(SystemFields.Fields.First(field => field.Name == fieldName), name);
}
