using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using Quoin.Compose.Prompts;
using Quoin.Schema.Emit;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;

namespace Quoin.Compose.Providers;

/// <summary>OpenAI's Chat Completions, which is also what compatible servers speak.</summary>
internal sealed class OpenAiLlm(Endpoint endpoint, IChatClient client) : Llm(endpoint.Name, client)
{
    private const int MostProperties = 5000;
    private const int MostLevels = 10;
    private const int MostEnumValues = 1000;
    private const int MostCharacters = 120_000;
    private const int LongestName = 64;

    /// <summary>llama.cpp and its kin enforce a schema without showing it to the model.</summary>
    public override bool ShowsSchema => IsOpenAi(endpoint);

    public override bool DemandsEveryField => true;

    public static bool IsOpenAi(Endpoint endpoint) =>
        endpoint.Url.Host == "api.openai.com" || endpoint.Url.Host.EndsWith(".azure.com", StringComparison.Ordinal);

    public static Llm Create(Endpoint endpoint) => new OpenAiLlm(endpoint, new ChatCompletionsClient(endpoint));

    public override JsonObject? WireSchema(Model model, JsonSchemaStyle common)
    {
        var schema = WireSchemas.HoldsFreeJson(model)
            ? null
            : JsonSchemaBuilder.Build(
                model,
                common with
                {
                    OptionalIsNullable = true,
                    // Its regular expressions are a subset of ECMAScript's, and one that it cannot compile fails the request.
                    Enforces = (keyword, _) => keyword is not ("default" or "minLength" or "maxLength" or "pattern"),
                }
            );
        return
            schema is not null
            && WireSchemas.Count(schema, part => (part["properties"] as JsonObject)?.Count) <= MostProperties
            && WireSchemas.Count(schema, part => (part["enum"] as JsonArray)?.Count) <= MostEnumValues
            && WireSchemas.Count(schema, NameCharacters) <= MostCharacters
            && WireSchemas.Parts(schema).Max(part => part.Level) <= MostLevels
            ? schema
            : null;
    }

    public override ChatOptions Options(Model model, JsonObject? schema, IReadOnlyList<ReferenceChoices> references) =>
        new() { RawRepresentationFactory = _ => schema is null ? null : ResponseFormat(model, schema) };

    private static JsonObject ResponseFormat(Model model, JsonObject schema) =>
        new()
        {
            ["type"] = "json_schema",
            ["json_schema"] = new JsonObject
            {
                ["name"] = string.Concat(model.Name.Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')),
                ["schema"] = schema.DeepClone(),
                ["strict"] = true,
            },
        };

    private static int? NameCharacters(JsonObject part) =>
        (part["properties"] as JsonObject ?? []).Sum(property => property.Key.Length)
        + (part["enum"] as JsonArray ?? []).Sum(value => value.AsText()?.Length);
}
