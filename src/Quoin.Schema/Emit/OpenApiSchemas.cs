using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Scalars;

namespace Quoin.Schema.Emit;

/// <summary>The <c>components.schemas</c> of a project: each model as it is read, written, left incomplete and, for a collection, updated.</summary>
internal static class OpenApiSchemas
{
    public const string Input = ".Input";
    public const string Update = ".Update";
    public const string Incomplete = ".Incomplete";

    private static readonly JsonSchemaStyle Style = new();

    /// <summary>A component's name takes ASCII only.</summary>
    public static string Key(string name, string suffix = "") =>
        string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) || c == '_' ? $"{c}" : $"-{(int)c:x4}")) + suffix;

    public static JsonObject Ref(string key) => new() { ["$ref"] = $"#/components/schemas/{key}" };

    public static JsonObject Typed(string type) => new() { ["type"] = type };

    public static JsonObject Object(JsonObject properties, params IEnumerable<string> required) =>
        new()
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = new JsonArray([.. required.Select(name => (JsonNode)name)]),
        };

    public static JsonObject Build(CompiledSchema schema)
    {
        var schemas = new JsonObject();
        foreach (var union in schema.Unions)
        {
            foreach (var suffix in (string[])["", Input, Incomplete])
                schemas[Key(union.Name, suffix)] = JsonSchemaBuilder.ForUnion(new UnionType(union), member =>
                    ForType(member, Constraints.None, suffix)
                );
        }
        foreach (var model in schema.Models)
        {
            schemas[Key(model.Name)] = ForModel(model, "");
            schemas[Key(model.Name, Input)] = ForModel(model, Input);
            schemas[Key(model.Name, Incomplete)] = ForIncomplete(model);
            if (model.IsStored)
                schemas[Key(model.Name, Update)] = ForModel(model, Update);
        }
        return schemas;
    }

    private static JsonObject ForModel(Model model, string suffix)
    {
        var isRead = suffix.Length == 0;
        var properties = model.CarriesTypeTag ? new JsonObject { [SystemFields.TypeTag] = new JsonObject { ["const"] = model.Name } } : [];
        foreach (var field in model.Fields)
        {
            // Unset fields read as zeros that their constraints may forbid, so only writes carry those.
            var schema = ForType(field.Type, isRead ? Constraints.None : field.Constraints, isRead ? "" : Input);
            if (isRead ? field.UnsetReads == UnsetReading.Null && (!field.IsRequired || field.Type.TakesNullAsZero) : !field.IsMandatory)
                schema = new JsonObject { ["anyOf"] = new JsonArray(schema, Typed("null")) };
            if (field.Description is not null)
                schema["description"] = field.Description;
            if (suffix == Input && field is { Default: not null, DefaultsToNow: false })
                schema["default"] = field.Default.DeepClone();
            properties[field.Name] = schema;
        }

        List<string> required = isRead
            ?
            [
                .. properties
                    .Select(pair => pair.Key)
                    .Where(name => model.Find(name) is not { IsRequired: false, UnsetReads: UnsetReading.LeftOut }),
            ]
            : [.. model.Fields.Where(field => suffix == Input && field is { IsMandatory: true, Pipe: null }).Select(field => field.Name)];
        foreach (var inverse in model.Inverses.Where(_ => isRead))
        {
            properties[inverse.Name] = new JsonObject
            {
                ["type"] = "array",
                ["items"] = Ref(Key(inverse.Source.Name)),
                ["description"] = $"{inverse.Field.Description} Only with include={inverse.Name}.".TrimStart(),
            };
        }
        if (model.IsStored)
            AddSystemFields(properties, isRead, model.Kind == ModelKind.Collection ? required : []);

        var result = Object(properties, required);
        if (model.Description is not null)
            result["description"] = model.Description;
        return result;
    }

    /// <summary>Any field may be unset, and no constraint holds.</summary>
    private static JsonObject ForIncomplete(Model model)
    {
        var properties = model.CarriesTypeTag ? new JsonObject { [SystemFields.TypeTag] = new JsonObject { ["const"] = model.Name } } : [];
        foreach (var field in model.Fields)
            properties[field.Name] = new JsonObject
            {
                ["anyOf"] = new JsonArray(ForType(field.Type, Constraints.None, Incomplete), Typed("null")),
            };
        if (model.IsStored)
        {
            AddSystemFields(properties, isRead: true, required: []);
            properties["_problems"] = new JsonObject { ["type"] = "array", ["items"] = Ref("quoin.FieldError") };
        }
        return Object(properties);
    }

    /// <param name="required">Not for an @entry model, which has no system fields where it is nested.</param>
    private static void AddSystemFields(JsonObject properties, bool isRead, List<string> required)
    {
        properties[SystemFields.Status] = new JsonObject
        {
            ["type"] = "string",
            ["enum"] = new JsonArray("draft", "published", "archived"),
        };
        if (!isRead)
            return;
        properties[SystemFields.Id] = Typed("string");
        properties[SystemFields.CreatedAt] = ForType(ScalarType.DateTime, Constraints.None, "");
        properties[SystemFields.UpdatedAt] = ForType(ScalarType.DateTime, Constraints.None, "");
        properties[SystemFields.Revision] = Typed("integer");
        required.AddRange(SystemFields.All);
    }

    private static JsonObject ForType(FieldType type, Constraints constraints, string suffix) =>
        type switch
        {
            ScalarType scalar => JsonSchemaBuilder.ForScalar(scalar, constraints, Style),
            ListType list => JsonSchemaBuilder.ForList(ForType(list.Item, constraints.ForItems, suffix), constraints, Style),
            ReferenceType => new JsonObject { ["type"] = "string", ["description"] = $"The id of a {type}." },
            _ => Ref(Key(type.ToString(), suffix)),
        };
}
