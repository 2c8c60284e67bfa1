using System.Text.Json.Nodes;
using Quoin.Schema.Text;

namespace Quoin.Schema.Models;

/// <summary>
/// A schema as JSON: what <c>/api/schema</c> serves and what the database keeps. Keeping this and not the source means
/// that a stricter compiler can never lock a team out of its content. Keys may be added but never changed.
/// </summary>
internal static class SchemaWriter
{
    public static JsonObject Write(CompiledSchema schema) =>
        new()
        {
            ["models"] = List(schema.Models, Write),
            ["unions"] = List(schema.Unions, union => new JsonObject
            {
                ["name"] = union.Name,
                ["members"] = List(union.Members, member => Write(member, union)),
            }),
            ["functions"] = List(schema.Functions, function => new JsonObject
            {
                ["name"] = function.Name,
                ["parameters"] = List(function.Parameters, Write),
                ["returns"] = Write(function.ReturnType),
            }),
            ["attributes"] = List(schema.Attributes, attribute => new JsonObject
            {
                ["name"] = attribute.Name,
                ["parameters"] = List(attribute.Parameters, Write),
            }),
        };

    public static JsonObject Write(Model model) =>
        WithoutNulls(
            new()
            {
                ["name"] = model.Name,
                ["kind"] = Name(model.Kind),
                ["dialect"] = Name(model.Dialect),
                ["stored"] = model.IsStored,
                ["description"] = model.Description,
                ["systemPrompt"] = model.SystemPrompt,
                ["renderer"] = model.Renderer,
                ["preview"] = model.Preview,
                ["form"] = Write(model.Form),
                ["attributes"] = Write(model.Attributes),
                ["singleton"] = Flag(model.IsSingleton),
                ["indexes"] = ListIfAny(model.Indexes, index => new JsonObject
                {
                    ["fields"] = new JsonArray([.. index.Fields.Select(name => (JsonNode)name)]),
                    ["unique"] = index.IsUnique,
                }),
                ["checks"] = ListIfAny(model.Checks, check => new JsonObject
                {
                    ["condition"] = check.Condition.ToJson(),
                    ["message"] = check.Message,
                }),
                ["fields"] = List(model.Fields, Write),
                ["inverses"] = ListIfAny(model.Inverses, Write),
            }
        );

    public static JsonObject Write(Field field) =>
        WithoutNulls(
            new()
            {
                ["name"] = field.Name,
                ["type"] = Write(field.Type),
                ["required"] = field.IsRequired,
                ["nullable"] = Flag(field.IsNullable),
                ["unset"] = Name(field.UnsetReads),
                ["default"] = field.Default?.DeepClone(),
                ["unique"] = Flag(field.IsUnique),
                ["insensitive"] = Flag(field.IsUniqueInAnyCase),
                ["index"] = Flag(field.IsIndexed),
                ["naturalIndex"] = Flag(field.IsNaturallyIndexed),
                ["searchable"] = Flag(field.IsSearchable),
                ["onDelete"] = field.OnDelete == OnDelete.Restrict ? null : Name(field.OnDelete),
                ["minLength"] = field.Constraints.MinLength,
                ["maxLength"] = field.Constraints.MaxLength,
                ["min"] = field.Constraints.Min,
                ["max"] = field.Constraints.Max,
                ["pattern"] = field.Constraints.Pattern?.Source,
                ["minItems"] = field.Constraints.MinItems,
                ["maxItems"] = field.Constraints.MaxItems,
                ["accept"] = field.Constraints.Accept,
                ["maxSize"] = field.Constraints.MaxSize,
                ["description"] = field.Description,
                ["renderer"] = field.Renderer,
                ["itemRenderer"] = field.ItemRenderer,
                ["movedFrom"] = field.MovedFrom,
                ["from"] = field.SlugSource,
                ["stamp"] = field.IsStamp ? "publish" : null,
                ["once"] = Flag(field.Pipe?.RunsOnce == true),
                ["pipe"] = field.Pipe is { } pipe
                    ? new JsonObject
                    {
                        ["source"] = pipe.Source,
                        ["function"] = pipe.Function.Name,
                        ["mapsOverItems"] = pipe.MapsOverItems,
                    }
                    : null,
                ["form"] = Write(field.Form),
                ["attributes"] = Write(field.Attributes),
            }
        );

    private static JsonObject Write(Inverse inverse)
    {
        var json = Write(inverse.Field);
        (json["inverse"], json["orderBy"]) = (inverse.Through, inverse.OrderBy);
        return WithoutNulls(json);
    }

    private static JsonObject? Write(FormLayout form) =>
        form == FormLayout.None
            ? null
            : WithoutNulls(
                new()
                {
                    ["label"] = form.Label,
                    ["icon"] = form.Icon,
                    ["group"] = form.Group,
                    ["title"] = form.Title,
                    ["sidebar"] = Flag(form.IsInSidebar),
                    ["readOnly"] = Flag(form.IsReadOnly),
                    ["showIf"] = form.ShowIf?.ToJson(),
                }
            );

    private static JsonObject Write(FieldType member, Union union)
    {
        var json = Write(member);
        if (member is LiteralType literal && union.Notes.TryGetValue(literal, out var note))
        {
            json["label"] = note.Label;
            json["renamedFrom"] = note.RenamedFrom;
            json["attributes"] = Write(note.Attributes);
        }

        return WithoutNulls(json);
    }

    private static JsonObject Write(FieldType type) =>
        type switch
        {
            ListType list => new() { ["kind"] = "list", ["item"] = Write(list.Item) },
            LiteralType literal => new() { ["kind"] = "literal", ["value"] = literal.ToJson() },
            NestedType => new() { ["kind"] = "model", ["name"] = type.ToString() },
            ReferenceType => new() { ["kind"] = "reference", ["name"] = type.ToString() },
            UnionType => new() { ["kind"] = "union", ["name"] = type.ToString() },
            _ => new() { ["kind"] = "scalar", ["name"] = type.ToString() },
        };

    private static JsonObject Write(Parameter parameter) =>
        WithoutNulls(
            new()
            {
                ["name"] = parameter.Name,
                ["type"] = Write(parameter.Type),
                ["optional"] = Flag(parameter.IsOptional),
            }
        );

    private static JsonArray? Write(IReadOnlyList<CustomAttribute> attributes) =>
        ListIfAny(attributes, attribute => new JsonObject { ["name"] = attribute.Name, ["arguments"] = attribute.Arguments.DeepClone() });

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> write) => [.. items.Select(write)];

    private static JsonArray? ListIfAny<T>(IReadOnlyList<T> items, Func<T, JsonObject> write) =>
        items.Count == 0 ? null : List(items, write);

    private static JsonNode? Flag(bool isSet) => isSet ? true : (JsonNode?)null;

    private static string Name(Enum value) => Wording.LowerFirst(value.ToString());

    private static JsonObject WithoutNulls(JsonObject json)
    {
        for (var i = json.Count - 1; i >= 0; i--)
        {
            if (json.GetAt(i).Value is null)
                json.RemoveAt(i);
        }
        return json;
    }
}
