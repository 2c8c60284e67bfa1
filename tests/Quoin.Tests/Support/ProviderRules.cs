using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Quoin.Tests.Support;

/// <summary>What each service's documentation says that it refuses. Each method gives the reason, or null.</summary>
internal static class ProviderRules
{
    public static string? OpenAi(JsonNode request)
    {
        if (request["max_tokens"] is not null)
            return "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead.";
        if (request["response_format"]?["json_schema"] is not { } format)
            return null;
        if (format["strict"]?.GetValue<bool>() != true || !Regex.IsMatch(format.Text("name"), "^[A-Za-z0-9_-]{1,64}$"))
            return "Invalid response_format: strict and a name are needed.";

        var parts = Parts(format["schema"]).ToList();
        return format["schema"]!["type"]?.ToString() != "object" ? "Invalid schema: the root must be an object."
            : parts.Exists(part => part.Level > 10) ? "Invalid schema: more than 10 levels."
            : parts.Sum(part => Properties(part.Schema).Count) > 5000 || parts.Sum(part => (part.Schema["enum"] as JsonArray)?.Count) > 1000
                ? "Invalid schema: too many properties or enum values."
            : parts
                .Select(part => part.Schema)
                .Select(schema =>
                    Forbidden(schema, "oneOf", "allOf", "default")
                    ?? Closed(schema)
                    ?? (schema["format"]?.ToString() == "uri" ? "Invalid schema: format uri." : null)
                    ?? (schema.ContainsKey("$ref") && schema.Count > 1 ? "Invalid schema: keywords beside $ref." : null)
                    ?? ((schema["type"] ?? schema["anyOf"] ?? schema["$ref"]) is null ? "Invalid schema: a type is needed." : null)
                    ?? (Properties(schema).Except(Required(schema)).Any() ? "Invalid schema: every property must be required." : null)
                )
                .FirstOrDefault(reason => reason is not null);
    }

    public static string? Anthropic(JsonNode request)
    {
        var parts = Parts(request["output_config"]?["format"]?["schema"]).Select(part => part.Schema).ToList();
        return request["max_tokens"] is null ? "max_tokens: Field required"
            : parts.Sum(schema => Properties(schema).Except(Required(schema)).Count()) > 24
            || parts.Count(schema => schema.ContainsKey("anyOf")) > 16
                ? "Schema is too complex for compilation."
            : parts
                .Select(schema =>
                    Forbidden(schema, "$ref", "minimum", "maximum", "minLength", "maxLength", "maxItems")
                    ?? Closed(schema)
                    ?? (schema["minItems"]?.GetValue<int>() > 1 ? "Invalid schema: minItems above 1." : null)
                    ?? (Properties(schema).Exists(name => name.Contains('$')) ? "Invalid schema: a property's name has a $." : null)
                )
                .FirstOrDefault(reason => reason is not null);
    }

    public static string? Gemini(JsonNode request)
    {
        var config = request["generationConfig"];
        static bool Recurses(JsonNode? schema) =>
            schema is JsonObject part
            && (part.ContainsKey("$ref") || Recurses(part["items"]) || (part["anyOf"] as JsonArray ?? []).Any(Recurses));
        return config?["responseJsonSchema"] is not null && config["responseMimeType"]?.ToString() != "application/json"
            ? "A response schema needs the JSON MIME type."
            : Parts(config?["responseJsonSchema"])
                .Select(part => part.Schema)
                .Select(schema =>
                    Forbidden(schema, "const")
                    ?? (
                        schema.ContainsKey("$ref") && schema.Any(pair => !pair.Key.StartsWith('$'))
                            ? "Invalid schema: keywords beside $ref."
                            : null
                    )
                    ?? (
                        Required(schema)
                            .Exists(name =>
                                Recurses(schema["properties"]![name]) && schema["properties"]![name]!.ToJsonString().Contains("\"#\"")
                            )
                            ? "Invalid schema: a cycle through a required property."
                            : null
                    )
                )
                .FirstOrDefault(reason => reason is not null);
    }

    private static string? Forbidden(JsonObject schema, params string[] keywords) =>
        keywords.Where(schema.ContainsKey).Select(keyword => $"Invalid schema: {keyword} is not permitted.").FirstOrDefault();

    private static string? Closed(JsonObject schema) =>
        schema["type"]?.ToString() == "object" && schema["additionalProperties"]?.GetValue<bool>() != false
            ? "Invalid schema: additionalProperties must be false."
            : null;

    private static List<string> Properties(JsonObject schema) => [.. (schema["properties"] as JsonObject ?? []).Select(pair => pair.Key)];

    private static List<string> Required(JsonObject schema) =>
        [.. (schema["required"] as JsonArray ?? []).Select(name => name!.ToString())];

    private static IEnumerable<(JsonObject Schema, int Level)> Parts(JsonNode? node, int level = 0) =>
        node is not JsonObject schema
            ? []
            :
            [
                (schema, level),
                .. (schema["properties"] as JsonObject ?? [])
                    .Select(pair => pair.Value)
                    .Append(schema["items"])
                    .SelectMany(part => Parts(part, level + 1)),
                .. (schema["anyOf"] as JsonArray ?? [])
                    .Concat((schema["$defs"] as JsonObject ?? []).Select(pair => pair.Value))
                    .SelectMany(part => Parts(part, level)),
            ];
}
