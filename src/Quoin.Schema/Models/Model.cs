using System.Text.Json.Nodes;
using Quoin.Schema.Text;

namespace Quoin.Schema.Models;

internal enum ModelKind
{
    /// <summary>Has entries of its own; a field of this type is a reference.</summary>
    Collection,

    /// <summary>Lives inside other values.</summary>
    Nested,

    /// <summary>A nested model that is also the collection of an LLM's results.</summary>
    Entry,
}

/// <summary>Models refer to each other in cycles, so a model is made first and given its fields afterwards.</summary>
internal sealed class Model(string name, ModelKind kind, Dialect dialect)
{
    private readonly List<Field> fields = [];
    private readonly Dictionary<string, Field> fieldsByName = [];

    public string Name { get; } = name;

    public ModelKind Kind { get; } = kind;

    /// <summary>Picks the style of TypeScript and of advice; no behaviour depends on it.</summary>
    public Dialect Dialect { get; } = dialect;

    public string? Description { get; set; }

    public string? SystemPrompt { get; set; }

    public string? Renderer { get; set; }

    public string? RenamedFrom { get; set; }

    public IReadOnlyList<CustomAttribute> Attributes { get; set; } = [];

    public IReadOnlyList<Field> Fields => fields;

    public bool CarriesTypeTag => Kind != ModelKind.Collection;

    /// <summary>A field with a system field's name, which keeps an @entry model from being stored.</summary>
    public Field? ClashingField => Find(SystemFields.Id) ?? Find(SystemFields.CreatedAt) ?? Find(SystemFields.UpdatedAt);

    public bool IsStored => Kind != ModelKind.Nested && ClashingField is null;

    /// <summary>The type of a field that names this model.</summary>
    public FieldType AsFieldType() => Kind == ModelKind.Collection ? new ReferenceType(this) : new NestedType(this);

    public Field? Find(string fieldName) => fieldsByName.GetValueOrDefault(fieldName);

    public void Add(Field field)
    {
        fields.Add(field);
        fieldsByName.Add(field.Name, field);
    }
}

internal sealed class Union(string name)
{
    private IReadOnlyList<FieldType>? alternatives;

    public string Name { get; } = name;

    /// <summary>As declared; a member may be another union.</summary>
    public List<FieldType> Members { get; } = [];

    /// <summary>The members with inner unions spread out. Ask only once every union has its members.</summary>
    public IReadOnlyList<FieldType> Alternatives => alternatives ??= [.. Members.SelectMany(member => member.Alternatives).Distinct()];
}

internal sealed record Parameter(string Name, FieldType Type, bool IsOptional = false);

internal sealed record Function(string Name, IReadOnlyList<Parameter> Parameters, FieldType ReturnType)
{
    /// <summary>The one built-in function. Its name is historical: it calls the configured image model.</summary>
    public static readonly Function Picture = new("DALLE3", [new Parameter("prompt", ScalarType.String)], ScalarType.Image);
}

internal sealed record AttributeDeclaration(string Name, IReadOnlyList<Parameter> Parameters);

/// <summary>A use of an attribute that the schema itself declares.</summary>
internal sealed record CustomAttribute(string Name, JsonObject Arguments);

internal static class SystemFields
{
    public const string Id = "id";
    public const string CreatedAt = "createdAt";
    public const string UpdatedAt = "updatedAt";
    public const string Status = "_status";
    public const string Revision = "_rev";
    public const string TypeTag = "$type";

    public static readonly IReadOnlyList<string> All = [Id, CreatedAt, UpdatedAt, Status, Revision];
}
