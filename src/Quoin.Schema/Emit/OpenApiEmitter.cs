using System.Text.Json.Nodes;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using static Quoin.Schema.Emit.OpenApiSchemas;

namespace Quoin.Schema.Emit;

/// <summary>OpenAPI 3.1 for a project's own models. The parts that are the same for every project are in the JSON files beside it.</summary>
internal static class OpenApiEmitter
{
    public static GeneratedFile Emit(CompiledSchema schema) =>
        new("openapi.json", JsonText.Write(Build(schema), indented: true) + "\n") { Signature = "\"x-generator\": \"quoin\"" };

    public static JsonObject Build(CompiledSchema schema)
    {
        var document = JsonText.Read(Resources.Read("openapi.json"))?.AsObject() ?? [];
        foreach (var part in (string[])["openapi-publishing.json", "openapi-media.json"])
            Merge(document, JsonText.Read(Resources.Read(part))?.AsObject() ?? []);
        var (paths, schemas) = (document["paths"]?.AsObject() ?? [], document["components"]?["schemas"]?.AsObject() ?? []);
        foreach (var (key, component) in OpenApiSchemas.Build(schema).Drain())
            schemas[key] = component;
        foreach (var model in schema.Collections)
            AddPaths(paths, model);
        return document;
    }

    private static void Merge(JsonObject target, JsonObject more)
    {
        foreach (var (key, value) in more.Drain())
        {
            if (target[key] is JsonObject present && value is JsonObject added)
                Merge(present, added);
            else
                target[key] = value;
        }
    }

