using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Emit;

/// <summary>The JSON Schema of what an author fills in: inlined except for recursion, without pipe outputs.</summary>
internal sealed class JsonSchemaBuilder
{
    private readonly NestedType root;
    private readonly JsonSchemaStyle style;
    private readonly Dictionary<FieldType, bool> recursive = [];
    private readonly HashSet<string> defined = [];
    private readonly Queue<(string Key, FieldType Type, bool IsTagged)> undefined = [];
    private int nodes;

    private JsonSchemaBuilder(Model root, JsonSchemaStyle style) => (this.root, this.style) = (new NestedType(root), style);

    /// <summary>Null when the inlined schema would be too large or too deep.</summary>
    public static JsonObject? Build(Model model, JsonSchemaStyle style)
    {
        var builder = new JsonSchemaBuilder(model, style);
        var schema = builder.ForModel(model, isTagged: false, depth: 0, style.RootIsPartial);
        var definitions = new JsonObject();
        while (builder.undefined.TryDequeue(out var next))
            definitions[next.Key] = builder.Inline(next.Type, Constraints.None, next.IsTagged, depth: 0);
        if (definitions.Count > 0)
            schema[style.DefinitionsKey] = definitions;
        return builder.IsTooLarge ? null : schema;
    }

    private bool IsTooLarge => nodes > Limits.InlinedSchemaNodes;

    /// <summary>The schema of a type that has no parts, with the constraints that apply to it.</summary>
    public static JsonObject ForScalar(ScalarType type, Constraints constraints, JsonSchemaStyle style) =>
        With(type.Kind.Spellings.JsonType is { } name ? new() { ["type"] = name } : [], style, type.Kind.Keywords(constraints));

    public static JsonObject ForList(JsonObject item, Constraints constraints, JsonSchemaStyle style) =>
        With(new() { ["type"] = "array", ["items"] = item }, style, ("minItems", constraints.MinItems), ("maxItems", constraints.MaxItems));

    /// <summary>Literals of one kind become one <c>enum</c>; other members are made by <paramref name="forMember"/>.</summary>
    public static JsonObject ForUnion(FieldType union, Func<FieldType, JsonObject> forMember)
    {
        var members = union
            .Alternatives.GroupBy(member => member is LiteralType ? member.Primitive : (object)member)
            .Select(group =>
                group.Key is Scalar kind
                    ? new JsonObject
                    {
                        ["type"] = kind.Spellings.JsonType,
                        ["enum"] = new JsonArray([.. group.Cast<LiteralType>().Select(literal => literal.ToJson())]),
                    }
                    : forMember(group.First())
            )
            .ToArray();
        return members is [var only] ? only : new JsonObject { ["anyOf"] = new JsonArray(members) };
    }

    private static JsonObject With(
        JsonObject schema,
        JsonSchemaStyle style,
        params ReadOnlySpan<(string Keyword, JsonNode? Value)> keywords
    )
    {
        foreach (var (keyword, value) in keywords)
        {
            if (value is not null && style.Enforces(keyword, value))
                schema[keyword] = value;
            else if (value is not null)
                schema["description"] = Join(schema["description"].AsText(), $"({keyword}: {value.AsText() ?? JsonText.Write(value)})");
        }
        return schema;
    }

    private static string Join(string? first, string? second) => first is null || second is null ? first + second : $"{first} {second}";

    private JsonObject ForType(FieldType type, Constraints constraints, bool isTagged, int depth)
    {
        if (++nodes > Limits.InlinedSchemaNodes || depth > Limits.ValueNesting)
        {
            nodes = Limits.InlinedSchemaNodes + 1;
            return [];
        }
        if (!IsRecursive(type))
            return Inline(type, constraints, isTagged, depth);

        isTagged &= style.MemberTag is not null;
        if (type == root && !isTagged && !style.RootIsPartial && !style.IsNested)
            return new JsonObject { ["$ref"] = "#" };

        var key = isTagged ? $"{type}-member" : type.ToString();
        if (defined.Add(key))
            undefined.Enqueue((key, type, isTagged));
        return new JsonObject { ["$ref"] = $"#/{style.DefinitionsKey}/{Uri.EscapeDataString(key)}" };
    }

    private JsonObject Inline(FieldType type, Constraints constraints, bool isTagged, int depth) =>
        type switch
        {
            ScalarType scalar => ForScalar(scalar, constraints, style),
            ListType list => ForList(ForType(list.Item, constraints.ForItems, isTagged: false, depth + 1), constraints, style),
            NestedType nested => ForModel(nested.Model, isTagged, depth),
            ReferenceType reference => style.Reference(reference),
            _ => ForUnion(type, member => ForType(member, constraints, isTagged: member is NestedType, depth)),
        };

    private JsonObject ForModel(Model model, bool isTagged, int depth, bool isPartial = false)
    {
        var (properties, required) = (new JsonObject(), new JsonArray());
        if (isTagged && style.MemberTag is { } tag)
        {
            properties[tag] = new JsonObject { ["type"] = "string", ["enum"] = new JsonArray(model.Name) };
            required.Add(tag);
        }
        foreach (var field in model.Fields.Where(field => field.Pipe is null && style.Includes(field) && !IsTooLarge))
        {
            properties[field.Name] = ForField(field, depth + 1, isNullable: (isPartial || style.OptionalIsNullable) && !field.IsMandatory);
            if (!isPartial && (field.IsMandatory || style.OptionalIsNullable))
                required.Add(field.Name);
        }

        var schema = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = required,
            ["additionalProperties"] = false,
        };
        return model.Description is null ? schema : With(schema, style, ("description", model.Description));
    }

    private JsonObject ForField(Field field, int depth, bool isNullable)
    {
        var schema = ForType(field.Type, field.Constraints, isTagged: false, depth);
        var hasDefault = field is { Default: not null, DefaultsToNow: false };
        if (isNullable)
        {
            schema = schema["anyOf"] is JsonArray ? schema : new JsonObject { ["anyOf"] = new JsonArray(schema) };
            schema["anyOf"]?.AsArray().Add(new JsonObject { ["type"] = "null" });
        }
        else if (schema.ContainsKey("$ref") && (field.Description is not null || hasDefault))
        {
            // Draft-07 ignores keywords beside $ref, and providers refuse them.
            schema = new JsonObject { ["anyOf"] = new JsonArray(schema) };
        }

        if (field.Description is not null)
            schema["description"] = Join(field.Description, schema["description"].AsText());
        return hasDefault ? With(schema, style, ("default", field.Default?.DeepClone())) : schema;
    }

    /// <summary>Cycles are cut at their models; a union only counts when it holds itself through nothing but lists.</summary>
    private bool IsRecursive(FieldType type)
    {
        if (type is not (NestedType or UnionType))
            return false;
        if (recursive.TryGetValue(type, out var known))
            return known;

        var parts = type is NestedType nested ? nested.Model.Fields.Select(field => field.Type) : type.Alternatives;
        return recursive[type] = parts.Any(part => part.Reachable(entersModels: type is NestedType).Contains(type));
    }
}
