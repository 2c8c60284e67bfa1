using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Models;

/// <summary>What a read shows of a field that has no value.</summary>
internal enum UnsetReading
{
    /// <summary><c>""</c>, <c>0</c>, <c>false</c> or <c>[]</c>.</summary>
    Zero,
    Null,
    LeftOut,
}

internal enum OnDelete
{
    Restrict,
    Unset,
    Cascade,
}

/// <summary>Says that a field is computed from its sibling <paramref name="Source"/>.</summary>
internal sealed record Pipe(string Source, Function Function, bool MapsOverItems)
{
    /// <summary>It runs only while its output is unset.</summary>
    public bool RunsOnce { get; init; }
}

internal sealed class Field(string name, FieldType type)
{
    public const string Now = "now";

    /// <summary>In <see cref="MovedFrom"/>, the value that this field's model is nested in.</summary>
    public const string Owner = "^";

    public string Name { get; } = name;

    public FieldType Type { get; } = type;

    public bool IsRequired { get; init; }

    /// <summary>Written with <c>?</c>.</summary>
    public bool IsNullable { get; init; }

    public UnsetReading UnsetReads { get; init; }

    public JsonNode? Default { get; set; }

    public Constraints Constraints { get; init; } = Constraints.None;

    public bool IsUnique { get; init; }

    public bool IsUniqueInAnyCase { get; init; }
    public bool IsIndexed { get; init; }

    /// <summary>It has a second index, for <c>collation=natural</c>.</summary>
    public bool IsNaturallyIndexed { get; init; }

    public bool IsSearchable { get; init; }

    public OnDelete OnDelete { get; init; }

    public string? Description { get; init; }

    public string? Renderer { get; init; }

    public string? ItemRenderer { get; init; }

    public FormLayout Form { get; set; } = FormLayout.None;
    public string? RenamedFrom { get; init; }

    /// <summary>A <c>renamedFrom</c> with a dot: "seo.title" or "^.title".</summary>
    public string? MovedFrom { get; init; }

    public Pipe? Pipe { get; init; }

    /// <summary>The sibling that a slug is made from, while it has no value.</summary>
    public string? SlugSource { get; init; }

    /// <summary>Publishing sets it, if it has no value.</summary>
    public bool IsStamp { get; init; }

    public IReadOnlyList<CustomAttribute> Attributes { get; init; } = [];

    /// <summary>A write that leaves it unset may still give it a value, as the entry is stored.</summary>
    public bool IsSetByStore => SlugSource is not null || IsStamp || SystemFields.Fields.Contains(this);

    /// <summary>A writer has to give it.</summary>
    public bool IsMandatory => IsRequired && Default is null && SlugSource is null;

    /// <summary>Forms send "" for an empty input, so optional text that always shows in reads takes it as unset.</summary>
    public bool TakesEmptyAsUnset => SlugSource is not null || (!IsRequired && Type.IsText && UnsetReads != UnsetReading.LeftOut);

    public bool DefaultsToNow => IsNow(Default);

    /// <summary>Whether a default stands for the time of the write.</summary>
    public bool IsNow(JsonNode? value) => Type is ScalarType { Kind.ValueAt: not null } && value.AsText() == Now;

    public JsonNode? DefaultAt(DateTime now) => DefaultsToNow ? Type.Scalar?.ValueAt?.Invoke(now) : Default?.DeepClone();

    public JsonNode? UnsetValue() => UnsetReads == UnsetReading.Zero ? Type.Zero() : null;

    /// <summary>Puts a value into an object the way that reads show it.</summary>
    public void Show(JsonObject target, JsonNode? value)
    {
        if (value is not null || UnsetReads != UnsetReading.LeftOut)
            target[Name] = value ?? UnsetValue();
    }

    /// <summary>Like <see cref="Show"/>, for an object that may have another value there.</summary>
    public void Replace(JsonObject target, JsonNode? value)
    {
        if (value is null && UnsetReads == UnsetReading.LeftOut)
            target.Remove(Name);
        Show(target, value);
    }
}