    private static void AddPaths(JsonObject paths, Model model)
    {
        var (key, entries) = (Key(model.Name), $"/api/content/{Uri.EscapeDataString(model.Name)}");
        JsonObject Operation(string verb, string summary, string parameters, int status, JsonObject? result, JsonObject? body = null)
        {
            var response = new JsonObject { ["description"] = result is null ? "Done." : "The result." };
            var operation = new JsonObject
            {
                ["operationId"] = verb + key,
                ["summary"] = summary,
                ["tags"] = new JsonArray(model.Name),
                ["parameters"] = new JsonArray([
                    .. parameters
                        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(name => new JsonObject { ["$ref"] = $"#/components/parameters/{name}" }),
                ]),
                ["responses"] = new JsonObject
                {
                    [$"{status}"] = response,
                    ["default"] = new JsonObject { ["$ref"] = "#/components/responses/Problem" },
                },
            };
            if (result is not null)
                response["content"] = Content(result);
            if (body is not null)
                operation["requestBody"] = new JsonObject { ["required"] = true, ["content"] = Content(body) };
            return operation;
        }

        JsonObject NowOrLater(string verb, string summary)
        {
            var operation = Operation(verb, summary, "id ifMatch at", 200, Ref(key));
            operation["responses"]?["202"] = new JsonObject
            {
                ["description"] = "It is scheduled.",
                ["content"] = Content(Ref("quoin.Release")),
            };
            return operation;
        }

        var revision = Object(
            new()
            {
                ["rev"] = Typed("integer"),
                ["action"] = Typed("string"),
                ["actor"] = Typed("string"),
                ["at"] = Typed("string"),
                ["entry"] = Ref(key),
                ["incomplete"] = new JsonObject
                {
                    ["type"] = "boolean",
                    ["description"] = $"The entry has problems, and its schema is {key}{Incomplete}.",
                },
                ["retired"] = new JsonObject
                {
                    ["type"] = "object",
                    ["description"] = "Values that the revision holds and the schema no longer shows, by their field's name.",
                },
            },
            "rev",
            "action",
            "actor",
            "at",
            "entry"
        );
        paths[entries] = new JsonObject
        {
            ["get"] = Operation(
                "list",
                $"List {model.Name} entries",
                "where search select include orderBy collation total limit offset cursor draft preview links",
                200,
                PageOfEntries(key)
            ),
            ["post"] = Operation("create", $"Create a {model.Name}", "draft incomplete", 201, Ref(key), Ref(key + Input)),
        };
        paths[$"/api/query/{Uri.EscapeDataString(model.Name)}"] = new JsonObject
        {
            ["post"] = Operation(
                "query",
                $"List {model.Name} entries, by a query too long for an address",
                "",
                200,
                PageOfEntries(key),
                Ref("quoin.Query")
            ),
        };
        if (model.IsSingleton)
        {
            var update = Operation(
                "updateSingleton",
                $"Change the {model.Name}, or create it",
                "draft merge ifMatch incomplete",
                200,
                Ref(key),
                Ref(key + Update)
            );
            update["responses"]?["201"] = new JsonObject { ["description"] = "It was created.", ["content"] = Content(Ref(key)) };
            paths[$"/api/singletons/{Uri.EscapeDataString(model.Name)}"] = new JsonObject
            {
                ["get"] = Operation(
                    "getSingleton",
                    $"Read the {model.Name}",
                    "select include draft preview incomplete links",
                    200,
                    Ref(key)
                ),
                ["patch"] = update,
            };
        }

        paths[$"{entries}/count"] = new JsonObject
        {
            ["get"] = Operation(
                "count",
                $"Count {model.Name} entries",
                "where search preview",
                200,
                Object(new() { ["count"] = Typed("integer") }, "count")
            ),
        };
        paths[$"{entries}/{{id}}"] = new JsonObject
        {
            ["get"] = Operation("get", $"Read a {model.Name}", "id select include draft preview incomplete links", 200, Ref(key)),
            ["patch"] = Operation(
                "update",
                $"Change a {model.Name}",
                "id draft merge ifMatch incomplete",
                200,
                Ref(key),
                Ref(key + Update)
            ),
            ["delete"] = Operation("delete", $"Delete a {model.Name}", "id draft ifMatch", 204, null),
        };
        paths[$"{entries}/{{id}}/publish"] = new JsonObject
        {
            ["post"] = NowOrLater("publish", $"Publish a {model.Name} with its unpublished changes"),
        };
        paths[$"{entries}/{{id}}/unpublish"] = new JsonObject
        {
            ["post"] = NowOrLater("unpublish", $"Make a published {model.Name} a draft"),
        };
        paths[$"{entries}/{{id}}/uses"] = new JsonObject
        {
            ["get"] = Operation("usesOf", $"List the references and links to a {model.Name}", "id", 200, Ref("quoin.Usage")),
        };
        paths[$"{entries}/{{id}}/revisions"] = new JsonObject
        {
            ["get"] = Operation("revisionsOf", $"List the history of a {model.Name}", "id limit cursor", 200, PageOf(revision)),
        };
        paths[$"{entries}/{{id}}/revisions/{{rev}}/restore"] = new JsonObject
        {
            ["post"] = Operation("restore", $"Restore a revision of a {model.Name}", "id rev draft ifMatch", 200, Ref(key)),
        };
        paths[$"/api/compose/{Uri.EscapeDataString(model.Name)}"] = new JsonObject
        {
            ["post"] = Operation("compose", $"Have the LLM write a {model.Name}", "", 201, Ref(key), Ref("quoin.Compose")),
        };
    }

    private static JsonObject PageOf(JsonObject item) =>
        Object(
            new()
            {
                ["items"] = new JsonObject { ["type"] = "array", ["items"] = item },
                ["nextCursor"] = new JsonObject { ["type"] = new JsonArray("string", "null") },
            },
            "items",
            "nextCursor"
        );

    private static JsonObject PageOfEntries(string key)
    {
        var page = PageOf(Ref(key));
        page["properties"]?["unpublished"] = new JsonObject
        {
            ["type"] = "array",
            ["items"] = Typed("string"),
            ["description"] = "With draft=true, the ids of the items that have unpublished changes.",
        };
        page["properties"]?["total"] = new JsonObject
        {
            ["type"] = "integer",
            ["description"] = "With total=true, the entries of all pages.",
        };
        return page;
    }

    private static JsonObject Content(JsonObject schema) => new() { ["application/json"] = new JsonObject { ["schema"] = schema } };
}
