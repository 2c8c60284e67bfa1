using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Models;

/// <summary>What a value may be. <see cref="object.ToString"/> gives the schema's spelling.</summary>
internal abstract record FieldType
{
    /// <summary>The alternatives: a union's members, or else this type alone.</summary>
    public virtual IReadOnlyList<FieldType> Alternatives => [this];

    public bool IsText => this is ScalarType { Kind: Scalar.String or Scalar.Markdown or Scalar.Image or Scalar.File };

    public bool IsNumber => this is ScalarType { Kind: Scalar.Int or Scalar.Float };

    /// <summary>The scalar that holds every value of this type, or null where values have structure or mixed kinds.</summary>
    public abstract Scalar? Primitive { get; }

    /// <summary>What is left of this type without its lists and unions; each once.</summary>
    public IEnumerable<FieldType> Leaves() => Reachable(entersModels: false).Where(type => type is not (ListType or UnionType));

    /// <summary>What an unset, non-nullable field reads as; null where the type has no such value.</summary>
    public JsonNode? Zero() =>
        this switch
        {
            { IsText: true } => "",
            { IsNumber: true } => 0L,
            ScalarType { Kind: Scalar.Boolean } => false,
            ListType => new JsonArray(),
            _ => (JsonNode?)null,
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

internal enum Scalar
{
    String,
    Int,
    Float,
    Boolean,
    DateTime,
    Markdown,
    Image,
    File,
    Json,
}

internal sealed record ScalarType(Scalar Kind) : FieldType
{
    public static readonly ScalarType String = new(Scalar.String);
    public static readonly ScalarType Int = new(Scalar.Int);
    public static readonly ScalarType Float = new(Scalar.Float);
    public static readonly ScalarType Boolean = new(Scalar.Boolean);
    public static readonly ScalarType DateTime = new(Scalar.DateTime);
    public static readonly ScalarType Image = new(Scalar.Image);
    public static readonly ScalarType Json = new(Scalar.Json);

    public override Scalar? Primitive =>
        IsText ? Scalar.String
        : Kind == Scalar.Json ? null
        : Kind;

    public override string ToString() => Kind.ToString();
}

/// <summary>One fixed string, double or bool, as a member of a union.</summary>
internal sealed record LiteralType(object Value) : FieldType
{
    public override Scalar? Primitive =>
        Value switch
        {
            string => Scalar.String,
            bool => Scalar.Boolean,
            _ => Scalar.Float,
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
    public override Scalar? Primitive => Scalar.String;

    public override string ToString() => Target.Name;
}

internal sealed record UnionType(Union Union) : FieldType
{
    public override IReadOnlyList<FieldType> Alternatives => Union.Alternatives;

    public override Scalar? Primitive =>
        Alternatives is [var first, ..] && Alternatives.All(member => member.Primitive == first.Primitive) ? first.Primitive : null;

    public override string ToString() => Union.Name;
}
