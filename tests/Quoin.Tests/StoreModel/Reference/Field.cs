using System.Collections.Immutable;
using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

internal enum Kind
{
    String,
    Int,
    Boolean,
    Reference,
    Email,
    Slug,
    Date,
    Image,

    /// <summary>A union of <see cref="Field.Words"/>.</summary>
    Choice,

    /// <summary>A nested model with the texts a and b.</summary>
    Pair,

    /// <summary>The nested model, whose fields are <see cref="Shape.LinkFields"/>.</summary>
    Link,
}

/// <param name="Key">Its first name, which steps know it by.</param>
internal sealed record Field(string Key, Kind Kind)
{
    public string Name { get; init; } = Key;

    /// <summary>What its values are kept under. A field that is added under a retired field's name has another.</summary>
    public string Id { get; init; } = Key;

    public bool IsList { get; init; }

    public bool Required { get; init; }

    public bool Unique { get; init; }

    public int? MaxLength { get; init; }

    public JsonNode? Default { get; init; }

    /// <summary>The key of the collection that it refers to.</summary>
    public string Target { get; init; } = "";

    public string OnDelete { get; init; } = "restrict";

    /// <summary>The key of the field whose pipe fills this one, which is declared just before it.</summary>
    public string? PipedFrom { get; init; }

    public bool Once { get; init; }
    public bool Insensitive { get; init; }

    /// <summary>The key of the field that a slug is made from.</summary>
    public string? From { get; init; }
    public bool Stamp { get; init; }

    /// <summary>How a choice's values are spelt now. They are kept as their first spellings, so a rename changes no value.</summary>
    public ImmutableSortedDictionary<string, string> Words { get; init; } = ImmutableSortedDictionary<string, string>.Empty;

    /// <summary>Its text has been moved into a nested value of its own name. That changes no kept value either.</summary>
    public bool IsBoxed { get; init; }

    /// <summary>Rules and moves name it, so it is neither removed nor converted.</summary>
    public bool IsFixed { get; init; }

    public bool IsText => Kind is Kind.String or Kind.Email or Kind.Slug or Kind.Image;

    public bool IsMade => From is not null || Stamp;

    public static Field To(string key, string target, string onDelete) => new(key, Kind.Reference) { Target = target, OnDelete = onDelete };

    public string Declaration(Shape shape, string? renamedFrom = null)
    {
        string?[] attributes =
        [
            Required ? "required" : null,
            Unique ? $"unique{(Insensitive ? ": \"insensitive\"" : "")}" : null,
            Once ? "once" : null,
            From is null
                ? null
                : $"from: \"{shape.Collections.Select(owner => owner.Find(From)).First(source => source is not null)!.Name}\"",
            Stamp ? "stamp: \"publish\"" : null,
            MaxLength is null ? null : $"maxLength: {MaxLength}",
            Default is null ? null : $"default: {Default.ToJsonString()}",
            Kind == Kind.Reference ? $"onDelete: \"{OnDelete}\"" : null,
            renamedFrom is null ? null : $"renamedFrom: \"{renamedFrom}\"",
        ];
        var type = IsBoxed ? "Box" : (Kind == Kind.Reference ? shape[Target].Name : $"{Kind}") + (IsList ? "[]" : "");
        var head = PipedFrom is null ? $"{Name}: {type}" : $"-> {Shape.Function} as {Name}";
        var listed = string.Join(", ", attributes.OfType<string>());
        return listed.Length == 0 ? head : $"{head} {{ {listed} }}";
    }
}
