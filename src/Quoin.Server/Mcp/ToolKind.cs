using System.Text.Json.Nodes;
using ModelContextProtocol.Protocol;
using Quoin.Content.Callers;
using Quoin.Content.Catalog;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Server.Mcp;

internal enum ToolVerb
{
    List,
    Get,
    Count,
    Create,
    Update,
    Publish,
    Delete,
    Compose,
}

/// <summary>A verb that becomes one tool for each collection, such as <c>list_Post</c>.</summary>
/// <param name="Description">{0} is the model's name.</param>
internal sealed record ToolKind(ToolVerb Verb, Scopes Needs, string Description, params string[] Arguments)
{
    public const int DefaultLimit = 20;
    public const string MemberTag = "_type";

    private const int LongestModelName = 48;
    private const string Definitions = "$defs";

    public static readonly IReadOnlyList<ToolKind> All =
    [
        new(
            ToolVerb.List,
            Scopes.ContentRead,
            "List or search {0} entries. Pass nextCursor as cursor for the next page.",
            "where",
            "search",
            "select",
            "include",
            "orderBy",
            "collation",
            "total",
            "limit",
            "cursor",
            "preview"
        ),
        new(ToolVerb.Get, Scopes.ContentRead, "Read one {0} by its id.", "id", "select", "include", "preview"),
        new(ToolVerb.Count, Scopes.ContentRead, "Count {0} entries.", "where", "search", "preview"),
        new(ToolVerb.Create, Scopes.ContentWrite, "Create a {0}. It is a draft unless publish is true.", "data", "publish", "incomplete"),
        new(
            ToolVerb.Update,
            Scopes.ContentWrite,
            "Change the given fields of a {0}; null unsets one. Changes to a published entry stay unpublished unless publish is true.",
            "id",
            "data",
            "merge",
            "publish",
            "incomplete",
            "ifMatch"
        ),
        new(
            ToolVerb.Publish,
            Scopes.ContentWrite,
            "Publish a {0}, with its unpublished changes, or unpublish it.",
            "id",
            "at",
            "unpublish",
            "ifMatch"
        ),
        new(ToolVerb.Delete, Scopes.ContentWrite, "Delete a {0}. An editor can restore it from its history.", "id", "ifMatch"),
        new(
            ToolVerb.Compose,
            Scopes.Compose,
            "Have the project's own LLM write a {0} as a draft, or revise one.",
            "prompt",
            "entry",
            "fields"
        ),
    ];

    private string Prefix => Verb.ToString().ToLowerInvariant();

    /// <summary>Hosts allow 64 ASCII characters. A name that has to be changed gets its table's number, which keeps it unique.</summary>
    public string NameFor(Collection collection) =>
        collection.Name.Length <= LongestModelName && collection.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ? $"{Prefix}_{collection.Name}"
            : $"{Prefix}_{string.Concat(collection.Name.Where(char.IsAsciiLetterOrDigit).Take(LongestModelName - 8))}-{collection.TableId}";

    public Tool For(Collection collection)
    {
        var names = Arguments.Where(name => name != "search" || collection.IsSearchable).ToList();
        var schema = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(names.Select(name => KeyValuePair.Create(name, (JsonNode?)SchemaOf(name, collection)))),
            ["required"] = new JsonArray([.. names.Where(name => name is "id" or "data" or "prompt").Select(name => (JsonNode)name)]),
            ["additionalProperties"] = false,
        };
        // Some hosts follow only references into the root's own definitions.
        if (schema["properties"]?["data"] is JsonObject data && data.Remove(Definitions, out var definitions))
            schema[Definitions] = definitions;

        return new Tool
        {
            Name = NameFor(collection),
            Description =
                $"{Description.Replace("{0}", collection.Name)} {(collection.Model.IsSingleton ? "There is at most one. " : "")}{collection.Model.Description}".TrimEnd(),
            InputSchema = JsonText.SchemaElement(schema),
            Annotations = new ToolAnnotations
            {
                ReadOnlyHint = Needs == Scopes.ContentRead,
                // False promises that a tool only adds. Publishing replaces the published values, and composing can revise.
                DestructiveHint = Needs != Scopes.ContentRead && Verb != ToolVerb.Create,
                OpenWorldHint = Verb == ToolVerb.Compose,
            },
        };
    }

    private JsonObject SchemaOf(string argument, Collection collection)
    {
        static JsonObject Of(string type, string description) => new() { ["type"] = type, ["description"] = description };
        static JsonObject Names(string description) =>
            new()
            {
                ["type"] = "array",
                ["items"] = new JsonObject { ["type"] = "string" },
                ["description"] = description,
            };

        return argument switch
        {
            "where" => Of(
                "object",
                "{field: value} or {field: {op: value}}, with eq, not, in, notIn, lt, lte, gt, gte, contains, startsWith, has, hasSome and hasEvery, joined by AND, OR and NOT. "
                    + "A field may be a path, such as author.name. "
                    + $"The fields: {string.Join(", ", collection.Model.FieldsAndInverses.Concat(SystemFields.Fields).Select(field => $"{field.Name} ({field.Type})"))}."
            ),
            "search" => Of("string", "Words to search for; the best matches come first."),
            "select" => Names("Only these fields, such as title or author.name."),
            "include" => Names(
                "References to expand, such as author or author.team. An Image or File gives its size, type and alt text."
                    + string.Concat(
                        collection.Model.Inverses.Select(inverse =>
                            $" {inverse.Name} lists the {inverse.Source.Name} entries that refer to it."
                        )
                    )
            ),
            "orderBy" => Of("string", "Such as -createdAt,title."),
            "collation" => Of("string", "natural sorts text blind to case and accents, with digits by their value."),
            "total" => Of("boolean", "Also count the entries of all pages."),
            "merge" => Of("boolean", "Keep the fields of a nested value that data leaves out. Otherwise it is replaced whole."),
            "limit" => Of("integer", $"{DefaultLimit} by default."),
            "cursor" => Of("string", "The nextCursor of the page before."),
            "publish" => Of("boolean", "Make it public at once. Only when the user has asked for that."),
            "preview" => Of("boolean", "As if everything were published: filters, order and includes go by drafts too."),
            "incomplete" => Of("boolean", "Save it even if it is not valid yet. The answer's _problems says what it lacks."),
            "at" => Of("string", "Do it at this time instead of now, such as 2030-01-15T09:00:00+01:00. The answer is then a release."),
            "unpublish" => Of("boolean", "Make it a draft again."),
            "ifMatch" => Of("integer", "The _rev that was read. The call fails if the entry has changed since."),
            "prompt" => Of("string", "What to write."),
            "fields" => Names("When revising, the only fields that may change."),
            "data" => DataOf(collection.Model),
            _ => Of("string", argument == "id" ? "The entry's id." : "The id of an entry to revise."),
        };
    }

    private JsonObject DataOf(Model model)
    {
        var schema = JsonSchemaBuilder.Build(
            model,
            new JsonSchemaStyle
            {
                DefinitionsKey = Definitions,
                IsNested = true,
                MemberTag = MemberTag,
                RootIsPartial = Verb == ToolVerb.Update,
                Reference = reference => new JsonObject { ["type"] = "string", ["description"] = $"The id of a {reference.Target.Name}." },
            }
        );
        return schema ?? new JsonObject { ["type"] = "object" };
    }
}
