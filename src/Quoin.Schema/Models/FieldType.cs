using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Models;

/// <summary>What a value may be. <see cref="object.ToString"/> gives the schema's spelling.</summary>
internal abstract record FieldType
{
    /// <summary>The alternatives: a union's members, or else this type alone.</summary>
    public virtual IReadOnlyList<FieldType> Alternatives => [this];

    public bool IsText => this is ScalarType { Kind.IsText: true };

    public bool IsNumber => this is ScalarType { Kind.IsNumber: true };

    /// <inheritdoc cref="Scalar.TakesNullAsZero"/>
    public bool TakesNullAsZero => this is ScalarType { Kind.TakesNullAsZero: true };

    /// <summary>The scalar that reads and spells its values: its own, or else that of its literals or ids.</summary>
    public Scalar? Scalar => (this as ScalarType)?.Kind ?? Primitive;

    /// <summary>The scalar that holds every value of this type, or null where values have structure or mixed kinds.</summary>
    public abstract Scalar? Primitive { get; }

    /// <summary>The model of a single nested value or reference, whose fields a dotted path goes on to.</summary>
    public Model? Holder => (this as NestedType)?.Model ?? (this as ReferenceType)?.Target;

    /// <summary>What is left of this type without its lists and unions; each once.</summary>
    public IEnumerable<FieldType> Leaves() => Reachable(entersModels: false).Where(type => type is not (ListType or UnionType));

    /// <summary>The models that it nests or refers to, also in lists and unions.</summary>
    public IEnumerable<Model> Models() => Leaves().Select(leaf => leaf.Holder).OfType<Model>().Distinct();

    /// <summary>What an unset, non-nullable field reads as; null where the type has no such value.</summary>
    public JsonNode? Zero() =>
        this switch
        {
            ScalarType scalar => scalar.Kind.Zero(),
            ListType => new JsonArray(),
            _ => null,
        };

    /// <summary>This type and those that its values hold, through lists, unions and nested models; each once.</summary>
    public IEnumerable<FieldType> Reachable(bool entersModels = true)
    {
        var seen = new HashSet<FieldType> { this };
        var pending = new Queue<FieldType>(seen);
        while (pending.TryDequeue(out var type))
        {
            yield return type;
            IEnumerable<FieldType> inner = type switch
            {
                ListType list => [list.Item],
                UnionType union => union.Alternatives,
                NestedType nested when entersModels => nested.Model.Fields.Select(member => member.Type),
                _ => [],
            };
            foreach (var next in inner.Where(seen.Add))
                pending.Enqueue(next);
        }
    }
}

internal sealed record ScalarType(Scalar Kind) : FieldType
{
    public static readonly ScalarType String = new(KnownScalars.String);
    public static readonly ScalarType Int = new(KnownScalars.Int);
    public static readonly ScalarType Float = new(KnownScalars.Float);
    public static readonly ScalarType Boolean = new(KnownScalars.Boolean);
    public static readonly ScalarType DateTime = new(KnownScalars.DateTime);
    public static readonly ScalarType Image = new(KnownScalars.Image);
    public static readonly ScalarType Json = new(KnownScalars.Json);

    public override Scalar? Primitive => Kind.Primitive;

    public override string ToString() => Kind.Name;
}

/// <summary>One fixed string, double or bool, as a member of a union.</summary>
internal sealed record LiteralType(object Value) : FieldType
{
    public override Scalar? Primitive =>
        Value switch
        {
            string => KnownScalars.String,
            bool => KnownScalars.Boolean,
            _ => KnownScalars.Float,
        };

    public JsonNode ToJson() =>
        Value switch
        {
            string text => text,
            bool flag => flag,
            _ => (double)Value,
        };

    public override string ToString() => JsonText.Write(ToJson());
}

internal sealed record ListType(FieldType Item) : FieldType
{
    public override Scalar? Primitive => null;

    public override string ToString() => $"{Item}[]";
}

/// <summary>A model held by value.</summary>
internal sealed record NestedType(Model Model) : FieldType
{
    public override Scalar? Primitive => null;

    public override string ToString() => Model.Name;
}

/// <summary>The id of an entry in another collection.</summary>
internal sealed record ReferenceType(Model Target) : FieldType
{
    public override Scalar? Primitive => KnownScalars.String;

    public override string ToString() => Target.Name;
}

internal sealed record UnionType(Union Union) : FieldType
{
    public override IReadOnlyList<FieldType> Alternatives => Union.Alternatives;

    public override Scalar? Primitive =>
        Alternatives is [var first, ..] && Alternatives.All(member => member.Primitive == first.Primitive) ? first.Primitive : null;

    public override string ToString() => Union.Name;
}
