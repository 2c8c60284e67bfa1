using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Quoin.Tests.StoreModel.Reference;

/// <summary>What docs/language.md says of one field's value. Null is unset.</summary>
internal static class FieldRules
{
    public static JsonNode? Reads(this Field field, JsonNode? value) =>
        value?.DeepClone()
        ?? field switch
        {
            { IsList: true } => new JsonArray(),
            { IsText: true } => "",
            { Kind: Kind.Int } => 0,
            { Kind: Kind.Boolean } => false,
            _ => (JsonNode?)null,
        };

    /// <summary>A kept value, or what it reads as, in the words and the place that the schema has for it now.</summary>
    public static JsonNode? Spelt(this Field field, JsonNode? value) =>
        field switch
        {
            _ when value is null || Unspecified.Is(value) => value,
            { IsBoxed: true } => $"{value}" is "" ? null : new JsonObject { ["$type"] = "Box", ["value"] = value },
            { Kind: Kind.Choice } => field.Words[$"{value}"],
            _ => value,
        };

    /// <summary>What is kept of a value that a writer gives. Empty text is a value in the output of a required field's pipe too.</summary>
    public static JsonNode? Stores(this Field field, JsonNode? given) =>
        given switch
        {
            null => field.Default,
            JsonArray links when field.Kind == Kind.Link => new JsonArray([.. links.Select(StoredLink)]),
            JsonObject pair when field.Kind == Kind.Pair => new JsonObject
            {
                ["$type"] = "Pair",
                ["a"] = $"{pair["a"]}",
                ["b"] = $"{pair["b"]}",
            },
            _ when field is { IsText: true, Required: false, PipedFrom: null } && JsonNode.DeepEquals(given, "") => null,
            _ => given,
        };

    /// <summary>What a sync or an undo gives to an entry that has no value for it.</summary>
    public static JsonNode? Fill(this Field field) => field.Default ?? (field.Required ? field.Reads(null) : null);

    public static bool Accepts(this Field field, JsonNode? value) => field.ProblemWith(value) is null;

    /// <summary>The code of the constraint that the value breaks.</summary>
    public static string? ProblemWith(this Field field, JsonNode? value) =>
        (field.Kind, value?.GetValueKind()) switch
        {
            (_, null) when field.Required => "required",
            (_, null) => null,
            (Kind.String, JsonValueKind.String) => $"{value}".Length > field.MaxLength ? "too_long" : null,
            (Kind.String, _) or (Kind.Int, not JsonValueKind.Number) => "wrong_type",
            (Kind.Email, _) when !$"{value}".Contains('@') => "invalid_email",
            (Kind.Slug, _) when $"{value}".Any(char.IsUpper) => "invalid_slug",
            _ => null,
        };

    /// <summary>Converts between text and whole numbers.</summary>
    public static JsonNode? Converted(this Field field, JsonNode? value)
    {
        if (value is null || Unspecified.Is(value))
            return value;
        if (field.Kind == Kind.String)
            return $"{value}";
        return int.TryParse($"{value}", CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    /// <summary>Each reference in a value, with the field that declares it, which may be a nested one.</summary>
    public static List<(Field Via, string Id)> References(this Field field, JsonNode? value)
    {
        var found = new List<(Field, string)>();
        field.Replacing(value, (via, id) =>
        {
            found.Add((via, id));
            return id;
        });
        return found;
    }

    public static JsonNode? Without(this Field field, JsonNode? value, Func<string, bool> isGone) =>
        field.Replacing(value, (_, id) => isGone(id) ? null : id);

    /// <summary>The value with something else for each reference. Null leaves its list.</summary>
    public static JsonNode? Replacing(this Field field, JsonNode? value, Func<Field, string, JsonNode?> replace) =>
        value switch
        {
            null => null,
            JsonArray items => new JsonArray([.. items.Select(item => field.Replacing(item, replace)).OfType<JsonNode>()]),
            JsonObject link when field.Kind == Kind.Link => Link(inner => inner.Replacing(link[inner.Name], replace)),
            _ when field.Kind == Kind.Reference => replace(field, $"{value}"),
            _ => value.DeepClone(),
        };

    private static JsonObject StoredLink(JsonNode? given) => Link(field => field.Reads(field.Stores(given![field.Name])));

    private static JsonObject Link(Func<Field, JsonNode?> valueOf) =>
        new(Shape.LinkFields.Select(field => KeyValuePair.Create(field.Name, valueOf(field)))) { ["$type"] = "Link" };
}
