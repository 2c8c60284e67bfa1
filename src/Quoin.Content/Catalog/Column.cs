using System.Text.Json;
using Quoin.Content.Storage;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Content.Catalog;

/// <summary>A field and the column that holds it. System fields have the id 0.</summary>
internal sealed class Column(Field field, string name, long id = 0, long fieldId = 0)
{
    /// <summary>The id of one whose name is an expression.</summary>
    public const long Computed = -1;

    private bool? holdsReferences;
    private bool? holdsAssets;
    private IReadOnlyList<Field>? searchedFields;

    public Field Field { get; } = field;

    public string Name { get; } = name;

    public long Id { get; } = id;

    public long FieldId { get; } = fieldId;

    public ColumnType Type { get; } = Cell.TypeFor(field.Type);

    public JsonEncodedText JsonName { get; } = JsonEncodedText.Encode(field.Name, JsonText.WriterOptions.Encoder);

    public bool IsSystem => Id == 0;

    /// <summary>Whether an index starts with it.</summary>
    public bool IsIndexed => Field.IsIndexed || Field.IsUnique;

    public bool HoldsReferences => holdsReferences ??= Field.Type.Reachable().Any(type => type is ReferenceType);

    /// <summary>Whether it has an Image or a File, at any depth.</summary>
    public bool HoldsAssets => holdsAssets ??= Field.Type.Reachable().Any(type => type is ScalarType { Kind.IsAsset: true });

    /// <summary>Besides references, any text can hold an asset's address or a link to an entry.</summary>
    public bool HasLinks => Type is ColumnType.Text or ColumnType.Json;

    /// <summary>The searchable fields that it holds: itself, or those of the models nested in it.</summary>
    public IReadOnlyList<Field> SearchedFields =>
        searchedFields ??= Field.IsSearchable
            ? [Field]
            : [.. Field.Type.Reachable().OfType<NestedType>().SelectMany(type => type.Model.Fields).Where(inner => inner.IsSearchable)];

    public static string NameOf(long id) => $"c{id}";
}
