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

    /// <summary>The path of an entry on the user's site, with a <see cref="Placeholder"/> for each of its values.</summary>
    public string? Preview { get; set; }

    public FormLayout Form { get; set; } = FormLayout.None;
    public string? RenamedFrom { get; set; }

    public IReadOnlyList<CustomAttribute> Attributes { get; set; } = [];

    public IReadOnlyList<Check> Checks { get; set; } = [];
    public IReadOnlyList<CompoundIndex> Indexes { get; set; } = [];

    public List<Inverse> Inverses { get; } = [];

    /// <summary>What a read can show: its fields, and its inverses if they are included.</summary>
    public IEnumerable<Field> FieldsAndInverses => Inverses is [] ? Fields : Fields.Concat(Inverses.Select(inverse => inverse.Field));

    /// <summary>It has at most one entry.</summary>
    public bool IsSingleton { get; set; }

    public IReadOnlyList<Field> Fields => fields;

    public bool CarriesTypeTag => Kind != ModelKind.Collection;

    /// <summary>A field with a system field's name, which keeps an @entry model from being stored.</summary>
    public Field? ClashingField => Find(SystemFields.Id) ?? Find(SystemFields.CreatedAt) ?? Find(SystemFields.UpdatedAt);

    public bool IsStored => Kind != ModelKind.Nested && ClashingField is null;

    /// <summary>The type of a field that names this model.</summary>
    public FieldType AsFieldType() => Kind == ModelKind.Collection ? new ReferenceType(this) : new NestedType(this);

    public Field? Find(string fieldName) => fieldsByName.GetValueOrDefault(fieldName);

    public Inverse? FindInverse(string fieldName) => Inverses.Find(inverse => inverse.Name == fieldName);

    public void Add(Field field)
    {
        fields.Add(field);
        fieldsByName.Add(field.Name, field);
    }

    /// <summary>The same model with some of its fields, and the checks that read no others.</summary>
    public Model WithOnly(IEnumerable<Field> kept)
    {
        var part = new Model(Name, Kind, Dialect) { Description = Description, SystemPrompt = SystemPrompt };
        foreach (var field in kept)
            part.Add(field);
        part.Indexes = [.. Indexes.Where(index => index.Fields.Any(name => part.Find(name) is not null))];
        part.Checks = [.. Checks.Where(check => check.Condition.Paths.All(path => part.Find(path.Names[0]) is not null))];
        return part;
    }
}
